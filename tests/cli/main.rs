//! End-to-end tests: the `forkless` binary, as a user runs it.

mod support;

mod build;
mod explore;
mod generate;
mod graphs;
mod info;
mod paper;
mod prove;
mod report;
mod simulate;
