//! Which format a table has. The first rule that fits decides; docs/graphs.md lists them.

use rustc_hash::FxHashSet;

use super::cell::TableCell;
use super::frame::LabelFrame;
use super::header::Header;
use super::sample::Sample;
use super::{adjlist, uses};
use crate::Format::{self, Adjlist, Edges, Matrix, Uses};
use crate::Result;
use crate::read::builder::Builder;

const EDGES_OR_MATRIX: &str = "this may be edges (--format edges), a matrix (--format matrix), \
                               or clients and their resources (--format uses)";

pub(super) fn format(graph: &mut Builder, sample: &Sample, hint: Option<Format>) -> Result<Format> {
    let frame = LabelFrame::of(sample);
    let has_colons = sample.colons_from.is_some();
    let shape = ValueBlock::of(sample, &frame).shape();
    let is_all_values = shape == Shape::Matrix && !frame.has_row_labels;
    let may_be_uses = !has_colons && !is_all_values && hint != Some(Adjlist);
    if frame.is_matched {
        Ok(Matrix)
    } else if let Some(bits) = packed_row(sample) {
        let cause = "these bits look like a row of a matrix; give each its own cell, \
                     or pass --format edges if they are a name";
        sample.refuse(bits.at, cause)
    } else if adjlist::column_of_conflicts(sample, false).is_some() {
        Ok(Adjlist)
    } else if Header::of_edges(sample).is_some() {
        Ok(Edges)
    } else if may_be_uses && uses::is_evident(sample) {
        Ok(Uses)
    } else if !sample.free.is_empty() {
        Ok(Matrix)
    } else {
        match (shape, hint) {
            (Shape::Matrix, _) => Ok(Matrix),
            (_, Some(Adjlist)) => Ok(Adjlist),
            (Shape::List, _) => Ok(if has_colons { Adjlist } else { Edges }),
            (_, Some(hint @ (Edges | Matrix))) => Ok(hint),
            (Shape::Either, _) => sample.refuse(sample.rows[frame.body].at, EDGES_OR_MATRIX),
            (Shape::SquareList, _) => {
                let doubt = "this square table was read as edges and weights";
                graph.warn(format!("{doubt}; if it is a matrix, pass --format matrix"));
                Ok(Edges)
            }
        }
    }
}

/// A cell such as `0110`, in a column of as many such cells as it has bits. Tools differ in which
/// end is the first node.
fn packed_row<'a>(sample: &'a Sample) -> Option<&'a TableCell<'a>> {
    let bits = |text: &str| {
        let bits = text.replace([' ', ',', '[', ']'], "");
        bits.chars().all(|bit| "01".contains(bit)).then_some(bits.len())
    };
    let last = sample.rows.last().filter(|_| sample.is_whole)?;
    last.cells.iter().enumerate().skip(1).find_map(|(column, cell)| {
        let size = bits(&cell.text).filter(|&size| size > 2 && bits(last.text(0)) != Some(size))?;
        let texts = sample.rows.iter().rev().map(|row| row.text(column));
        let packed: Vec<_> = texts.take_while(|text| bits(text) == Some(size)).collect();
        (packed.len() == size && packed.iter().any(|text| !text.starts_with('1'))).then_some(cell)
    })
}

/// What a table is by its values alone.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Perhaps a broken one, which the matrix reader will refuse.
    Matrix,
    Either,
    /// An edge list is the likelier reading, but the table is square.
    SquareList,
    List,
}

/// The cells that would be a matrix's values.
struct ValueBlock<'a> {
    rows: Vec<&'a [TableCell<'a>]>,
    has_row_labels: bool,
    is_whole: bool,
}

impl<'a> ValueBlock<'a> {
    fn of(sample: &'a Sample, frame: &LabelFrame) -> Self {
        let rows = sample.rows[frame.body..].iter().map(|row| row.from(frame.first_value()));
        Self {
            rows: rows.collect(),
            has_row_labels: frame.has_row_labels,
            is_whole: sample.is_whole,
        }
    }

    fn shape(&self) -> Shape {
        let (rows, has_row_labels) = (&self.rows, self.has_row_labels);
        let width = rows.iter().map(|row| row.len()).max().unwrap_or(0);
        let is_square = width == rows.len() || (width > rows.len() && !self.is_whole);
        let is_full = is_square && rows.iter().all(|row| row.len() == width);
        let words = self.cells().filter(|cell| !cell.looks_like_value()).count();
        // A few words among many values are mistakes in a matrix.
        let has_names = words > 0 && (width == 2 || 8 * words > self.cells().count());
        let is_one_edge = self.rows.len() == 1 && width + usize::from(has_row_labels) < 4;
        let is_lettered = self.cells().all(|cell| cell.is_value() && !cell.is_number());
        let is_bits = self.cells().all(|cell| cell.is_bit() || !cell.looks_like_value());
        let is_sparse = self.sparse_rows() > 0;
        let is_mirror = |j: usize| (0..j).all(|k| rows[j][k].text == rows[k][j].text);
        let is_symmetric = is_full && (0..rows.len()).all(is_mirror);
        let has_zero_diagonal =
            (0..rows.len()).all(|j| !rows[j].get(j).is_some_and(TableCell::is_set));
        let is_mirrored = has_zero_diagonal && is_symmetric;
        let is_like_matrix = match is_full {
            true => has_zero_diagonal || is_symmetric || is_sparse,
            false => is_square && is_sparse && (has_row_labels || has_zero_diagonal),
        };
        let lacks_rows = !has_row_labels && width > 3 && 2 * self.sparse_rows() >= self.rows.len();
        let makes_edges = self.makes_edges();

        let rules = [
            (is_lettered && is_full && width > 2, Shape::Matrix),
            (width < 2 || is_one_edge || has_names, Shape::List),
            (is_lettered || (is_bits && width > 2), Shape::Matrix),
            (width == 2 && has_row_labels && is_bits, Shape::Either),
            (width == 2 && (has_row_labels || !is_full || !(is_bits || is_mirrored)), Shape::List),
            (has_row_labels && is_full, Shape::Matrix),
            (width == 3 && !has_row_labels && words > 0, Shape::Either),
            (is_square && !has_row_labels && !self.has_numbered_ends(), Shape::Matrix),
            (width == 2, Shape::Either),
            (!is_full && (is_like_matrix || (lacks_rows && !makes_edges)), Shape::Matrix),
            (!is_full, Shape::List),
            (is_like_matrix && !makes_edges, Shape::Matrix),
            (!is_like_matrix && makes_edges && width <= 4, Shape::SquareList),
        ];
        rules.into_iter().find(|(fits, _)| *fits).map_or(Shape::Either, |(_, shape)| shape)
    }

    fn cells(&self) -> impl Iterator<Item = &TableCell<'_>> {
        self.rows.iter().copied().flatten()
    }

    /// How many rows have more than one zero, as no list of neighbours does.
    fn sparse_rows(&self) -> usize {
        self.rows.iter().filter(|row| row.iter().filter(|cell| !cell.is_set()).count() > 1).count()
    }

    fn has_numbered_ends(&self) -> bool {
        self.rows.iter().all(|row| row.iter().take(2).all(TableCell::is_whole))
    }

    /// Whether the first two columns make edges, with no self loop and none twice.
    fn makes_edges(&self) -> bool {
        let mut pairs = FxHashSet::default();
        self.has_numbered_ends()
            && self.rows.iter().filter(|row| row.len() > 1).all(|row| {
                let (a, b) = (&row[0].text, &row[1].text);
                a != b && pairs.insert((a.min(b), a.max(b)))
            })
    }
}
