//! Reading a graph from a family, a file or standard input.

use super::Graph;
use crate::Result;

/// A graph file format.
#[derive(clap::ValueEnum, Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Two names a line
    Edges,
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
pub(crate) fn load(source: &std::path::Path, _format: Option<Format>) -> Result<Loaded> {
    let graph = Graph::family(&source.to_string_lossy())?;
    Ok(Loaded { graph, format: None, notes: Vec::new(), warnings: Vec::new() })
}
