//! `NAME.json`: the graph, the options and the ports of a design, for other programs to read.

use std::path::Path;

use serde_json::{Value, json};

use super::print::text::Text;
use super::{MARK, Target, is_marked};
use crate::Graph;
use crate::circuit::wiring::Port;
use crate::spec::Spec;
use crate::spec::options::spelling;

/// The options as a manifest records them.
pub(crate) fn options(spec: &Spec) -> Value {
    json!({
        "design": spelling(spec.design),
        "timing": spec.timing.map(spelling),
        "handshake": spec.handshake.map(spelling),
        "policy": spec.policy.map(spelling),
        "order": spelling(spec.order),
        "preempt": spec.preempt,
        "hold": spec.hold,
        "reset": spelling(spec.reset),
        "timescale": spec.timescale,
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
pub(crate) fn text(target: &Target) -> String {
    let (spec, names) = (target.spec, target.spec.graph.names());
    let options = options(spec);
    let graph = &spec.graph;
    let port = |it: Port| json!({ "name": it.name, "direction": it.direction(), "width": it.per.count(graph) });
    let pair = |&(j, k): &(usize, usize)| json!([names[j], names[k]]);
    // Keys may be added to a format. These would be misread if ignored, so they get their own.
    let format = if graph.has_client_details() { 2 } else { 1 };

    // An item a line, so that a change to the graph makes a small diff.
    let mut out = Text::default();
    out.line(format_args!("{{\n  \"format\": {format},\n  \"comment\": \"{MARK}\","));
    out.line(format_args!("  \"name\": {},\n  \"options\": {options},", json!(target.name)));
    let mut array = |key: &str, items: &mut dyn Iterator<Item = Value>, end: &str| {
        out.put(format_args!("  \"{key}\": ["));
        for (index, item) in items.enumerate() {
            out.put(format_args!("{}\n    {item}", if index == 0 { "" } else { "," }));
        }
        out.line(format_args!("\n  ]{end}"));
    };
    array("ports", &mut spec.all_ports().into_iter().map(port), ",");
    array("nodes", &mut names.iter().map(|name| json!(name)), ",");
    if graph.has_client_details() {
        let fixed = graph.edges().iter().enumerate().filter(|&(edge, _)| graph.is_fixed(edge));
        array("resources", &mut graph.resources().iter().map(|name| json!(name)), ",");
        array("clients", &mut graph.nodes().map(|j| client(graph, j)), ",");
        array("fixed_edges", &mut fixed.map(|(_, edge)| pair(edge)), ",");
    }
    array("edges", &mut graph.edges().iter().map(pair), "\n}");
    out.finish()
}

/// The entry of client `j`: its keys as in TOML, and the place of its field of `pick`.
fn client(graph: &Graph, j: usize) -> Value {
    let client = graph.client(j);
    let named = |list: &[usize]| list.iter().map(|&r| json!(graph.resources()[r])).collect();
    let mut entry = json!({ "name": graph.names()[j] });
    if let Some(pick) = &client.pick {
        entry[pick.kind.key()] = named(&pick.resources);
        entry["pick_offset"] = graph.pick_field(j).start.into();
        entry["pick_width"] = pick.width().into();
    }
    for (key, list) in [("reads", &client.reads), ("writes", &client.writes)] {
        if !list.is_empty() {
            entry[key] = named(list);
        }
    }
    for (key, limit) in client.limits() {
        if let Some(limit) = limit {
            entry[key] = limit.into();
        }
    }
    entry
}
