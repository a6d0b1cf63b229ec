//! Telling the format from the content, and from the extension.

use std::path::Path;

use super::source::Source;
use super::{Format, dimacs, dot, graphml, json, toml};
use crate::Result;

/// Graph formats that are not read, by extension. Most would pass for an edge list, wrongly.
const FOREIGN: [(&str, &str); 9] = [
    ("gml", "GML"),
    ("mtx", "Matrix Market"),
    ("sif", "SIF"),
    ("tgf", "TGF"),
    ("metis", "METIS"),
    ("g6", "graph6"),
    ("mmd", "Mermaid"),
    ("yaml", "YAML"),
    ("yml", "YAML"),
];

/// The format that `source` announces by its syntax; `None` for a table.
pub(super) fn by_content(source: &Source, extension: &str) -> Result<Option<Format>> {
    let text = source.text();
    if text.trim_start().starts_with("```") {
        return Err(
            source.error_in(text.trim_start(), "remove the Markdown fence around the graph")
        );
    }
    let format = if graphml::recognises(text) {
        Format::Graphml
    } else if toml::recognises(text) {
        Format::Toml
    } else if json::recognises(text) {
        Format::Json
    } else if dot::recognises(source) {
        Format::Dot
    } else if dimacs::recognises(text) {
        Format::Dimacs
    } else {
        let by_extension = FOREIGN.iter().find(|(known, _)| *known == extension);
        return match foreign(text).or(by_extension.map(|(_, name)| *name)) {
            Some(name) => Err(source.error(format!(
                "this looks like {name}, which is not read; \
                 convert it to GraphML, DOT or an edge list, or name its format with --format"
            ))),
            None => Ok(None),
        };
    };
    Ok(Some(format))
}

fn foreign(text: &str) -> Option<&'static str> {
    let start = text[..text.floor_char_boundary(4096)].trim_start().to_lowercase();
    let lines = start.lines().filter(|line| !line.starts_with(['#', '%']));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).take(20).collect();
    match words[..] {
        _ if start.starts_with("%%matrixmarket") => Some("Matrix Market"),
        _ if words.windows(2).any(|pair| pair == ["graph", "["]) => Some("GML"),
        ["*vertices" | "*network", ..] => Some("Pajek"),
        ["graph" | "flowchart", "td" | "tb" | "lr" | "rl" | "bt" | "td;" | "lr;", ..] => {
            Some("Mermaid")
        }
        ["nodedef>" | "nodedef>name", ..] => Some("GDF"),
        ["`timescale" | "`default_nettype", ..] | ["module", _, "(" | "#(", ..] => Some("Verilog"),
        ["<html>" | "<html" | "<svg", ..] => Some("a web page or a drawing"),
        _ => None,
    }
}

/// The extension of `path` in lower case, or nothing.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "edges" | "edgelist" | "el" | "ncol" => Format::Edges,
        "adjlist" => Format::Adjlist,
        "matrix" | "mat" => Format::Matrix,
        "dot" | "gv" => Format::Dot,
        "col" | "dimacs" | "clq" => Format::Dimacs,
        "json" => Format::Json,
        "graphml" | "xml" => Format::Graphml,
        "toml" => Format::Toml,
        _ => return None,
    })
}
