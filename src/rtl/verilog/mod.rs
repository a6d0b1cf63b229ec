//! Prints a [`Circuit`] as Verilog-2005.
//!
//! rust-hdl's own emitter writes a module for every instance, flip-flops included, and fails lint.

mod cell;
pub(crate) mod demo;
mod header;
pub(crate) mod text;
pub(crate) mod top;

use super::Target;
use super::target::inner_module;
use crate::circuit::Circuit;
use text::Text;

/// One file holds several modules, and has no delays to need a timescale.
const WAIVERS: [&str; 2] = ["DECLFILENAME", "TIMESCALEMOD"];

/// The text of `NAME.v`.
pub(crate) fn design(target: &Target) -> String {
    let circuit = Circuit::of(target.spec);
    let mut out = Text::default();
    header::print(&mut out, target);
    framed(&mut out, target, |out| {
        top::print(out, target, &circuit);
        for part in &circuit.parts {
            out.line("");
            out.comment(part.about);
            let name = inner_module(&target.name, part.name);
            cell::print(out, &name, &part.module, Some(target.spec.reset));
        }
    });
    out.finish()
}

/// Prints `modules` between directives that, but for a timescale, end with the file.
fn framed(out: &mut Text, target: &Target, modules: impl FnOnce(&mut Text)) {
    out.line("");
    if let Some(timescale) = &target.spec.timescale {
        out.line(format_args!("`timescale {timescale}"));
    }
    out.line("`default_nettype none");
    for waiver in WAIVERS {
        out.line(format_args!("/* verilator lint_off {waiver} */"));
    }
    out.line("");
    modules(out);
    out.line("");
    for waiver in WAIVERS {
        out.line(format_args!("/* verilator lint_on {waiver} */"));
    }
    out.line("`default_nettype wire");
}
