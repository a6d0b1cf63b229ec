//! The small files beside a design: its manifest, its bit indexes and its FuseSoC core.

use serde_json::{Value, json};

use super::verilog::text::Text;
use super::{MARK, Target};
use crate::circuit::Circuit;
use crate::spec::Spec;
use crate::spec::options::spelling;
use crate::text::names::{distinct_slugs, quoted};

/// The version of the manifest's layout. Keys may be added without raising it.
const MANIFEST_FORMAT: u32 = 1;

/// The options as a manifest records them.
pub(crate) fn recorded_options(spec: &Spec) -> Value {
    json!({
        "design": spelling(spec.design),
        "timing": (!spec.is_arbiter()).then(|| spelling(spec.timing)),
        "policy": spec.is_arbiter().then(|| spelling(spec.policy)),
        "order": spelling(spec.order),
        "preempt": spec.preempt,
        "hold": spec.hold,
        "reset": spelling(spec.reset),
    })
}

/// The text of `NAME.json`, which is also a graph file.
pub(super) fn manifest(target: &Target) -> String {
    let (spec, names) = (target.spec, target.spec.graph.names());
    let options = recorded_options(spec);
    let port = |name: &str, is_input: bool, width: usize| {
        let direction = if is_input { "input" } else { "output" };
        json!({ "name": name, "direction": direction, "width": width })
    };
    let mut ports = vec![port("clk", true, 1), port(spec.reset.port(), true, 1)];
    let circuit = Circuit::of(spec);
    ports.extend(circuit.ports.iter().map(|p| port(p.name, p.is_input, p.per.count(&spec.graph))));

    // An item a line, so that a change to the graph makes a small diff.
    let mut out = Text::default();
    out.line(format_args!("{{\n  \"format\": {MANIFEST_FORMAT},\n  \"comment\": \"{MARK}\","));
    out.line(format_args!("  \"name\": {},\n  \"options\": {options},", json!(target.name)));
    let mut array = |key: &str, items: &mut dyn Iterator<Item = Value>, end: &str| {
        out.put(format_args!("  \"{key}\": ["));
        for (index, item) in items.enumerate() {
            out.put(format_args!("{}\n    {item}", if index == 0 { "" } else { "," }));
        }
        out.line(format_args!("\n  ]{end}"));
    };
    array("ports", &mut ports.into_iter(), ",");
    array("nodes", &mut names.iter().map(|name| json!(name)), ",");
    array(
        "edges",
        &mut spec.graph.edges().iter().map(|&(j, k)| json!([names[j], names[k]])),
        "\n}",
    );
    out.finish()
}

/// The text of `NAME.vh`. Macros, unlike local parameters, draw no lint when some go unused.
pub(super) fn bit_indexes(target: &Target) -> String {
    let (prefix, names) = (target.name.to_uppercase(), target.spec.graph.names());
    let mut out = Text::default();
    out.line(format_args!("// {MARK}: the bit of each client in the ports of the design."));
    out.line(format_args!("`ifndef {prefix}_VH\n`define {prefix}_VH\n"));
    out.line(format_args!("`define {prefix}_CLIENTS {}\n", names.len()));
    for (bit, (slug, name)) in distinct_slugs(names).iter().zip(names).enumerate() {
        if slug != name {
            out.line(format_args!("// {}", quoted(name)));
        }
        out.line(format_args!("`define {prefix}_BIT_{slug} {bit}"));
    }
    out.line("\n`endif");
    out.finish()
}

/// The text of `NAME.core`.
pub(super) fn core(target: &Target) -> String {
    include_str!("templates/design.core")
        .replace("@MARK@", MARK)
        .replace("@SUMMARY@", &target.spec.summary())
        .replace("@NAME@", &target.name)
        .replace("@CORE@", &json!(target.core).to_string())
}
