//! The formats that are tables: edge lists, adjacency lists, matrices, and clients with resources.
//!
//! None of them has a mark of its own. The separator is found first (`dialect`). Then a `sample` of
//! the rows tells which `columns` count, the format (`rules`) and where the headings are (`header`,
//! `frame`), and then the rows are read as a stream.

mod adjlist;
mod cell;
mod columns;
mod comments;
mod dialect;
mod edges;
mod frame;
mod header;
mod headings;
mod lines;
mod marks;
mod matrix;
mod rows;
mod rules;
mod sample;
mod uses;

use super::GraphReader;
use super::builder::Builder;
use crate::spec::options::spelling;
use crate::{Error, Format, Result};
use columns::ColumnOrder;
use dialect::Dialect;
use sample::Sample;

/// Reads a table in the reader's format, or else as its content says. `hint` only settles a doubt.
pub(super) fn read(
    graph: &mut Builder,
    reader: &GraphReader,
    hint: Option<Format>,
) -> Result<Format> {
    let dialect = Dialect::of(graph.source)?;
    let mut sample = Sample::of(graph.source, dialect, &reader.free, None)?;
    comments::check(graph, dialect)?;
    let is_list = matches!(reader.format.or(hint), Some(Format::Edges | Format::Adjlist));
    let order = if is_list { None } else { ColumnOrder::of(&sample, graph) };
    if order.is_some() {
        sample = Sample::of(graph.source, dialect, &reader.free, order.as_ref())?;
    }
    let chosen = reader.format.is_some();
    let format = reader.format.map_or_else(|| rules::format(graph, &sample, hint), Ok)?;
    graph.note(format!("the cells are split by {}", dialect.separator));
    match format {
        Format::Matrix => matrix::read(graph, &sample, chosen),
        Format::Uses => uses::read(graph, &sample),
        Format::Adjlist => adjlist::read(graph, &sample, reader.format.or(hint) == Some(format)),
        _ => edges::read(graph, &sample, chosen),
    }
    .map_err(|error| with_other_formats(error, format))?;
    comments::warn_of_numbered_names(graph, dialect);
    lines::warn_of_odd_names(graph, format);
    Ok(format)
}

/// The cause of any refusal may be that the table has another format.
fn with_other_formats(error: Error, format: Format) -> Error {
    let others = [Format::Edges, Format::Adjlist, Format::Matrix, Format::Uses].into_iter();
    let flags: Vec<_> = others.filter(|&other| other != format).map(spelling).collect();
    let (format, flags) = (spelling(format), flags.join(" or --format "));
    let advice = format!("The table was read as {format}. If it is not, pass --format {flags}.");
    Error::input(format!("{error}\n{advice}"))
}
