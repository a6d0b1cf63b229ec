//! The only description of the circuits: rust-hdl blocks, and the wiring that a graph dictates.
//!
//! A block is a *cell*: combinational logic around a few [`register`]s. An input that its wiring
//! ties to a constant selects a variant, such as polled timing, and the lowering folds it away.

/// A comment for the emitted Verilog. `#[hdl_gen]` carries it into the syntax tree.
macro_rules! comment {
    ($text:literal) => {};
}

mod arbiter;
mod controller;
mod cost;
pub(crate) mod demo;
mod designs;
#[cfg(test)]
pub(crate) mod network;
mod philosopher;
mod preempt;

pub(crate) use cost::{Cost, cost};
pub(crate) use designs::wiring;
