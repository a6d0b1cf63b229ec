//! The formats that are tables: edge lists, adjacency lists, matrices, and clients with resources.
//!
//! None of them has a mark of its own. The separator is found first (`dialect`), then the first
//! rows (`sample`) tell the format (`rules`) and where its headings are (`header`, `frame`), and
//! then the rows are read as a stream.

mod adjlist;
mod cell;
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
use crate::{Format, Result};
use sample::Sample;

/// Reads a table in the reader's format, or else as its content says. `hint` only settles a doubt.
pub(super) fn read(
    graph: &mut Builder,
    reader: &GraphReader,
    hint: Option<Format>,
) -> Result<Format> {
    let sample = Sample::of(graph.source, &reader.free)?;
    comments::check(graph, sample.dialect)?;
    let format = reader.format.map_or_else(|| rules::format(graph, &sample, hint), Ok)?;
    graph.note(format!("the cells are split by {}", sample.dialect.separator));
    match format {
        Format::Matrix => matrix::read(graph, &sample, reader.format.is_some()),
        Format::Uses => uses::read(graph, &sample),
        Format::Adjlist => adjlist::read(graph, &sample, reader.format.or(hint) == Some(format)),
        _ => edges::read(graph, &sample, reader.format.is_some()),
    }?;
    if format != Format::Matrix {
        lines::warn_of_odd_names(graph);
    }
    let is_list = matches!(format, Format::Edges | Format::Adjlist);
    if is_list && graph.edge_count() == 0 && graph.names().len() > 1 {
        graph.warn("no conflicts were found; is each line two names with a separator between?");
    }
    Ok(format)
}
