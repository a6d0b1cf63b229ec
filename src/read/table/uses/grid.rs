//! Clients down the side, and resources along the top.

use rustc_hash::FxHashSet;

use super::{EXPECTED, is_access_or_mark, writes};
use crate::Result;
use crate::read::builder::Builder;
use crate::read::resources::Resources;
use crate::read::table::cell::TableCell;
use crate::read::table::headings::{self, is_total, plain};
use crate::read::table::marks::Marks;
use crate::read::table::matrix::is_serial;
use crate::read::table::sample::{MOST_TITLE_ROWS, Sample, TableRow, margin, without_empty_end};
use crate::text::names::cited;

/// Parts of names that only resources have.
const MEMORIES: [&str; 7] = ["ram", "rom", "flash", "ddr", "bank", "slave", "resource"];

pub(super) struct AccessGrid<'a> {
    sample: &'a Sample<'a>,
    header: &'a TableRow<'a>,
    corner: &'a str,
    top: &'a [TableCell<'a>],
    /// The rows of the sample, without one of totals.
    rows: Vec<&'a TableRow<'a>>,
    /// The column of the clients.
    left: usize,
}

impl<'a> AccessGrid<'a> {
    pub fn of(sample: &'a Sample<'a>) -> Option<Self> {
        (0..sample.rows.len().min(MOST_TITLE_ROWS)).find_map(|index| {
            let (above, [header, below @ ..]) = sample.rows.split_at(index) else { return None };
            let (left, first) = (margin(&sample.rows[index..]), below.first()?);
            let width = below.iter().map(|row| row.cells.len()).max()?;
            let is_indented = header.cells[0].at - header.at > first.cells[0].at - first.at + 1;
            let has_corner = width <= header.cells.len() && !(sample.is_spaced() && is_indented);
            let corner = if has_corner { header.text(left) } else { "" };
            let top = header.from(left + usize::from(has_corner));
            let rows = below.iter().filter(|row| !is_total(row.text(left))).collect();
            let is_titled = sample.follows_a_blank(header)
                || above.iter().all(|row| row.filled().count() < width || sample.is_spaced());
            let grid = Self { sample, header, corner, top, rows, left };
            (is_titled && width <= header.cells.len() + 1 && grid.is_plausible()).then_some(grid)
        })
    }

    fn cells(&self, row: &'a TableRow) -> impl Iterator<Item = &'a TableCell<'a>> {
        let cells = row.from(self.left + 1).iter().zip(self.top);
        cells.filter(|(cell, label)| is_use(cell, label)).map(|(cell, _)| cell)
    }

    fn all_cells(&self) -> impl Iterator<Item = &'a TableCell<'a>> {
        self.rows.iter().flat_map(|row| self.cells(row))
    }

    fn side(&self) -> impl Iterator<Item = &'a TableCell<'a>> {
        self.rows.iter().filter_map(|row| row.cells.get(self.left))
    }

    fn has_blank_corner(&self) -> bool {
        self.header.text(self.left).is_empty()
    }

    fn is_announced(&self) -> bool {
        self.corner.is_empty() || headings::sides_in(self.corner) != [false; 2]
    }

    /// Whether there are labels on both sides, and mostly marks between them.
    fn is_plausible(&self) -> bool {
        let is_label = |cell: &TableCell| !cell.looks_like_value();
        let is_announced = self.is_announced();
        let has_labels = [self.top.iter().any(is_label), self.side().any(is_label)];
        let is_mark =
            |cell: &&TableCell| is_access_or_mark(cell) || (is_announced && cell.is_number());
        let is_marked =
            |row: &&TableRow| 2 * self.cells(row).filter(is_mark).count() > self.cells(row).count();
        let first = self.rows.iter().find(|row| row.cells.len() > self.left + 1);
        let is_wide = self.top.len() > 1;
        if has_labels == [true; 2] && (self.has_blank_corner() || !self.sample.free.is_empty()) {
            return first.is_some() && (is_wide || self.has_blank_corner());
        }
        let marks = self.all_cells().filter(is_mark).count();
        (has_labels == [true; 2] || is_announced)
            && is_wide
            && first.is_some_and(is_marked)
            && 2 * marks > self.all_cells().count()
    }

