//! Where an edge list starts, and which of its columns hold the names.

use super::cell::Cell;
use super::dialect::{Dialect, Separator};
use super::rows::comment_text;
use super::sample::{MOST_TITLE_ROWS, Row, Sample, margin};
use crate::Result;
use crate::graph::read::builder::{Builder, is_integer};
use crate::graph::read::source::cited;

const SOURCES: [&str; 5] = ["source", "from", "src", "origin", "sources"];
const TARGETS: [&str; 6] = ["target", "to", "dst", "dest", "destination", "targets"];
/// Words that say only that a column holds nodes, as in `FromNodeId` or `client_a`.
const FILLERS: [&str; 7] = ["node", "vertex", "client", "name", "id", "label", "index"];
const NEIGHBOURS: [&str; 3] = ["neighbo", "conflict", "adjacen"];
/// Pairs that may as well be headings as names.
const DOUBTFUL: [[&str; 2]; 9] = [
    ["u", "v"],
    ["first", "second"],
    ["left", "right"],
    ["head", "tail"],
    ["tail", "head"],
    ["start", "end"],
    ["parent", "child"],
    ["master", "slave"],
    ["initiator", "target"],
];

pub(super) struct Layout<'a> {
    /// The offset of the first row of names.
    pub start: usize,
    /// How many rows of the sample are above it.
    pub skipped: usize,
    /// The columns of an edge's two ends.
    pub ends: [usize; 2],
    /// A heading for each column, or none.
    pub header: Vec<Cell<'a>>,
    /// Whether the header says which columns are the ends.
    pub names_the_ends: bool,
}

/// A heading in lower case, without its punctuation.
pub(super) fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).take(40).flat_map(char::to_lowercase).collect()
}

pub(super) fn speaks_of_neighbours(heading: &Cell) -> bool {
    NEIGHBOURS.iter().any(|word| plain(&heading.text).contains(word))
}

fn without_fillers(heading: &str) -> String {
    FILLERS.iter().fold(plain(heading), |rest, filler| rest.replace(filler, ""))
}

/// The source and target columns, if the headings name them.
fn named_ends(header: &[Cell]) -> Option<[usize; 2]> {
    let column = |words: &[&str]| {
        let by = |reduce: fn(&str) -> String| {
            words.iter().find_map(|word| header.iter().position(|c| reduce(&c.text) == *word))
        };
        by(plain).or_else(|| by(without_fillers))
    };
    let (from, to) = (column(&SOURCES)?, column(&TARGETS)?);
    Some([from, to])
}

/// The columns of headings such as `node1`, `node2` or `client_a`, `client_b`.
fn paired_ends(header: &[Cell]) -> Option<[usize; 2]> {
    let column = |suffixes: [&str; 2]| {
        let has_filler = |cell: &Cell| without_fillers(&cell.text) != plain(&cell.text);
        header.iter().position(|c| has_filler(c) && suffixes.contains(&&*without_fillers(&c.text)))
    };
    Some([column(["1", "a"])?, column(["2", "b"])?])
}

fn holds(rows: &[Row], columns: [usize; 2], name: &str) -> bool {
    rows.iter().any(|row| columns.iter().any(|&column| row.text(column) == name))
}

impl<'a> Layout<'a> {
    /// The layout if a row says `source` and `target`, or the like.
    pub fn named(sample: &Sample<'a>) -> Option<Self> {
        let rows = &sample.rows;
        (0..rows.len().min(MOST_TITLE_ROWS)).find_map(|index| {
            let (above, row, below) = (&rows[..index], &rows[index], &rows[index + 1..]);
            let ends = named_ends(&row.cells)?;
            let widest = below.iter().map(|row| row.cells.len()).max();
            let is_prose = sample.dialect.separator == Separator::Spaces
                && ends != [0, 1]
                && widest != Some(row.cells.len());
            // Among other edges, this is an edge between two nodes that happen to have these names.
            let is_edge = |row: &Row| {
                row.filled().count() > 1
                    && row.filled().take(2).any(|cell| holds(&rows[index..], ends, &cell.text))
            };
            let is_title = |row: &Row| sample.source.text()[row.end..].starts_with('\n');
            let is_data = above.iter().any(is_edge) && !above.last().is_some_and(is_title);
            (!is_prose && !is_data).then(|| Self::below(sample, index, ends, true))
        })
    }

