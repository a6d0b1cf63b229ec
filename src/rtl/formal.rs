//! The properties that travel with a design, and the SymbiYosys job that checks them.

use super::Target;
use super::verilog::text::Text;

/// Prints the properties, last in the top module.
pub(super) fn properties(_out: &mut Text, _target: &Target) {}

/// The text of `NAME.sby`.
pub(super) fn job(target: &Target) -> String {
    format!("# {} for {}.v.\n", super::MARK, target.name)
}
