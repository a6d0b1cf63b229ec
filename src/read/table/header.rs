//! Where an edge list starts, and which of its columns hold the names.

use super::cell::Cell;
use super::dialect::{Dialect, Separator};
use super::headings::{self, named_ends, plain};
use super::rows::{Rows, comment_text};
use super::sample::{MOST_TITLE_ROWS, Row, Sample, margin};
use crate::Result;
use crate::read::builder::{Builder, is_integer};
use crate::text::names::cited;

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

/// Whether `name` stands in one of `columns` of any of `rows`.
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
            let is_title = |row: &Row| sample.is_set_off(row);
            let is_data = above.iter().any(is_edge) && !above.last().is_some_and(is_title);
            (!is_prose && !is_data).then(|| Self::below(sample, index, ends, true))
        })
    }

    pub fn of(sample: &Sample<'a>, graph: &mut Builder) -> Result<Self> {
        if let [first, _, ..] = &sample.rows[..]
            && headings::pair_clients_with_resources(&first.cells[..first.cells.len().min(2)])
        {
            let warning = "if these rows say what each client uses, they are not its conflicts; \
                           list clients and resources in a TOML file";
            graph.warn_at(first.at, warning);
        }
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
        if !title.is_empty() {
            graph.note("skipped the title above the header");
        }
        let width = header[0].filled().count();
        let mut like_edges = title.iter().filter(|row| row.filled().count() == width);
        if let Some(row) = like_edges.next()
            && (row.end == header[0].at || !layout.names_the_ends || like_edges.next().is_some())
        {
            graph.warn_at(row.at, "skipped as a title; if it is an edge, move the header above it");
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
        let Some(index) = candidate(sample) else { return Ok(None) };
        let (above, [row, below @ ..]) = sample.rows.split_at(index) else { return Ok(None) };
        let left = margin(&sample.rows[index..]);
        let likely = headings::likely_ends(&row.cells);
        let ends = likely.unwrap_or([left, left + 1]);
        let pair: Vec<Cell> = ends.iter().filter_map(|&end| row.cells.get(end).cloned()).collect();
        let recurs = |cell: &Cell| {
            !cell.is_empty() && (holds(above, ends, &cell.text) || holds(below, ends, &cell.text))
        };
        if below.is_empty() || row.filled().any(Cell::is_number) || pair.iter().any(recurs) {
            return Ok(None);
        }

        let is_numeric = |column: &usize| {
            let cells = below.iter().filter_map(|row| row.cells.get(*column));
            let mut cells = cells.filter(|cell| !cell.is_empty()).peekable();
            cells.peek().is_some() && cells.all(Cell::is_number)
        };
        let others = (left..row.cells.len()).filter(|column| !ends.contains(column));
        let above_numbers: Vec<_> = others.filter(is_numeric).map(|c| &row.cells[c]).collect();
        let heads_a_list = |a, b| headings::speaks_of_nodes(a) && headings::speaks_of_neighbours(b);
        let is_sure = ends.iter().all(is_numeric)
            || above_numbers
                .iter()
                .any(|cell| headings::is_weight(cell) || headings::is_counter(cell))
            || (headings::is_counter(&row.cells[left])
                && is_numeric(&left)
                && row.cells.len() > left + 2)
            || matches!(&pair[..], [a, b] if heads_a_list(a, b));
        let is_likely = !above_numbers.is_empty()
            || lone_stem(&pair, below, ends).is_some_and(|stem| headings::is_filler(&stem));
        if !is_sure && !is_likely {
            return Ok(None);
        }
        if !is_sure {
            graph.warn_at(
                row.at,
                "read as a header; to be sure, write source and target above the names",
            );
        }
        let is_no_name =
            headings::is_counter(&row.cells[left]) || headings::is_weight(&row.cells[left]);
        if likely.is_none() && is_no_name && row.cells.len() > left + 2 {
            let cause = "the first column may only number the rows, or weigh them; \
                         write source and target above the names";
            return Err(sample.source.error_at(row.at, cause));
        }
        Ok(Some(Self::below(sample, index, ends, likely.is_some())))
    }

    fn headless(sample: &Sample<'a>, graph: &mut Builder) -> Self {
        let (left, start) = (margin(&sample.rows), sample.dialect.start);
        let ends = [left, left + 1];
        let layout = Self { start, skipped: 0, ends, header: Vec::new(), names_the_ends: false };
        if let Some((header, ends)) = in_a_comment(sample) {
            let line = sample.source.line_of(header[ends[0]].at);
            graph.note(format!("the comment on line {line} is a header"));
            return Self { ends, header, names_the_ends: true, ..layout };
        }
        graph.note("there is no header");
        if starts_oddly(sample, ends) {
            let warning = "read as names; if it is a header or a title, put # before it";
            graph.warn_at(sample.rows[0].at, warning);
        }
        layout
    }
}

/// The only row that could be a header: the first of several cells, or else the last of words, if
/// a blank line parts it from a title and numbers follow.
fn candidate(sample: &Sample) -> Option<usize> {
    let rows = &sample.rows;
    let is_wide = |row: &Row| row.filled().count() > 1;
    let has_words = |row: &Row| row.filled().take(2).any(|cell| !cell.is_number());
    let last_words = rows.iter().rposition(has_words).filter(|&last| {
        (1..rows.len().min(MOST_TITLE_ROWS + 1) - 1).contains(&last)
            && is_wide(&rows[last])
            && sample.is_set_off(&rows[last - 1])
    });
    last_words.or_else(|| rows.iter().take(MOST_TITLE_ROWS).position(is_wide))
}

/// The stem of a pair such as `node1`, `node2`, unless a name below, such as `node3`, has it too.
fn lone_stem(pair: &[Cell], below: &[Row], ends: [usize; 2]) -> Option<String> {
    let mut names = below.iter().flat_map(|row| ends.map(|end| plain(row.text(end))));
    headings::common_stem(pair).filter(|stem| !names.any(|name| name.starts_with(stem)))
}

/// Whether the first row's names are never used again, and look unlike the others.
fn starts_oddly(sample: &Sample, ends: [usize; 2]) -> bool {
    let [first, below @ ..] = &sample.rows[..] else { return false };
    let names = &first.from(ends[0])[..first.from(ends[0]).len().min(2)];
    if below.is_empty() || names.iter().any(|name| holds(below, ends, &name.text)) {
        return false;
    }
    let is_capitalised = |row: &Row| row.text(ends[0]).starts_with(char::is_uppercase);
    (is_capitalised(first) && !below.iter().any(is_capitalised))
        || (names.len() == 1 && sample.is_set_off(first) && !names[0].is_number())
        || (names.len() == 2 && headings::could_head(names))
        || lone_stem(names, below, ends).is_some()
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
            let mut rows = Rows::new(source, dialect, source.offset_of(comment));
            rows.read_line(&mut header).ok()?;
            let ends = named_ends(&header).filter(|_| header.len() == width)?;
            Some((header, ends))
        })
    })
}
