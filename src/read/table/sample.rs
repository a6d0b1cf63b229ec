//! The first rows of a table, from which its layout is worked out.

use super::cell::Cell;
use super::dialect::Dialect;
use super::rows::Rows;
use crate::Result;
use crate::read::source::Source;

const MOST_ROWS: usize = 500;
const MOST_CELLS: usize = 500_000;

/// A header may stand below this many rows of title.
pub(super) const MOST_TITLE_ROWS: usize = 20;

pub(super) struct Row<'a> {
    /// Up to the last one that is filled, so never none.
    pub cells: Vec<Cell<'a>>,
    pub at: usize,
    /// The offset of the line after the row.
    pub end: usize,
}

impl<'a> Row<'a> {
    pub fn filled(&self) -> impl Iterator<Item = &Cell<'a>> + Clone {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    /// The text in `column`, which is empty past the row's end.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// The cells from `column` on.
    pub fn from(&self, column: usize) -> &[Cell<'a>] {
        self.cells.get(column..).unwrap_or(&[])
    }
}

pub(super) struct Sample<'a> {
    pub source: &'a Source,
    pub dialect: Dialect,
    /// Without the rows of empty cells.
    pub rows: Vec<Row<'a>>,
    /// Whether these are all the rows.
    pub is_whole: bool,
}

impl<'a> Sample<'a> {
    pub fn of(source: &'a Source, dialect: Dialect) -> Result<Self> {
        let mut reader = Rows::new(source, dialect, dialect.start);
        let mut sample = Self { source, dialect, rows: Vec::new(), is_whole: false };
        let (mut cells, mut total) = (Vec::new(), 0);
        while let Some(at) = reader.next(&mut cells)? {
            if sample.rows.len() == MOST_ROWS || total > MOST_CELLS {
                return Ok(sample);
            }
            let cells = without_empty_end(&cells).to_vec();
            total += cells.len();
            if !cells.is_empty() {
                sample.rows.push(Row { cells, at, end: reader.offset() });
            }
        }
        Ok(Self { is_whole: true, ..sample })
    }

    /// Whether a blank line follows `row`.
    pub fn is_set_off(&self, row: &Row) -> bool {
        self.source.text()[row.end..].trim_start_matches([' ', '\t', ',', ';']).starts_with('\n')
    }

    /// All the rows from the offset `start` on.
    pub fn reader(&self, start: usize) -> Rows<'a> {
        Rows::new(self.source, self.dialect, start)
    }
}

pub(super) fn without_empty_end<'a, 'b>(cells: &'b [Cell<'a>]) -> &'b [Cell<'a>] {
    &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}

/// How many columns at the left are empty in all of `rows`.
pub(super) fn margin(rows: &[Row]) -> usize {
    let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    rows.iter().map(indent).min().unwrap_or(0)
}
