//! A sheet's columns in the order that a matrix or a grid has them: the labels, then the marks.

use rustc_hash::FxHashSet;

use super::cell::TableCell;
use super::headings::{
    MOST_HEADINGS, heads_a_list, heads_remarks, is_client, is_counter, is_total,
};
use super::sample::{MOST_TITLE_ROWS, Sample, TableRow, column, margin, texts};
use super::uses::{is_access_or_mark, writes};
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
        let is_node = |&at: &usize| labels.contains(header.text(at));

        // In a matrix, a total that is both a row and a column may be a node.
        let is_total_a_node = (left..width).filter(is_node).count() == labels.len()
            && labels.iter().any(|it| is_total(it));
        let is_sum = |label: &str| found.is_some() && !is_total_a_node && is_total(label);
        let total = rows.last().filter(|row| {
            is_sum(row.text(side)) && !row.from(side + 1).iter().all(TableCell::is_bit)
        });

        // Counts and remarks are skipped in silence, and so must hold no marks.
        let is_count = |at| {
            let is_headed = found.is_some() && (at < side || !header.text(at).is_empty());
            is_headed && is_counter(header.text(at)) && !column(rows, at).all(is_access_or_mark)
        };
        let is_aside = |at| heads_remarks(header.text(at)) || is_count(at);
        let is_skipped = |&at: &usize| {
            let cells = || column(rows, at);
            let has_marks = cells().any(|cell| is_access_or_mark(cell) && !cell.is_free());
            let is_text = cells().any(|it| !it.is_value()) && !cells().any(TableCell::is_number);
            let is_remark = is_aside(at) || (is_text && found.is_some() && sample.free.is_empty());
            is_sum(header.text(at))
                || (!is_node(&at) && (is_count(at) || (is_remark && !has_marks)))
        };
        let others = (left..width).filter(|&at| at != side);
        let (skipped, kept): (Vec<_>, Vec<_>) = others.partition(is_skipped);

        let values = || kept.iter().flat_map(|&at| column(rows, at));
        let is_mark = |cell: &&TableCell| cell.is_value() || is_access_or_mark(cell);
        let is_data = |cell: &TableCell| cell.is_number() || writes(&cell.text).is_some();
        let is_list = heads_a_list(&texts(&header.cells))
            || (!header.text(side).is_empty() && header.filled().any(is_data));
        if (side == left && skipped.is_empty() && total.is_none())
            || kept.len() < 2
            || labels.len() < column(rows, side).count().max(2)
            || (is_list && !kept.iter().all(is_node))
            || (sample.free.is_empty() && 2 * values().filter(is_mark).count() <= values().count())
        {
            return None;
        }
        let unread =
            skipped.iter().filter(|&&at| !is_aside(at)).flat_map(|&at| column(table, at).next());
        for cell in unread.chain(total.map(|row| &row.cells[side])).take(10) {
            cell.warn(graph, "was skipped as a sum or a remark; remove it, or head it \"notes\"");
        }
        let total = total.map(|row| row.at);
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

/// The column that repeats the headings, or is headed as clients, or has words and no heading.
fn label_column(header: &TableRow, rows: &[TableRow], left: usize) -> Option<usize> {
    let (top, last) = (FxHashSet::from_iter(texts(&header.cells)), header.cells.len());
    let headed =
        (left..last.min(MOST_HEADINGS)).filter(|&at| at == left || !header.cells[at].is_value());
    let mirrors = |at| rows.iter().all(|it| !it.text(at).is_empty() && top.contains(it.text(at)));
    let unmarked = (left..=last).find(|&at| !column(rows, at).all(is_access_or_mark));
    let worded = unmarked.filter(|&at| !column(rows, at).any(TableCell::is_number));
    let found = headed.clone().find(|&at| mirrors(at));
    let found = found.or_else(|| headed.clone().find(|&at| is_client(header.text(at))));
    found.or(worded.filter(|&at| header.text(at).is_empty()))
}
