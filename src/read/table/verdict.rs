//! Whether a table is a matrix or a list.

use rustc_hash::FxHashSet;

use super::cell::{Cell, Value};
use super::frame::Frame;
use super::sample::Sample;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// Perhaps a broken one, which the matrix reader will refuse.
    Matrix,
    /// A matrix and an edge list are both fair readings.
    Either,
    /// An edge list is the likelier reading, but the table is square.
    SquareList,
    List,
}

impl Verdict {
    pub fn of(sample: &Sample, frame: &Frame) -> Self {
        if frame.is_matched {
            return Self::Matrix;
        }
        let first = frame.margin + usize::from(frame.has_row_labels);
        let rows: Vec<_> = sample.rows[frame.body..].iter().map(|row| row.from(first)).collect();
        let width = rows.iter().map(|row| row.len()).max().unwrap_or(0);
        let is_square = width == rows.len() || (width > rows.len() && !sample.is_whole);
        let is_uniform = rows.iter().all(|row| row.len() == width);
        let grid = Grid { rows, width, is_square, is_uniform };

        // A few words among many values are mistakes in a matrix, not names.
        let words = grid.cells().filter(|cell| !cell.looks_like_value()).count();
        let is_lettered = width > 2
            && is_square
            && is_uniform
            && grid.cells().all(|cell| cell.value().is_some() && !cell.is_number());
        if is_lettered {
            Self::Matrix
        } else if width < 2 || (words > 0 && (width == 2 || 8 * words > grid.cells().count())) {
            Self::List
        } else if width == 2 {
            grid.of_two_columns(frame.has_row_labels)
        } else if frame.has_row_labels {
            Self::matrix_if(grid.is_bits() || (is_square && (is_uniform || grid.sparse_rows() > 0)))
        } else if grid.is_bits() {
            // "0 1 1" alone is one edge and its weight.
            Self::matrix_if(grid.rows.len() > 1 || width > 3)
        } else if words > 0 && width == 3 {
            Self::Either
        } else {
            grid.of_numbers()
        }
    }

    fn matrix_if(is_matrix: bool) -> Self {
        if is_matrix { Self::Matrix } else { Self::List }
    }
}

/// The cells that would be a matrix's values.
struct Grid<'a> {
    rows: Vec<&'a [Cell<'a>]>,
    width: usize,
    is_square: bool,
    /// Whether all rows are of one length.
    is_uniform: bool,
}

fn is_zero(cell: &Cell) -> bool {
    cell.value() != Some(Value::Conflict)
}

impl Grid<'_> {
    fn of_two_columns(&self, has_row_labels: bool) -> Verdict {
        if self.rows.len() > 1 && self.cells().all(|cell| !cell.is_number()) {
            return Verdict::Matrix;
        }
        // Bits beside names may also say which client uses which of two resources.
        let may_be_matrix = if has_row_labels {
            self.is_bits() && self.rows.len() > 1
        } else {
            let is_mirrored = || self.has_zero_diagonal() && self.is_symmetric();
            self.is_square && self.is_uniform && (self.is_bits() || is_mirrored())
        };
        match (may_be_matrix, has_row_labels || self.has_numbered_ends()) {
            (true, true) => Verdict::Either,
            (is_matrix, _) => Verdict::matrix_if(is_matrix),
        }
    }

    fn of_numbers(&self) -> Verdict {
        let (is_fair_list, sparse_rows) = (self.is_fair_list(), self.sparse_rows());
        if !self.is_square || !self.is_uniform {
            let is_broken = self.width > 3 && 2 * sparse_rows >= self.rows.len() && !is_fair_list;
            let is_triangle =
                (self.has_zero_diagonal() && sparse_rows > 0) || !self.has_numbered_ends();
            return Verdict::matrix_if(is_broken || (self.is_square && is_triangle));
        }
        let is_fair_matrix = self.has_zero_diagonal()
            || self.is_symmetric()
            || sparse_rows > 0
            || !self.has_numbered_ends();
        match (is_fair_matrix, is_fair_list) {
            (true, false) => Verdict::Matrix,
            (false, true) if !self.cells().all(Cell::is_whole) && self.width == 3 => Verdict::List,
            (false, true) if self.width <= 4 => Verdict::SquareList,
            _ => Verdict::Either,
        }
    }

    fn cells(&self) -> impl Iterator<Item = &Cell<'_>> {
        self.rows.iter().copied().flatten()
    }

    fn is_bits(&self) -> bool {
        self.cells().all(|cell| cell.is_bit() || !cell.looks_like_value())
    }

    /// How many rows have more than one zero, as no list of neighbours does.
    fn sparse_rows(&self) -> usize {
        self.rows.iter().filter(|row| row.iter().filter(|cell| is_zero(cell)).count() > 1).count()
    }

    fn has_zero_diagonal(&self) -> bool {
        self.rows.iter().enumerate().all(|(j, row)| row.get(j).is_none_or(is_zero))
    }

    /// Only for a grid that is square and uniform.
    fn is_symmetric(&self) -> bool {
        let rows = &self.rows;
        (0..rows.len()).all(|j| (0..j).all(|k| rows[j][k].text == rows[k][j].text))
    }

    fn has_numbered_ends(&self) -> bool {
        self.rows.iter().all(|row| row.iter().take(2).all(Cell::is_whole))
    }

    /// Whether the first two columns make edges, with no self loop and none twice.
    fn is_fair_list(&self) -> bool {
        let mut pairs = FxHashSet::default();
        self.has_numbered_ends()
            && self.rows.iter().filter(|row| row.len() > 1).all(|row| {
                let (a, b) = (&row[0].text, &row[1].text);
                a != b && pairs.insert((a.min(b), a.max(b)))
            })
    }
}
