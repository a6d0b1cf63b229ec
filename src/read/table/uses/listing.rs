//! Rows of a client, a resource and perhaps an access, or of a client and all its resources.

use rustc_hash::FxHashSet;

use super::{EXPECTED, holds_accesses, is_access_or_mark, writes};
use crate::Result;
use crate::read::builder::Builder;
use crate::read::resources::Resources;
use crate::read::table::adjlist::colons_from;
use crate::read::table::cell::{TableCell, is_number};
use crate::read::table::header::Header;
use crate::read::table::headings::{self, is_access, resource_is_written};
use crate::read::table::lines::{self, Lines};
use crate::read::table::sample::{Sample, TableRow, column};
use crate::text::names::cited;

const UNSPLIT: &str = "is one client; quote it, or put a colon and a space after the name";
const MARK_AS_RESOURCE: &str =
    "was read as a resource; write an access as in rom(R), or a header above a grid";

pub(super) struct Listing<'a> {
    sample: &'a Sample<'a>,
    header: Header<'a>,
    /// The columns of resources, and whether each is written.
    columns: Vec<(usize, bool)>,
    access: Option<usize>,
    /// Whether the resources go on to the end of the line.
    is_open: bool,
}

impl<'a> Listing<'a> {
    pub fn of(sample: &'a Sample<'a>) -> Self {
        let named = Header::find(sample, &|headings, _| headings::client_and_resource(headings));
        let header =
            named.or_else(|| other_header(sample)).unwrap_or_else(|| Header::absent(sample));
        let (rows, [client, resource]) = (&sample.rows[header.skipped..], header.ends);
        let others =
            || (0..header.cells.len().min(200)).filter(|index| !header.ends.contains(index));

        let is_third = rows.iter().all(|row| row.cells.len() <= resource + 2)
            && colons_from(sample).is_none()
            && column(rows, resource + 1).next().is_some()
            && column(rows, resource + 1).all(is_access_or_mark)
            && (holds_accesses(rows, resource + 1)
                || !column(rows, resource).any(TableCell::is_value));
        let access = others().find(|&index| is_access(header.heading(index)));
        let access = access.or_else(|| others().find(|&index| holds_accesses(rows, index)));
        let access =
            access.or((header.cells.len() <= resource + 1 && is_third).then_some(resource + 1));

        let written = |index: usize| {
            resource_is_written(header.heading(index).trim_end_matches(char::is_numeric))
        };
        let has_names = |&index: &usize| column(rows, index).any(|cell| !is_access_or_mark(cell));
        let further = others().filter(has_names).filter_map(|index| Some((index, written(index)?)));
        let mut columns = vec![(resource, written(resource).unwrap_or(true))];
        columns.extend(further);
        // "reads" and "writes" belong together, whatever their cells look like.
        if !columns[0].1 || headings::plain(header.heading(resource)).starts_with("write") {
            columns.extend(
                others()
                    .filter(|index| !has_names(index))
                    .filter_map(|index| Some((index, written(index)?))),
            );
        }
        let is_open = access.is_none()
            && columns.len() == 1
            && header.cells.len() <= resource + 1
            && client < resource;
        Self { sample, header, columns, access, is_open }
    }

