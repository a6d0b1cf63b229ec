//! Turns a conflict graph into a fair, concurrent hardware arbiter.

// First, since its `include_str!`, which drops carriage returns, is for all the others.
#[macro_use]
mod text;

mod circuit;
#[doc(hidden)]
pub mod cli;
mod explore;
mod fpga;
mod graph;
mod hardware;
mod host;
pub mod model;
mod prove;
mod read;
mod report;
mod rtl;
mod sim;
mod spec;
#[cfg(test)]
mod testing;
mod waits;

pub use graph::{Graph, Needs};
pub use host::error::{Error, ErrorKind, Result};
pub use read::{Format, GraphReader, Reading};
pub use rtl::{Generated, generate};
pub use spec::options::{Design, Options, Order, Policy, Reset, Timing};