    pub fn of(sample: &Sample<'a>, graph: &mut Builder) -> Result<Self> {
        let layout = match Self::named(sample) {
            Some(layout) => layout,
            None => match Self::inferred(sample, graph)? {
                Some(layout) => layout,
                None => return Ok(Self::headless(sample, graph)),
            },
        }
        .with_row_names(sample);

        let (title, header) = sample.rows.split_at(layout.skipped - 1);
        let [from, to] = layout.ends.map(|end| cited(&layout.header[end].text));
        let line = sample.source.line_of(header[0].at);
        graph.note(format!("line {line} is a header; the names are under {from} and {to}"));
        if let Some(row) = title.last() {
            graph.note("skipped the title above the header");
            if row.end == header[0].at && row.filled().count() == header[0].filled().count() {
                graph.warn_at(row.at, "skipped as a title; if it is an edge, move the header up");
            }
        }
        Ok(layout)
    }

    fn below(sample: &Sample<'a>, index: usize, ends: [usize; 2], names_the_ends: bool) -> Self {
        let row = &sample.rows[index];
        Self { start: row.end, skipped: index + 1, ends, header: row.cells.clone(), names_the_ends }
    }

    /// R writes a quoted number before each row, and no heading above it.
    fn with_row_names(mut self, sample: &Sample<'a>) -> Self {
        let is_named = |row: &Row| {
            row.cells.len() == self.header.len() + 1
                && row.cells[0].quoted
                && is_integer(row.text(0))
        };
        let rows = &sample.rows[self.skipped..];
        let is_quoted_otherwise = |row: &Row| row.cells[1].quoted == row.cells[2].quoted;
        if rows.first().is_some_and(|row| row.text(0) == "1")
            && rows.iter().all(|row| is_named(row) && is_quoted_otherwise(row))
            && !rows.iter().all(|row| row.cells.iter().all(|cell| cell.quoted && cell.is_number()))
        {
            self.header.insert(0, Cell { text: "".into(), at: 0, quoted: false });
            self.ends = self.ends.map(|end| end + 1);
        }
        self
    }

