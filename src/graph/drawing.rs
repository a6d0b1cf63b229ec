//! The graph and its initial priority in Graphviz's DOT language.

use std::fmt::Write;

use super::Graph;
use super::order::Ranking;
use crate::text::names::printable;

/// An arrow runs from the node that dominates. The nodes come first and in bit order, so that the
/// text reads back as the same graph.
pub(crate) fn dot(graph: &Graph, ranking: &Ranking) -> String {
    let ids: Vec<String> = graph.names().iter().map(|name| id(name)).collect();
    let mut text = String::from(
        "digraph conflicts {\n  \
         // An arrow points from the client that has priority after reset.\n  \
         // Those with a double outline have it over all their neighbours.\n  \
         node [shape=box, style=rounded];\n",
    );
    for (j, name) in graph.names().iter().enumerate() {
        let top = graph.neighbours(j).iter().all(|&k| ranking.dominates(j, k));
        let attributes: Vec<String> =
            label(name).into_iter().chain(top.then(|| "peripheries=2".into())).collect();
        let _ = match attributes.is_empty() {
            true => writeln!(text, "  {};", ids[j]),
            false => writeln!(text, "  {} [{}];", ids[j], attributes.join(", ")),
        };
    }
    for &(j, k) in graph.edges() {
        let (from, to) = if ranking.dominates(j, k) { (j, k) } else { (k, j) };
        let _ = writeln!(text, "  {} -> {};", ids[from], ids[to]);
    }
    text + "}"
}

/// `name` as a DOT identifier.
///
/// A quoted string cannot hold an odd run of backslashes before a quote, a line break or its end.
/// The last of them goes into an HTML string, which knows no escapes, joined on with `+`.
fn id(name: &str) -> String {
    let mut text = String::from('"');
    let mut escaping = false;
    for c in name.chars().map(Some).chain([None]) {
        if escaping && matches!(c, Some('"' | '\n' | '\r') | None) {
            text.pop();
            text.push_str(r#"" + <\> + ""#);
        }
        escaping = c == Some('\\') && !escaping;
        if c == Some('"') {
            text.push('\\');
        }
        text.extend(c);
    }
    text + "\""
}

/// A label, if Graphviz would take part of `name` for an escape, an entity or a name of its own.
fn label(name: &str) -> Option<String> {
    let text = printable(name).replace('\\', r"\\").replace('&', "&amp;");
    (text != name || name.starts_with('%'))
        .then(|| format!("label=\"{}\"", text.replace('"', "\\\"")))
}
