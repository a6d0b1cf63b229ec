//! `NAME.json`: the graph, the options and the ports of a design, for other programs to read.

use std::path::Path;

use serde_json::{Value, json};

use super::verilog::text::Text;
use super::{MARK, Target, is_marked};
use crate::circuit::Circuit;
use crate::spec::Spec;
use crate::spec::options::spelling;

/// The version of the manifest's layout. Keys may be added without raising it.
const FORMAT: u32 = 1;

/// The options as a manifest records them.
pub(crate) fn options(spec: &Spec) -> Value {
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

/// The [`options`] of the manifest at `path`, if that is one.
pub(crate) fn options_in(path: &Path) -> Option<Value> {
    #[derive(serde::Deserialize)]
    struct Recorded {
        options: serde_json::Map<String, Value>,
    }
    let is_ours = path.is_file() && is_marked(path).ok()?;
    let bytes = is_ours.then(|| std::fs::read(path))?.ok()?;
    Some(serde_json::from_slice::<Recorded>(&bytes).ok()?.options.into())
}

/// What kind of circuit these [`options`] give, such as "arbiter, fcfs".
pub(crate) fn kind(options: &Value) -> String {
    let words = ["design", "timing", "policy", "handshake"].map(|key| options[key].as_str());
    // The first manifests do not name the handshake, since there was only this one.
    words.into_iter().flatten().filter(|&word| word != "registered").collect::<Vec<_>>().join(", ")
}

/// The text of `NAME.json`, which is also a graph file.
pub(super) fn text(target: &Target) -> String {
    let (spec, names) = (target.spec, target.spec.graph.names());
    let options = options(spec);
    let port = |name: &str, is_input: bool, width: usize| {
        let direction = if is_input { "input" } else { "output" };
        json!({ "name": name, "direction": direction, "width": width })
    };
    let mut ports = vec![port("clk", true, 1), port(spec.reset.port(), true, 1)];
    let circuit = Circuit::of(spec);
    ports.extend(circuit.ports.iter().map(|p| port(p.name, p.is_input, p.per.count(&spec.graph))));

    // An item a line, so that a change to the graph makes a small diff.
    let mut out = Text::default();
    out.line(format_args!("{{\n  \"format\": {FORMAT},\n  \"comment\": \"{MARK}\","));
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
