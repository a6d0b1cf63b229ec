//! Clients down the side, and resources along the top.

use rustc_hash::FxHashSet;

use super::{EXPECTED, is_access_or_mark, writes};
use crate::Result;
use crate::read::builder::Builder;
use crate::read::resources::Resources;
use crate::read::table::cell::TableCell;
use crate::read::table::headings::{self, plain};
use crate::read::table::marks::Marks;
use crate::read::table::matrix::is_serial;
use crate::read::table::sample::{
    MOST_TITLE_ROWS, Sample, TableRow, column, margin, without_empty_end,
};

/// Parts of names that only resources have.
const MEMORIES: [&str; 7] = ["ram", "rom", "flash", "ddr", "bank", "slave", "resource"];

pub(super) struct AccessGrid<'a> {
    sample: &'a Sample<'a>,
    header: &'a TableRow<'a>,
    corner: &'a str,
    top: &'a [TableCell<'a>],
    rows: &'a [TableRow<'a>],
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
            let is_titled = sample.follows_a_blank(header)
                || above.iter().all(|row| row.filled().count() < width || sample.is_spaced());
            let grid = Self { sample, header, corner, top, rows: below, left };
            (is_titled && width <= header.cells.len() + 1 && grid.is_plausible()).then_some(grid)
        })
    }

    /// The filled cells beside the labels of `rows`.
    fn cells(&self, rows: &'a [TableRow]) -> impl Iterator<Item = &'a TableCell<'a>> {
        rows.iter().flat_map(|row| row.from(self.left + 1)).filter(|cell| !cell.is_empty())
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
        let has_labels =
            self.top.iter().any(is_label) && column(self.rows, self.left).any(is_label);
        let is_mark = |cell: &&TableCell| {
            is_access_or_mark(cell) || (cell.is_number() && self.is_announced())
        };
        let is_marked =
            |rows| 2 * self.cells(rows).filter(is_mark).count() > self.cells(rows).count();
        let Some(first) = self.rows.iter().position(|row| row.cells.len() > self.left + 1) else {
            return false;
        };
        let is_wide = self.top.len() > 1;
        (has_labels && (self.has_blank_corner() || (is_wide && !self.sample.free.is_empty())))
            || ((has_labels || self.is_announced())
                && is_wide
                && is_marked(&self.rows[first..=first])
                && is_marked(&self.rows[first..self.rows.len().min(first + 500)]))
    }

    /// Whether this can be neither a list nor a matrix of conflicts.
    pub fn is_evident(&self) -> bool {
        // Three columns, or a value in the first row, may be edges and their weights.
        let may_be_edges = self.top.len() < 3 || self.top.iter().any(TableCell::is_value);
        if may_be_edges && !self.is_announced() {
            return false;
        }
        let side: Vec<TableCell> = column(self.rows, self.left).cloned().collect();
        let is_marked = self.cells(self.rows).all(is_access_or_mark)
            || !self.sample.free.is_empty()
            || (self.has_blank_corner() && !side.iter().all(TableCell::looks_like_value));
        let says_clients = headings::sides_in(self.corner)[0];
        let labels: FxHashSet<_> =
            self.top.iter().chain(&side).map(|cell| plain(&cell.text)).collect();
        let size = self.rows.len();
        let is_set = |j: usize, k| {
            self.rows[j].from(self.left + 1 + k).first().is_some_and(TableCell::is_set)
        };
        let is_like_conflicts = || {
            (0..size).all(|j| !is_set(j, j))
                || (0..size).all(|j| (0..j).all(|k| is_set(j, k) == is_set(k, j)))
        };
        let is_square = self.top.len() == size || (self.top.len() > size && !self.sample.is_whole);
        let may_be_matrix = is_square
            && (is_serial(self.top) || is_serial(&side) || (!says_clients && is_like_conflicts()));
        let are_distinct = labels.len() == self.top.len() + size && !labels.contains("");
        (self.has_accesses()
            && (is_marked || (says_clients && !may_be_edges) || self.has_blank_corner()))
            || (is_marked && are_distinct && !may_be_matrix && size > 1)
    }

    fn has_accesses(&self) -> bool {
        self.cells(self.rows).any(|cell| writes(&cell.text).is_some())
    }

    pub fn read(self, graph: &mut Builder, resources: &mut Resources<'a>) -> Result<()> {
        let (sample, mut marks) = (self.sample, Marks::new(self.sample.free));
        let (mut reader, mut cells) = (sample.reader(self.header.end), Vec::new());
        let (has_accesses, mut number) = (self.has_accesses(), None);
        graph.note("the clients are down the side, and the resources along the top");
        while reader.next(&mut cells)?.is_some() {
            let cells = without_empty_end(&cells);
            let Some(first) = cells.iter().position(|cell| !cell.is_empty()) else { continue };
            let (name, values) = (&cells[first], &cells[first + 1..]);
            let is_short = sample.is_spaced() && (1..self.top.len()).contains(&values.len());
            if first != self.left {
                return sample.refuse(name.at, "this row's client is missing");
            } else if is_short || values.len() > self.top.len() {
                return sample.refuse(name.at, "this row needs a cell for each resource");
            }
            let client = graph.node(&name.text, name.at)?;
            for (cell, label) in values.iter().zip(self.top) {
                let access = writes(&cell.text).filter(|_| !marks.is_named_free(cell));
                if access.is_some() || marks.is_set(cell, false) {
                    if label.is_empty() {
                        return sample.refuse(label.at, "a resource's name is missing here");
                    } else if cell.is_number() && (has_accesses || !cell.is_bit()) {
                        number.get_or_insert_with(|| cell.clone());
                    }
                    resources.add_use(label.text.clone(), client, access.unwrap_or(true), cell.at);
                }
            }
        }
        marks.check(graph, EXPECTED)?;
        if let Some(cell) = number {
            cell.warn(graph, "was read as a write; remove its column if that is no resource");
        }
        if self.is_turned() {
            let doubt = "the rows were read as clients, but look like resources; \
                         turn the table, or write client in its corner";
            graph.warn_at(self.header.at, doubt);
        }
        Ok(())
    }

    fn is_turned(&self) -> bool {
        let is_memory = |cell: &TableCell| MEMORIES.iter().any(|it| plain(&cell.text).contains(it));
        let first_word = self.corner.split(['/', '\\']).next().unwrap_or("");
        let [clients, resources] = headings::sides_in(first_word);
        let has_memories = column(self.rows, self.left).any(is_memory);
        !clients && (resources || (has_memories && !self.top.iter().any(is_memory)))
    }
}
