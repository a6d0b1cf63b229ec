//! Tables of what each client uses: a grid of accesses, or rows that name resources.

mod grid;
mod listing;

use super::cell::TableCell;
use super::headings::{heads_pairs, is_among, plain};
use super::sample::{MOST_TITLE_ROWS, Sample, TableRow, column};
use crate::Result;
use crate::read::builder::Builder;
use crate::read::resources::Resources;
use grid::AccessGrid;
use listing::Listing;

const READS: &str = "r ro rd rx read readonly reader shared lesen";
const WRITES: &str = "w wo wr rw rwx rdwr rmw write writeonly writer readwrite readandwrite \
                      writeread exclusive schreiben";
const EXPECTED: &str = "an access such as R, W, RW or x";

/// Whether the header or the shape leaves no doubt.
pub(super) fn is_evident(sample: &Sample) -> bool {
    let mut pairs = sample.rows.iter().take(MOST_TITLE_ROWS).flat_map(|row| row.cells.windows(2));
    if pairs.any(|pair| heads_pairs(&pair[0].text, &pair[1].text)) {
        return false;
    }
    match layout(sample) {
        (Some(grid), _) => grid.is_evident(),
        (None, listing) => listing.is_evident(),
    }
}

/// Rows of a client, a numbered bank and an access also make a grid, but are none.
fn layout<'a>(sample: &'a Sample<'a>) -> (Option<AccessGrid<'a>>, Listing<'a>) {
    let listing = Listing::of(sample);
    (AccessGrid::of(sample).filter(|_| !listing.rules_out_a_grid()), listing)
}

pub(super) fn read(graph: &mut Builder, sample: &Sample) -> Result<()> {
    let mut resources = Resources::default();
    match layout(sample) {
        (Some(grid), _) => grid.read(graph, &mut resources),
        (None, listing) => listing.read(graph, &mut resources),
    }?;
    resources.add_conflicts(graph, "pass --format adjlist or --format edges")
}

/// If `text` is a word for an access, whether that writes.
pub(super) fn writes(text: &str) -> Option<bool> {
    // "reads" is an access, but "rs" is not.
    let word = Some(plain(text)).filter(|word| word.len() > 4 || !word.ends_with('s'))?;
    (is_among(READS, &word) || is_among(WRITES, &word)).then(|| is_among(WRITES, &word))
}

pub(super) fn is_access_or_mark(cell: &TableCell) -> bool {
    cell.is_bit() || writes(&cell.text).is_some()
}

/// Whether most cells in a column are R, W or the like.
pub(super) fn holds_accesses(rows: &[TableRow], index: usize) -> bool {
    let cells = || column(rows, index).filter(|cell| !cell.is_bit()).take(200);
    2 * cells().filter(|cell| writes(&cell.text).is_some()).count() > cells().count()
}
