//! Reading a graph from a family, a file or standard input.

mod builder;
mod encoding;
pub(crate) mod source;

use std::path::Path;

use super::Graph;
use crate::Result;
use builder::Builder;
use source::Source;

/// A graph file format.
#[derive(clap::ValueEnum, Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Two names a line
    Edges,
    /// A name, then its neighbours
    Adjlist,
    /// A square table, labelled or not
    Matrix,
    /// The Graphviz language
    Dot,
    /// A "p edge" line, then "e" lines
    Dimacs,
    /// Node-link JSON, as NetworkX and D3 write it
    Json,
    /// GraphML, as yEd, Gephi, NetworkX and igraph write it
    Graphml,
    /// Clients and the resources that they use
    Toml,
}

/// The format's name for `--format`.
impl std::fmt::Display for Format {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A graph, and what the reader has to say about it.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub graph: Graph,
    /// The format that was read; `None` for a family.
    pub format: Option<Format>,
    /// What was detected, merged and dropped, a line each, for `info`.
    pub notes: Vec<String>,
    /// What every command should tell the user.
    pub warnings: Vec<String>,
}

/// Reads the GRAPH argument of the command line: a family, a file, or `-`.
pub(crate) fn load(path: &Path, _format: Option<Format>) -> Result<Loaded> {
    if path.to_string_lossy().contains(':') && !path.exists() {
        let graph = Graph::family(&path.to_string_lossy())?;
        return Ok(Loaded { graph, format: None, notes: Vec::new(), warnings: Vec::new() });
    }
    let source = Source::open(path)?;
    let mut graph = Builder::new(&source);
    for line in source.text().lines().filter(|line| !line.starts_with('#')) {
        let at = source.offset_of(line);
        let names = line.split([' ', '\t', ',', ';']).filter(|name| !name.is_empty());
        match names.map(|name| graph.node(name, at)).collect::<Result<Vec<_>>>()?[..] {
            [] | [_] => {}
            [j, k] => graph.edge(j, k, at)?,
            _ => return Err(source.error_at(at, "expected two names")),
        }
    }
    graph.finish(Format::Edges)
}
