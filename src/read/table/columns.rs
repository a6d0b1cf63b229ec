//! A sheet's columns in the order that a matrix or a grid has them: the labels, then the marks.

use rustc_hash::FxHashSet;

use super::cell::TableCell;
use super::headings::{heads_a_list, heads_remarks, is_client, is_counter, is_total};
use super::sample::{MOST_TITLE_ROWS, Sample, TableRow, column, margin, texts};
use super::uses::is_access_or_mark;
use crate::read::builder::Builder;

pub(super) struct ColumnOrder {
    /// The offset of the header.
    start: usize,
    /// The column of labels, and those of marks.
    kept: Vec<usize>,
    width: usize,
    /// The offset of a last row of totals.
    total: Option<usize>,
}

impl ColumnOrder {
    /// `None` unless the table is marks with labels, and something must be moved or skipped.
    pub fn of(sample: &Sample, graph: &mut Builder) -> Option<Self> {
        let width = sample.rows.iter().map(|row| row.cells.len()).max()?;
        let is_header = |row: &TableRow| row.filled().count() > 1 && row.cells.len() + 1 >= width;
        let index = sample.rows.iter().take(MOST_TITLE_ROWS).position(is_header)?;
        let table = &sample.rows[index..];
        let ((header, rows), left) = (table.split_first()?, margin(table));
        if width < 3 || (sample.is_spaced() && table.iter().any(|row| row.cells.len() < width)) {
            return None;
        }
        let found = label_column(header, rows, left);
        let side = found.unwrap_or(left);
        let labels: FxHashSet<_> = column(rows, side).map(|cell| &*cell.text).collect();
        let total = rows
            .last()?
            .cells
            .get(side)
            .filter(|label| is_total(&label.text) && label.text != "sum");
        let is_node = |&at: &usize| labels.contains(header.text(at));
        let is_aside =
            |at| heads_remarks(header.text(at)) || (at < side && is_counter(header.text(at)));
        let is_skipped = |&at: &usize| {
            let cells = || column(rows, at);
            let has_marks = cells().any(|cell| is_access_or_mark(cell) && !cell.is_free());
            let is_text =
                cells().any(|cell| !cell.is_value()) && !cells().any(TableCell::is_number);
            let is_remark = is_aside(at) || (is_text && found.is_some() && sample.free.is_empty());
            let is_sum = is_total(header.text(at)) && (!is_node(&at) || total.is_some());
            is_sum || (!is_node(&at) && is_remark && (!has_marks || (at < side && is_aside(at))))
        };
        let others = (left..width).filter(|&at| at != side);
        let (skipped, kept): (Vec<_>, Vec<_>) = others.partition(is_skipped);

        let values = || kept.iter().flat_map(|&at| column(rows, at));
        let is_mark = |cell: &&TableCell| cell.is_value() || is_access_or_mark(cell);
        if (side == left && skipped.is_empty() && total.is_none())
            || kept.len() < 2
            || labels.len() < column(rows, side).count().max(2)
            || (heads_a_list(&texts(&header.cells)) && !kept.iter().all(is_node))
            || (sample.free.is_empty() && 2 * values().filter(is_mark).count() <= values().count())
        {
            return None;
        }
        let unread =
            skipped.iter().filter(|&&at| !is_aside(at)).flat_map(|&at| column(table, at).next());
        for cell in unread.chain(total).take(10) {
            cell.warn(graph, "was skipped as a sum or a remark; remove it, or head it \"notes\"");
        }
        let total = total.and(rows.last()).map(|row| row.at);
        Some(Self { start: header.at, kept: [vec![side], kept].concat(), width, total })
    }

    /// Rearranges the row at the offset `at`.
    pub fn apply(&self, cells: &mut Vec<TableCell>, at: usize) {
        if at >= self.start {
            let columns = self.kept.iter().copied().chain(self.width..cells.len());
            let cell = |index: usize| cells.get(index).cloned().unwrap_or(TableCell::new("", at));
            *cells = columns.map(cell).filter(|_| Some(at) != self.total).collect();
        }
    }
}

/// The column that repeats the headings, or else is headed as clients, or below a blank corner.
fn label_column(header: &TableRow, rows: &[TableRow], left: usize) -> Option<usize> {
    let top: FxHashSet<_> = texts(&header.cells).into_iter().collect();
    let columns = || {
        (left..header.cells.len().min(200)).filter(|&at| at == left || !header.cells[at].is_value())
    };
    let mirrors =
        |&at: &usize| rows.iter().all(|row| !row.text(at).is_empty() && top.contains(row.text(at)));
    let found =
        columns().find(mirrors).or_else(|| columns().find(|&at| is_client(header.text(at))));
    found.or(header.text(left).is_empty().then_some(left))
}
