//! Reading a graph from a family, a file or standard input.
//!
//! A missed edge puts two clients on one bus, so a file is read whole and right, or refused with
//! the reason. Where a reading is likely but not certain, it comes with a warning.

mod builder;
mod detect;
mod dimacs;
mod dot;
mod encoding;
mod graphml;
mod json;
pub(crate) mod source;
mod table;
#[cfg(test)]
mod tests;
mod toml;

use std::path::Path;

use crate::graph::{Graph, family};
use crate::spec::options::spelling;
use crate::{Error, Result};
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

impl Graph {
    /// Reads a graph file in any [`Format`], which is told from its content. The path `-` is
    /// standard input.
    ///
    /// Warnings, such as for a dropped self loop, are not returned; `forkless info` shows them.
    ///
    /// ```
    /// let graph = forkless::Graph::read("examples/graphs/soc.toml")?;
    /// assert_eq!(graph.names()[..2], ["cpu", "dma"]);
    /// # Ok::<(), forkless::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(load_file(path.as_ref(), None)?.graph)
    }

    /// Reads a graph from `text`, in the given [`Format`] or, for `None`, in the one it shows.
    ///
    /// ```
    /// use forkless::{Format, Graph};
    ///
    /// let graph = Graph::parse("cpu dma\ndma video", Format::Edges)?;
    /// assert_eq!(graph, Graph::parse("graph { cpu -- dma -- video }", None)?);
    /// # Ok::<(), forkless::Error>(())
    /// ```
    pub fn parse(text: &str, format: impl Into<Option<Format>>) -> Result<Self> {
        Ok(parse(&Source::from_text("<text>", text)?, format.into(), "")?.graph)
    }
}

/// Reads the GRAPH argument of the command line: a family, a file, or `-`.
pub(crate) fn load(argument: &Path, format: Option<Format>) -> Result<Loaded> {
    let text = argument.to_string_lossy();
    let is_missing = text != "-" && argument.try_exists().is_ok_and(|exists| !exists);
    let is_family = family::is_named_by(&text) || (is_missing && family::is_meant_by(&text));
    if !is_family {
        return load_file(argument, format);
    }
    let graph = Graph::family(&text)?;
    if format.is_some() {
        return Err(Error::input(format!("--format is for a file, and {text} is a family")));
    }
    Ok(Loaded { graph, format: None, notes: Vec::new(), warnings: Vec::new() })
}

fn load_file(path: &Path, format: Option<Format>) -> Result<Loaded> {
    parse(&Source::open(path)?, format, &detect::extension(path))
}

fn parse(source: &Source, chosen: Option<Format>, extension: &str) -> Result<Loaded> {
    if source.text().trim().is_empty() {
        return Err(source.error("the input is empty, so the graph has no nodes"));
    }
    if chosen.is_some() {
        return parse_as(source, chosen, None);
    }
    let hint = detect::by_extension(extension);
    match (detect::by_content(source, extension)?, hint) {
        (None, None | Some(Format::Edges | Format::Adjlist | Format::Matrix)) => {
            parse_as(source, None, hint)
        }
        // Almost any text is a table of some kind, so a broken file must not pass for one unseen.
        (None, Some(hint)) => parse_as(source, Some(hint), None).or_else(|error| {
            let table = parse_as(source, None, None).ok();
            let is_clean =
                |table: &Loaded| table.warnings.is_empty() && table.graph.edges().len() > 1;
            let mut table = table.filter(is_clean).ok_or(error)?;
            let (hint, found) = (spelling(hint), table.format.map_or_else(String::new, spelling));
            table
                .warnings
                .push(source.about(format!("not {hint}, despite its name; read as {found}")));
            Ok(table)
        }),
        (format, _) => parse_as(source, format, None),
    }
}

/// Reads `source` in `format`, or for `None` as whichever kind of table it is.
fn parse_as(source: &Source, format: Option<Format>, hint: Option<Format>) -> Result<Loaded> {
    let mut graph = Builder::new(source);
    let format = match format {
        Some(Format::Dot) => dot::read(&mut graph).map(|()| Format::Dot),
        Some(Format::Dimacs) => dimacs::read(&mut graph).map(|()| Format::Dimacs),
        Some(Format::Json) => json::read(&mut graph).map(|()| Format::Json),
        Some(Format::Graphml) => graphml::read(&mut graph).map(|()| Format::Graphml),
        Some(Format::Toml) => toml::read(&mut graph).map(|()| Format::Toml),
        Some(Format::Edges | Format::Adjlist | Format::Matrix) | None => {
            table::read(&mut graph, format, hint)
        }
    }?;
    graph.finish(format)
}
