//! Prints a [`Circuit`] as Verilog-2005.
//!
//! rust-hdl's own emitter writes a module for every instance, flip-flops included, and fails lint.

pub(crate) mod cell;
mod header;
pub(crate) mod text;
pub(crate) mod top;

use super::{Circuit, Target};
use text::Text;

/// One file holds several modules, and has no delays to need a timescale.
const WAIVERS: [&str; 2] = ["DECLFILENAME", "TIMESCALEMOD"];

/// The text of `NAME.v`.
pub(crate) fn design(target: &Target) -> String {
    let circuit = Circuit::of(target.spec);
    let mut out = Text::default();
    header::print(&mut out, target);
    out.line("\n`default_nettype none");
    for waiver in WAIVERS {
        out.line(format_args!("/* verilator lint_off {waiver} */"));
    }
    out.line("");
    top::print(&mut out, target, &circuit);
    for part in &circuit.parts {
        out.line("");
        out.comment(part.about);
        let name = format!("{}_{}", target.name, part.name);
        cell::print(&mut out, &name, &part.module, target.spec.reset);
    }
    out.line("");
    for waiver in WAIVERS {
        out.line(format_args!("/* verilator lint_on {waiver} */"));
    }
    out.line("`default_nettype wire");
    out.finish()
}
