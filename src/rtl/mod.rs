//! The circuit as plain data, lowered from rust-hdl; the Verilog printer and the files beside it.

mod circuit;
mod lower;
pub(crate) mod module;
pub(crate) mod netlist;

pub(crate) use circuit::Circuit;
