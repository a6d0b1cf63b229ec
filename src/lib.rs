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
mod report;
mod rtl;
mod sim;
mod spec;
#[cfg(test)]
mod testing;
mod timeline;
mod tools;
mod waits;

pub use error::{Error, ErrorKind, Result};
pub use graph::{Format, Graph};
pub use options::{Design, Options, Order, Policy, Reset, Timing};
pub use rtl::{Generated, generate};
