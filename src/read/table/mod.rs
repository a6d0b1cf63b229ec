//! The three formats that are tables: edge lists, adjacency lists and matrices.
//!
//! None of them has a mark of its own. The separator is found first (`dialect`), then the first
//! rows (`sample`) tell the format and the layout (`verdict`, `frame`, `header`), and then the rows
//! are read as a stream.

mod adjlist;
mod cell;
mod dialect;
mod edges;
mod frame;
mod header;
mod headings;
mod lines;
mod matrix;
mod rows;
mod sample;
mod verdict;

use super::builder::Builder;
use super::source::Source;
use crate::spec::options::spelling;
use crate::{Error, Format, Result};
use dialect::{Dialect, Separator};
use frame::Frame;
use header::Layout;
use sample::Sample;
use verdict::Verdict;

/// Reads a table as `chosen`, or else as its content says. `hint` only settles a doubt.
pub(super) fn read(
    graph: &mut Builder,
    chosen: Option<Format>,
    hint: Option<Format>,
) -> Result<Format> {
    let sample = sample(graph.source)?;
    let frame = Frame::of(&sample);
    let format = chosen.map_or_else(|| detect(graph, &sample, &frame, hint), Ok)?;
    graph.note(format!("the cells are split by {}", sample.dialect.separator));
    match format {
        Format::Matrix => return matrix::read(graph, &sample, &frame).map(|()| format),
        Format::Adjlist => adjlist::read(graph, &sample)?,
        _ => edges::read(graph, &sample, chosen.is_some())?,
    }
    lines::warn_of_odd_names(graph);
    Ok(format)
}

fn sample(source: &Source) -> Result<Sample<'_>> {
    let dialect = Dialect::of(source)?;
    let sample = Sample::of(source, dialect);
    if matches!(dialect.separator, Separator::Mark(_)) && dialect.start == 0 {
        // The only commas may be those of a title, above a table that is split by spaces.
        let spaced = Sample::of(source, Dialect { separator: Separator::Spaces, ..dialect });
        let has_no_marks = |spaced: &Sample| {
            let header = Layout::named(spaced).filter(|layout| layout.skipped > 1);
            let table = header.map(|layout| &source.text()[spaced.rows[layout.skipped - 1].at..]);
            table.is_some_and(|table| !table.contains([',', ';', '\t', '|']))
        };
        if let Some(spaced) = spaced.ok().filter(has_no_marks) {
            return Ok(spaced);
        }
    }
    sample
}

fn detect(
    graph: &mut Builder,
    sample: &Sample,
    frame: &Frame,
    hint: Option<Format>,
) -> Result<Format> {
    let at = sample.rows.get(frame.body).map_or(0, |row| row.at);
    if Layout::named(sample).is_some() && !frame.is_matched {
        return Ok(Format::Edges);
    }
    Ok(match (Verdict::of(sample, frame), hint) {
        (Verdict::Matrix, _) | (Verdict::Either | Verdict::SquareList, Some(Format::Matrix)) => {
            Format::Matrix
        }
        (_, Some(Format::Adjlist)) => Format::Adjlist,
        (Verdict::Either | Verdict::SquareList, Some(Format::Edges)) => Format::Edges,
        (Verdict::Either, _) => {
            return Err(two_readings(sample.source, at, [Format::Edges, Format::Matrix]));
        }
        (Verdict::SquareList, _) => {
            graph.warn(
                "this square table was read as edges and weights; \
                 if it is a matrix, pass --format matrix",
            );
            Format::Edges
        }
        (Verdict::List, _) if adjlist::has_colons(sample) => Format::Adjlist,
        (Verdict::List, _) => Format::Edges,
    })
}

fn two_readings(source: &Source, at: usize, formats: [Format; 2]) -> Error {
    let [first, second] = formats.map(|format| {
        let reading = match format {
            Format::Matrix => "a matrix",
            Format::Adjlist => "an adjacency list, where every name after the first is a neighbour",
            _ => "an edge list, where only two names a line count",
        };
        format!("{reading} (--format {})", spelling(format))
    });
    source.error_at(at, format!("this may be {first}, or {second}"))
}