    fn rows(&self) -> &'a [TableRow<'a>] {
        &self.sample.rows[self.header.skipped..]
    }

    /// Whether the headings name clients and resources, or accesses follow two kinds of name.
    pub fn is_evident(&self) -> bool {
        let [clients, resources] = self
            .header
            .ends
            .map(|end| column(self.rows(), end).map(|cell| &cell.text).collect::<FxHashSet<_>>());
        let is_worded = clients.iter().chain(&resources).any(|name| !is_number(name));
        let has_two_kinds = self.rows().len() > 1 && is_worded && clients.is_disjoint(&resources);
        let has_accesses = self.access.is_some_and(|index| holds_accesses(self.rows(), index));
        self.header.names_the_ends || (has_accesses && has_two_kinds)
    }

    pub fn rules_out_a_grid(&self) -> bool {
        let resources = || column(self.rows(), self.header.ends[1]);
        let has_names = resources().any(|cell| !is_access_or_mark(cell) && !cell.is_number());
        let is_numbered =
            resources().count() == self.rows().len() && resources().all(TableCell::is_number);
        let has_access =
            self.access.is_some_and(|index| is_numbered || is_access(self.header.heading(index)));
        let is_named = self.header.names_the_ends;
        colons_from(self.sample).is_some()
            || (is_named && (has_names || has_access || self.columns.len() > 1))
    }

    /// The cells of a row that name resources, and whether each is written.
    fn resources<'b, 'c>(&self, cells: &'b [TableCell<'c>]) -> Vec<(&'b TableCell<'c>, bool)> {
        let rest = self.header.ends[1] + 1..if self.is_open { cells.len() } else { 0 };
        let columns =
            self.columns.iter().copied().chain(rest.map(|index| (index, self.columns[0].1)));
        let cells = columns.filter_map(|(index, writes)| Some((cells.get(index)?, writes)));
        cells.filter(|(cell, _)| !cell.is_placeholder()).collect()
    }

    /// Whether spaces part the resources in a cell. They do if the table has no other way to give
    /// a client several, and no name is like `bank 0`.
    fn splits_at_spaces(&self, graph: &mut Builder) -> bool {
        let cells =
            || self.rows().iter().flat_map(|row| self.resources(&row.cells)).map(|found| found.0);
        let clients: FxHashSet<_> =
            self.rows().iter().map(|row| row.text(self.header.ends[0])).collect();
        let is_one_name = |cell: &TableCell| {
            let is_suffix = |word: &str| word.len() == 1 || !word.contains(char::is_alphabetic);
            cell.text.split(' ').any(is_suffix) && !cell.text.split(' ').all(is_suffix)
        };
        let has_other_way = self.sample.is_spaced()
            || clients.len() < self.rows().len()
            || self.rows().iter().any(|row| self.resources(&row.cells).len() > self.columns.len())
            || cells().any(|cell| cell.items().count() > 1 || is_one_name(cell));
        let Some(cell) = cells().find(|cell| !has_other_way && cell.text.contains(' ')) else {
            return false;
        };
        let heading = self.header.heading(self.header.ends[1]);
        let is_plural = heading.ends_with(['s', 'S']);
        let splits = is_plural || heading.is_empty();
        if !is_plural {
            let reading = if splits { "several resources" } else { "one resource" };
            let advice = "to be sure, give each resource its own row";
            graph
                .warn_at(cell.at, format!("{} was read as {reading}; {advice}", cited(&cell.text)));
        }
        splits
    }

    pub fn read(self, graph: &mut Builder, resources: &mut Resources) -> Result<()> {
        let (source, header) = (self.sample.source, &self.header);
        if !self.sample.free.is_empty() {
            return Err(
                source.error("--free is for a matrix, and this was read as rows of resources")
            );
        }
        let has_colons = colons_from(self.sample).is_some();
        if !has_colons {
            header.report(self.sample, graph);
        }
        self.warn_of_unread_columns(graph);
        let splits_at_spaces = !has_colons && self.splits_at_spaces(graph);
        let (mut lines, mut cells) = (Lines::with_colons(self.sample, header, graph), Vec::new());
        let mut doubt = None;
        while lines.next(&mut cells)? {
            let has_slipped =
                cells.len() > header.cells.len().max(self.access.map_or(0, |index| index + 1));
            if !self.is_open
                && (has_slipped || self.columns.len() > 1 || header.ends != [0, 1])
                && !header.cells.is_empty()
            {
                header.check_width(self.sample, &cells)?;
            }
            let Some(name) = cells.get(header.ends[0]).filter(|cell| !cell.is_empty()) else {
                return Err(source.error_at(cells[0].at, "this row's client is missing"));
            };
            if name.text.contains([':', '=']) && !name.quoted {
                doubt.get_or_insert((name.clone(), UNSPLIT));
            } else if has_slipped && !self.is_open {
                let cause = "expected the line's end after the access";
                return Err(source.error_at(cells[cells.len() - 1].at, cause));
            }
            let client = lines::node(graph, self.sample, name)?;
            let access = self.access.and_then(|index| cells.get(index));
            let access = match access.filter(|cell| !cell.is_empty()) {
                Some(cell) if cell.is_free() => continue,
                Some(cell) if !is_access_or_mark(cell) => {
                    let cause = format!("expected {EXPECTED}, not {}", cited(&cell.text));
                    return Err(source.error_at(cell.at, cause));
                }
                cell => cell.and_then(|cell| writes(&cell.text)),
            };
            let mut named = FxHashSet::default();
            for (cell, is_written) in self.resources(&cells) {
                lines::check_name(self.sample, cell, self.is_open)?;
                let is_mark =
                    is_access_or_mark(cell) && (!cell.is_number() || named.contains(&cell.text));
                if is_mark && self.is_open && !named.is_empty() {
                    doubt.get_or_insert((cell.clone(), MARK_AS_RESOURCE));
                }
                named.insert(&cell.text);
                let items = cell.items().flat_map(|it| it.split(|c| c == ' ' && splits_at_spaces));
                for (name, own) in items.filter(|item| !item.is_empty()).map(without_access) {
                    let writes = own.or(access).unwrap_or(is_written);
                    resources.add_use(name.to_owned().into(), client, writes, cell.at);
                }
            }
        }
        lines.finish(graph);
        if let Some((cell, doubt)) = doubt {
            graph.warn_at(cell.at, format!("{} {doubt}", cited(&cell.text)));
        }
        Ok(())
    }

    /// A column may be ignored in silence only beside headings that are understood.
    fn warn_of_unread_columns(&self, graph: &mut Builder) {
        let is_read = |index| {
            index == self.header.ends[0]
                || self.access == Some(index)
                || self.columns.iter().any(|column| column.0 == index)
        };
        let unread = self.header.cells.iter().enumerate().filter(|&(index, _)| !is_read(index));
        let is_sure = self.header.names_the_ends;
        let matters = |cell: &&TableCell| {
            !is_sure
                || resource_is_written(&cell.text).is_some()
                || headings::lists_conflicts(&cell.text)
        };
        if let Some(cell) =
            unread.map(|(_, cell)| cell).filter(|cell| !cell.is_empty()).find(matters)
        {
            let advice =
                "the headings that are read are client, resource, access, reads and writes";
            graph.warn_at(
                cell.at,
                format!("the column {} was ignored; {advice}", cited(&cell.text)),
            );
        }
    }
}

/// A header in other words: `source` and `target`, a client and something, or a row above accesses.
fn other_header<'a>(sample: &Sample<'a>) -> Option<Header<'a>> {
    let header = Header::of_edges(sample).or_else(|| {
        Header::find(sample, &|headings, rows| {
            let is_above_accesses = headings.len() > 2
                && writes(headings[2]).is_none()
                && holds_accesses(rows, 2)
                && column(rows, 2).all(is_access_or_mark)
                && rows.iter().all(|row| row.cells.len() <= headings.len());
            let is_worded = headings.len() > 1 && headings::is_client(headings[0]);
            (is_above_accesses || is_worded).then_some([0, 1])
        })
    });
    header.map(|header| Header { names_the_ends: false, ..header })
}

/// Parts `rom(R)`, `rom[R]` or `rom:R` into the name and whether it is written.
fn without_access(item: &str) -> (&str, Option<bool>) {
    let parts = item.rsplit_once(['(', '[', ':', '=']).filter(|(name, _)| !name.is_empty());
    let access = parts.and_then(|(name, access)| Some((name.trim_end(), Some(writes(access)?))));
    access.unwrap_or((item, None))
}