    /// Whether this can be neither a list nor a matrix of conflicts.
    pub fn is_evident(&self) -> bool {
        let labels: FxHashSet<_> =
            self.top.iter().chain(self.side()).map(|cell| plain(&cell.text)).collect();
        let are_distinct = labels.len() == self.top.len() + self.rows.len() && !labels.contains("");
        let has_worded_side = self.side().any(|cell| !cell.looks_like_value());
        let is_marked = self.all_cells().all(is_access_or_mark) || !self.sample.free.is_empty();
        // Three columns, or a value in the first row, may be edges and their weights.
        let may_be_edges = self.top.len() < 3 || self.top.iter().any(TableCell::is_value);
        if may_be_edges && !self.is_announced() {
            return false;
        }
        let has_accesses = self.all_cells().any(|cell| writes(&cell.text).is_some());
        if has_accesses && (is_marked || self.has_blank_corner()) {
            return true;
        }
        let is_set = |j: usize, k: usize| {
            self.rows[j].cells.get(self.left + 1 + k).is_some_and(TableCell::is_set)
        };
        let size = self.rows.len();
        let pairs = || (0..size).flat_map(|j| (0..=j).map(move |k| (is_set(j, k), is_set(k, j))));
        let is_like_conflicts = || {
            pairs().all(|(below, above)| below == above)
                || pairs().all(|(below, _)| !below)
                || pairs().all(|(_, above)| !above)
        };
        let is_square = self.top.len() == size || (self.top.len() > size && !self.sample.is_whole);
        let side: Vec<TableCell> = self.side().cloned().collect();
        let says_clients = headings::sides_in(self.corner)[0];
        let may_be_matrix = is_square
            && (is_serial(self.top) || is_serial(&side) || (!says_clients && is_like_conflicts()));
        are_distinct
            && !may_be_matrix
            && size > 1
            && (is_marked || (self.has_blank_corner() && has_worded_side))
    }

    pub fn read<'b>(self, graph: &mut Builder, resources: &mut Resources<'b>) -> Result<()>
    where
        'a: 'b,
    {
        let (source, mut marks) = (self.sample.source, Marks::new(self.sample.free));
        let (mut reader, mut cells) = (self.sample.reader(self.header.end), Vec::new());
        let (mut total, mut number) =
            (self.top.iter().find(|label| is_total(&label.text)).cloned(), None);
        graph.note("the clients are down the side, and the resources along the top");
        while reader.next(&mut cells)?.is_some() {
            let cells = without_empty_end(&cells);
            let Some(first) = cells.iter().position(|cell| !cell.is_empty()) else { continue };
            let (name, values) = (&cells[first], &cells[first + 1..]);
            if is_total(&name.text) {
                total = Some(name.clone());
                continue;
            } else if first != self.left {
                return Err(source.error_at(name.at, "this row's client is missing"));
            } else if values.len() > self.top.len()
                || (self.sample.is_spaced() && (1..self.top.len()).contains(&values.len()))
            {
                return Err(source.error_at(
                    name.at,
                    "this row needs one cell for each resource; write - for none",
                ));
            }
            let client = graph.node(&name.text, name.at)?;
            for (cell, label) in
                values.iter().zip(self.top).filter(|(cell, label)| is_use(cell, label))
            {
                let access = writes(&cell.text).filter(|_| !marks.is_named_free(cell));
                if access.is_some() || marks.is_set(cell, false) {
                    if label.is_empty() {
                        return Err(source.error_at(label.at, "a resource's name is missing here"));
                    }
                    resources.add_use(label.text.clone(), client, access.unwrap_or(true), cell.at);
                    number = number.or((cell.is_number() && !cell.is_bit()).then(|| cell.clone()));
                }
            }
        }
        marks.check(graph, EXPECTED)?;
        if let Some(label) = total {
            graph.warn_at(
                label.at,
                format!("{} was skipped as a sum of the others", cited(&label.text)),
            );
        }
        if let Some(cell) = number {
            let advice = "remove its column if that is no resource";
            graph.warn_at(
                cell.at,
                format!("the number {} was read as a write; {advice}", cited(&cell.text)),
            );
        }
        self.warn_of_labels(graph);
        Ok(())
    }

    fn warn_of_labels(&self, graph: &mut Builder) {
        let is_memory =
            |cell: &TableCell| MEMORIES.iter().any(|part| plain(&cell.text).contains(part));
        let first_word = self.corner.split(['/', '\\']).next().unwrap_or("");
        let is_turned = match headings::sides_in(first_word) {
            [false, false] => self.side().any(is_memory) && !self.top.iter().any(is_memory),
            [clients, _] => !clients,
        };
        let heads_resources =
            |label: &TableCell| headings::resource_is_written(&label.text).is_some();
        if is_turned {
            let doubt = "the rows were read as clients, but look like resources";
            graph.warn_at(
                self.header.at,
                format!("{doubt}; turn the table, or write client in its corner"),
            );
        } else if heads_resources(&self.top[0]) && self.all_cells().all(TableCell::is_number) {
            let doubt =
                "was read as one resource; if it heads their numbers, add a column of accesses";
            graph.warn_at(self.top[0].at, format!("{} {doubt}", cited(&self.top[0].text)));
        }
    }
}

/// Whether `cell` tells of a resource, and is neither a sum nor a remark.
fn is_use(cell: &TableCell, label: &TableCell) -> bool {
    let is_remark = headings::heads_remarks(&label.text) && !is_access_or_mark(cell);
    !is_remark && !is_total(&label.text)
}
