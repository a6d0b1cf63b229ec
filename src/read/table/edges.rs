//! Edge lists: two names a row, and perhaps further columns.

use super::cell::{Cell, Value};
use super::dialect::Separator;
use super::header::Layout;
use super::headings::{is_weight, speaks_of_neighbours};
use super::lines::{self, Lines};
use super::sample::Sample;
use super::two_readings;
use crate::read::builder::{Builder, is_integer};
use crate::text::names::cited;
use crate::{Format, Result};

/// Reads the list. Unless the user has `chosen` this format, the further columns must not look
/// like further neighbours.
pub(super) fn read(graph: &mut Builder, sample: &Sample, chosen: bool) -> Result<()> {
    let layout = Layout::of(sample, graph)?;
    let rows = &sample.rows[layout.skipped..];
    let is_narrow = layout.header.iter().filter(|heading| !heading.is_empty()).count() <= 2
        && rows.iter().all(|row| row.filled().count() <= 2);
    let mut further = FurtherColumns::new(&layout);

    let (mut lines, mut cells) = (Lines::new(sample, layout.start), Vec::new());
    while lines.next(&mut cells)? {
        if is_header_again(&cells, &layout) {
            continue;
        }
        let (from, to) = ends(sample, &layout, &cells, is_narrow)?;
        let j = lines::node(graph, sample, from)?;
        if let Some(to) = to {
            let k = lines::node(graph, sample, to)?;
            graph.edge(j, k, from.at)?;
            further.observe(&cells, j);
        }
    }
    lines.finish(graph);

    if let Some(at) = further.zero_weight {
        graph.warn_at(
            at,
            "an edge is a conflict even at weight zero; remove its line if it is none",
        );
    }
    if !chosen {
        further.rule_out_neighbours(graph, sample, &layout)?;
    }
    let mut headings = layout.ends.iter().filter_map(|&end| layout.header.get(end));
    if layout.skipped > 0 && headings.any(|heading| graph.find(&heading.text).is_some()) {
        let at = sample.rows[layout.skipped - 1].at;
        graph.warn_at(at, "skipped as a header, though a node has the name of one of its columns");
    }
    if layout.header.is_empty() {
        warn_of_counts(graph, sample);
    }
    Ok(())
}

/// Files that were joined end to end repeat their header.
fn is_header_again(cells: &[Cell], layout: &Layout) -> bool {
    layout.skipped > 0 && cells.iter().map(|c| &c.text).eq(layout.header.iter().map(|c| &c.text))
}

/// A row's name and its partner, if it has one. In a narrow table, empty cells only align.
fn ends<'a, 'b>(
    sample: &Sample,
    layout: &Layout,
    cells: &'b [Cell<'a>],
    is_narrow: bool,
) -> Result<(&'b Cell<'a>, Option<&'b Cell<'a>>)> {
    let error = |at: usize, cause: &str| Err(sample.source.error_at(at, cause));
    let (last, columns) = (&cells[cells.len() - 1], layout.header.len());
    let is_spaced = sample.dialect.separator == Separator::Spaces;
    let is_off = cells.len() > columns || (is_spaced && (2..columns).contains(&cells.len()));
    // Only the first two columns stay in place when a row gains or loses a cell.
    if layout.names_the_ends && layout.ends.iter().any(|&end| end > 1) && is_off {
        let cause = format!("this row has {} cells under {columns} headings", cells.len());
        return error(last.at, &cause);
    }
    let mut filled = cells.iter().filter(|cell| !cell.is_empty());
    match layout.ends.map(|end| cells.get(end).filter(|cell| !cell.is_empty())) {
        [Some(from), Some(to)] => Ok((from, Some(to))),
        _ if cells.len() == 1 && (is_spaced || layout.ends.contains(&0)) => {
            if !last.quoted && last.text.starts_with(['(', '[']) && last.text.contains(',') {
                return error(last.at, "write an edge without brackets, or quote this name");
            }
            Ok((last, None))
        }
        _ if is_narrow && filled.clone().count() == 2 => {
            Ok((filled.next().unwrap_or(last), Some(last)))
        }
        [Some(from), None] if columns > 0 || from.at == last.at => Ok((from, None)),
        [Some(_), None] => error(last.at, "the second name is missing before this cell"),
        [None, _] => {
            error(cells[layout.ends[0].min(cells.len() - 1)].at, "the first name is missing")
        }
    }
}

/// What has been seen in the columns that no heading explains.
struct FurtherColumns {
    first: usize,
    weight_column: Option<usize>,
    zero_weight: Option<usize>,
    /// The fewest and the most cells in a row.
    widths: (usize, usize),
    /// For each node, whether it has started a row, as it does only once in an adjacency list.
    has_row: Vec<bool>,
    repeats_a_row: bool,
}