    /// The layout if a row of other words differs from those below it as only a header does.
    fn inferred(sample: &Sample<'a>, graph: &mut Builder) -> Result<Option<Self>> {
        let rows = &sample.rows;
        let first = rows.iter().take(MOST_TITLE_ROWS).position(|row| row.filled().count() > 1);
        let Some(first) = first else { return Ok(None) };
        // Above rows of integers the header is the last row of words, whatever the title holds.
        let has_words = |row: &Row| row.filled().take(2).any(|cell| !cell.is_number());
        let is_set_off = |row: &Row| sample.source.text()[row.end..].starts_with('\n');
        let last = rows.iter().rposition(has_words).filter(|&last| {
            (first..MOST_TITLE_ROWS).contains(&last) && rows[..last].last().is_some_and(is_set_off)
        });
        let index = last.filter(|&last| rows[last].filled().count() > 1).unwrap_or(first);

        let (row, below) = (&rows[index], &rows[index + 1..]);
        let left = margin(&rows[index..]);
        let paired = paired_ends(&row.cells);
        let ends = paired.unwrap_or([left, left + 1]);
        let is_new = |end: usize| !holds(below, ends, row.text(end));
        if below.is_empty() || row.filled().any(Cell::is_number) || !ends.into_iter().all(is_new) {
            return Ok(None);
        }
        let is_numeric = |column: usize| {
            let mut cells = below.iter().filter_map(|row| row.cells.get(column)).peekable();
            cells.peek().is_some() && cells.all(|cell| cell.is_empty() || cell.is_number())
        };
        let heads_numbers = (left..row.cells.len()).filter(|&column| is_numeric(column));
        let by_type = match heads_numbers.collect::<Vec<_>>()[..] {
            [] => false,
            [.., last] => last > left + 1 || (is_numeric(left) && is_numeric(left + 1)),
        };
        let is_generic = |end: usize| {
            let (heading, rest) = (plain(row.text(end)), without_fillers(row.text(end)));
            let stem =
                heading.strip_suffix(&rest).filter(|stem| !stem.is_empty()).unwrap_or(&heading);
            let has_kin =
                |row: &Row| ends.iter().any(|&end| plain(row.text(end)).starts_with(stem));
            let is_vague = row.cells.get(end).is_some_and(speaks_of_neighbours)
                || (!heading.is_empty() && (rest.is_empty() || paired.is_some()));
            is_vague && !below.iter().any(has_kin)
        };
        let by_words = ends.into_iter().all(is_generic);
        if !by_type && !by_words && !(row.text(left).is_empty() && is_numeric(left)) {
            return Ok(None);
        }

        let first_heading = plain(row.text(left));
        let is_counter =
            ["", "id", "index", "no", "nr", "edge", "edgeid"].contains(&&*first_heading);
        if paired.is_none() && is_counter && row.cells.len() > left + 2 {
            let cause = "the first column may only number the rows; \
                         head the two columns of names \"source\" and \"target\"";
            return Err(sample.source.error_at(row.at, cause));
        }
        let is_digit_pair = paired.is_some() && row.text(ends[0]).ends_with('1');
        if (!by_type && is_digit_pair) || (index > 0 && !by_type) {
            graph
                .warn_at(row.at, "read as a header; head the columns source and target to be sure");
        }
        Ok(Some(Self::below(sample, index, ends, paired.is_some())))
    }

    fn headless(sample: &Sample<'a>, graph: &mut Builder) -> Self {
        let (left, start) = (margin(&sample.rows), sample.dialect.start);
        let ends = [left, left + 1];
        let layout = Self { start, skipped: 0, ends, header: Vec::new(), names_the_ends: false };
        let Some((first, below)) = sample.rows.split_first() else { return layout };
        if let Some((header, ends)) = in_a_comment(sample) {
            let line = sample.source.line_of(header[ends[0]].at);
            graph.note(format!("the comment on line {line} is a header"));
            return Self { ends, header, names_the_ends: true, ..layout };
        }
        let names = ends.map(|end| first.text(end));
        if DOUBTFUL.iter().any(|pair| *pair == names.map(plain))
            && !below.is_empty()
            && !names.iter().any(|name| holds(below, ends, name))
        {
            graph.warn_at(first.at, "read as an edge; if it is a header, put # before it");
        }
        layout
    }
}

/// A comment above the first row that has a heading for each column, and names the ends.
fn in_a_comment<'a>(sample: &Sample<'a>) -> Option<(Vec<Cell<'a>>, [usize; 2])> {
    let source = sample.source;
    let width = sample.rows.iter().map(|row| row.cells.len()).max()?;
    let lines = source.text()[..sample.rows[0].at].lines().rev().take(MOST_TITLE_ROWS);
    let mut comments = lines.filter_map(|line| comment_text(line.trim_start()));
    comments.find_map(|comment| {
        // "# Columns: source target"
        let comment = comment.split_once(": ").map_or(comment, |(_, headings)| headings);
        [sample.dialect.separator, Separator::Spaces].into_iter().find_map(|separator| {
            let dialect = Dialect { separator, ..sample.dialect };
            let mut header = Vec::new();
            let mut rows = super::rows::Rows::new(source, dialect, source.offset_of(comment));
            rows.read_line(&mut header).ok()?;
            let ends = named_ends(&header).filter(|_| header.len() == width)?;
            Some((header, ends))
        })
    })
}
