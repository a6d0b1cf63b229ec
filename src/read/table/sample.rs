//! The first rows of a table, from which its layout is worked out.

use super::cell::TableCell;
use super::dialect::{Dialect, Separator};
use super::headings::{client_and_resource, named_ends};
use super::rows::Rows;
use crate::Result;
use crate::read::source::Source;

const MOST_ROWS: usize = 500;
const MOST_CELLS: usize = 500_000;

/// A header may stand below this many rows of title.
pub(super) const MOST_TITLE_ROWS: usize = 20;

pub(super) struct TableRow<'a> {
    /// Up to the last one that is filled, so never none.
    pub cells: Vec<TableCell<'a>>,
    pub at: usize,
    /// The offset of the line after the row.
    pub end: usize,
}

impl<'a> TableRow<'a> {
    pub fn filled(&self) -> impl Iterator<Item = &TableCell<'a>> + Clone {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    /// The text in `column`, which is empty past the row's end.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// The cells from `column` on.
    pub fn from(&self, column: usize) -> &[TableCell<'a>] {
        self.cells.get(column..).unwrap_or(&[])
    }
}

pub(super) struct Sample<'a> {
    pub source: &'a Source,
    pub dialect: Dialect,
    /// The marks that `--free` names.
    pub free: &'a [String],
    /// Without the rows of empty cells.
    pub rows: Vec<TableRow<'a>>,
    /// Whether these are all the rows.
    pub is_whole: bool,
}

impl<'a> Sample<'a> {
    pub fn of(source: &'a Source, free: &'a [String]) -> Result<Self> {
        let dialect = Dialect::of(source)?;
        if matches!(dialect.separator, Separator::Mark(_)) && dialect.start == 0 {
            // The only commas may be those of a title, above a table that is split by spaces.
            let spaced =
                Self::split(source, Dialect { separator: Separator::Spaces, ..dialect }, free);
            let heads_the_rest = |row: &TableRow| {
                let headings = texts(&row.cells);
                named_ends(&headings).or(client_and_resource(&headings)).is_some()
                    && !headings[0].ends_with(':')
                    && !source.text()[row.at..].contains([',', ';', '\t', '|'])
            };
            if spaced
                .as_ref()
                .is_ok_and(|it| it.rows.iter().take(MOST_TITLE_ROWS).skip(1).any(heads_the_rest))
            {
                return spaced;
            }
        }
        Self::split(source, dialect, free)
    }

    fn split(source: &'a Source, dialect: Dialect, free: &'a [String]) -> Result<Self> {
        let mut reader = Rows::new(source, dialect, dialect.start);
        let mut sample = Self { source, dialect, free, rows: Vec::new(), is_whole: false };
        let (mut cells, mut total) = (Vec::new(), 0);
        while let Some(at) = reader.next(&mut cells)? {
            if sample.rows.len() == MOST_ROWS || total > MOST_CELLS {
                return Ok(sample);
            }
            let cells = without_empty_end(&cells).to_vec();
            total += cells.len();
            if !cells.is_empty() {
                sample.rows.push(TableRow { cells, at, end: reader.offset() });
            }
        }
        Ok(Self { is_whole: true, ..sample })
    }

    pub fn is_spaced(&self) -> bool {
        self.dialect.separator == Separator::Spaces
    }

    /// Whether a blank line parts `row` from the row above it.
    pub fn follows_a_blank(&self, row: &TableRow) -> bool {
        let above = self.rows.iter().rfind(|above| above.at < row.at);
        let gap = above.map_or("", |above| &self.source.text()[above.end..]);
        gap.trim_start_matches([' ', '\t', ',', ';']).starts_with('\n')
    }

    /// All the rows from the offset `start` on.
    pub fn reader(&self, start: usize) -> Rows<'a> {
        Rows::new(self.source, self.dialect, start)
    }
}

pub(super) fn without_empty_end<'a, 'b>(cells: &'b [TableCell<'a>]) -> &'b [TableCell<'a>] {
    &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}

pub(super) fn texts<'a>(cells: &'a [TableCell]) -> Vec<&'a str> {
    cells.iter().map(|cell| &*cell.text).collect()
}

/// The filled cells in one column of `rows`.
pub(super) fn column<'a, 'b>(
    rows: &'b [TableRow<'a>],
    index: usize,
) -> impl Iterator<Item = &'b TableCell<'a>> {
    rows.iter().filter_map(move |row| row.cells.get(index)).filter(|cell| !cell.is_empty())
}

/// How many columns at the left are empty in all of `rows`.
pub(super) fn margin(rows: &[TableRow]) -> usize {
    let indent = |row: &TableRow| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    rows.iter().map(indent).min().unwrap_or(0)
}
