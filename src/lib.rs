//! Turns a conflict graph into a fair, concurrent hardware arbiter.

mod cleanup;
#[doc(hidden)]
pub mod cli;
mod error;
mod explore;
mod files;
mod fpga;
mod graph;
mod hardware;
pub mod model;
mod names;
mod options;
mod progress;
mod prove;
mod read;
mod report;
mod rtl;
mod sim;
mod spec;
mod suggest;
#[cfg(test)]
mod testing;
mod timeline;
mod tools;
mod waits;

pub use error::{Error, ErrorKind, Result};
pub use graph::Graph;
pub use options::{Design, Options, Order, Policy, Reset, Timing};
pub use read::Format;
pub use rtl::{Generated, generate};
