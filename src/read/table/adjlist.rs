//! Adjacency lists: a name, then its neighbours.

use super::cell::Cell;
use super::headings::{named_ends, speaks_of_neighbours, speaks_of_nodes};
use super::lines::{self, Lines};
use super::sample::{Row, Sample};
use crate::Result;
use crate::read::builder::Builder;

/// Whether every row reads `name: neighbours`.
pub(super) fn has_colons(sample: &Sample) -> bool {
    let has_colon = |row: &Row| {
        let first = &row.cells[0];
        row.text(1) == ":"
            || (!first.quoted && (first.text.ends_with(':') || first.text.contains(": ")))
    };
    let (with, without): (Vec<_>, Vec<_>) = sample.rows.iter().partition(|row| has_colon(row));
    // In "Bank: 1,Bank: 2" the colons belong to the names.
    let has_one = |row: &&Row| row.from(1).iter().all(|cell| !cell.text.contains(": "));
    !with.is_empty() && with.iter().all(has_one) && without.iter().all(|row| row.cells.len() == 1)
}

pub(super) fn read(graph: &mut Builder, sample: &Sample) -> Result<()> {
    let start = header_end(sample);
    if start.is_some() {
        graph.note("skipped the header");
    }

    let colons = has_colons(sample);
    let (mut lines, mut cells) =
        (Lines::new(sample, start.unwrap_or(sample.dialect.start)), Vec::new());
    while lines.next(&mut cells)? {
        if colons {
            split_at_colon(&mut cells);
        }
        let mut names = cells.iter().filter(|cell| !cell.is_empty());
        let Some(first) = names.next() else { continue };
        let j = lines::node(graph, sample, first)?;
        for name in names {
            if colons && !name.quoted && name.text.starts_with('[') {
                return Err(sample
                    .source
                    .error_at(name.at, "write the neighbours without brackets"));
            }
            let k = lines::node(graph, sample, name)?;
            graph.edge(j, k, name.at)?;
        }
    }
    lines.finish(graph);
    Ok(())
}

/// The offset after the first row, if that is a header.
fn header_end(sample: &Sample) -> Option<usize> {
    let (first, below) = sample.rows.split_first()?;
    let [node, neighbours, ..] = &first.cells[..] else { return None };
    let is_worded = (speaks_of_nodes(node) && speaks_of_neighbours(neighbours))
        || named_ends(&first.cells) == Some([0, 1]);
    let mut names = below.iter().flat_map(Row::filled);
    let recurs = names.any(|name| name.text == node.text || name.text == neighbours.text);
    (is_worded && !recurs).then_some(first.end)
}

fn split_at_colon(cells: &mut Vec<Cell>) {
    let first = cells[0].clone();
    if cells.get(1).is_some_and(|cell| cell.text == ":") {
        cells.remove(1);
    } else if let Some((name, neighbour)) = first.text.split_once(": ").filter(|_| !first.quoted) {
        let at = first.at + first.text.len() - neighbour.trim_start().len();
        cells[0].text = name.trim_end().to_owned().into();
        cells.insert(1, Cell { text: neighbour.trim_start().to_owned().into(), at, quoted: false });
    } else if let Some(name) = first.text.strip_suffix(':').filter(|_| !first.quoted) {
        cells[0].text = name.trim_end().to_owned().into();
    }
}