impl FurtherColumns {
    fn new(layout: &Layout) -> Self {
        let after_ends = layout.ends[0].max(layout.ends[1]) + 1;
        let lists_neighbours = layout.header.get(after_ends - 1).is_some_and(speaks_of_neighbours);

        let mut weights =
            (after_ends..layout.header.len()).filter(|&c| is_weight(&layout.header[c]));
        Self {
            first: if lists_neighbours { after_ends } else { after_ends.max(layout.header.len()) },
            weight_column: if layout.header.is_empty() { Some(after_ends) } else { weights.next() },
            zero_weight: None,
            widths: (usize::MAX, 0),
            has_row: Vec::new(),
            repeats_a_row: false,
        }
    }

    fn observe(&mut self, cells: &[Cell], node: usize) {
        self.widths = (self.widths.0.min(cells.len()), self.widths.1.max(cells.len()));
        self.has_row.resize(self.has_row.len().max(node + 1), false);
        self.repeats_a_row |= std::mem::replace(&mut self.has_row[node], true);
        let weight = self.weight_column.and_then(|column| cells.get(column));
        let is_zero = |cell: &&Cell| !cell.is_empty() && cell.value() == Some(Value::Free);
        if self.zero_weight.is_none() {
            self.zero_weight = weight.filter(is_zero).map(|cell| cell.at);
        }
    }

    /// Ignoring a neighbour would lose a conflict, so any sign of one is an error.
    fn rule_out_neighbours(
        &self,
        graph: &mut Builder,
        sample: &Sample,
        layout: &Layout,
    ) -> Result<()> {
        if self.widths.1 <= self.first {
            return Ok(());
        }
        let is_ragged = self.widths.0 != self.widths.1;
        let has_numbered_nodes = graph.names().any(is_integer);
        let refuse = |at| Err(two_readings(sample.source, at, [Format::Edges, Format::Adjlist]));
        let (mut first_cell, mut first_word) = (None, None);
        let (mut all_integers, mut all_new_neighbours) = (true, !self.repeats_a_row);

        let (mut lines, mut cells) = (Lines::new(sample, layout.start), Vec::new());
        while lines.next(&mut cells)? {
            let (ends, further) = cells.split_at(self.first.min(cells.len()));
            let is_data = |cell: &&Cell| !cell.is_empty() && !cell.text.starts_with('{');
            if ends.iter().filter(|cell| !cell.is_empty()).count() < 2 {
                continue;
            }
            for cell in further.iter().filter(is_data) {
                let is_node = || graph.find(&cell.text).is_some();
                first_cell.get_or_insert(cell.at);
                all_integers = all_integers && is_integer(&cell.text);
                all_new_neighbours =
                    all_new_neighbours && is_node() && ends.iter().all(|end| end.text != cell.text);
                if !cell.is_number() {
                    if is_node() || (is_ragged && !layout.names_the_ends) {
                        return refuse(cell.at);
                    }
                    first_word.get_or_insert_with(|| (cell.at, cited(&cell.text)));
                }
            }
        }
        let Some(at) = first_cell else { return Ok(()) };
        let may_list_neighbours =
            all_new_neighbours || (is_ragged && all_integers && has_numbered_nodes);
        if may_list_neighbours && !layout.names_the_ends {
            return refuse(at);
        }
        match first_word {
            Some((at, word)) => graph.warn_at(
                at,
                format!(
                    "ignored {word} and all else after the two names; \
                     if they are neighbours too, pass --format adjlist"
                ),
            ),
            None => graph.note("ignored the numbers after the two names"),
        }
        Ok(())
    }
}

/// Programming contests start a list with its numbers of nodes and edges, which look like names.
fn warn_of_counts(graph: &mut Builder, sample: &Sample) {
    let Some((first, rest)) = sample.rows.split_first() else { return };
    let counts: Option<Vec<usize>> = first.filled().map(|cell| cell.text.parse().ok()).collect();
    let nodes = graph.names().len();
    let is_unused =
        |column| rest.iter().all(|row| row.filled().all(|c| c.text != first.text(column)));
    let is_count = match counts.as_deref() {
        Some(&[n]) => {
            n > 1 && (n + 1 == nodes || n == nodes) && rest.iter().all(|r| r.cells.len() > 1)
        }
        Some(&[n, m]) => {
            let fits = if sample.is_whole { m == rest.len() } else { m + 1 == graph.edge_count() };
            let is_largest =
                graph.names().skip(2).all(|name| name.parse().is_ok_and(|k: usize| k <= n));
            fits && m > 1 && (is_largest || is_unused(0))
        }
        _ => false,
    };
    if is_count {
        graph.warn_at(first.at, "read as names; if it counts the nodes and edges, put # before it");
    }
}
