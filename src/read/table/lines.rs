//! The rows of a list, with the habits of people and other languages undone.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::adjlist::colons_from;
use super::cell::TableCell;
use super::dialect::Separator;
use super::header::Header;
use super::headings::is_total;
use super::rows::Rows;
use super::sample::{Sample, without_empty_end};
use crate::Result;
use crate::graph::MAX_NODES;
use crate::read::builder::{Builder, is_integer};
use crate::text::names::cited;

const ARROWS: [&str; 12] = ["--", "->", "<-", "<->", "-->", "<-->", "=>", "-", "–", "—", "→", "↔"];
const MARKS: [char; 3] = ['\t', ';', ','];

pub(super) struct Lines<'a, 'b> {
    sample: &'b Sample<'a>,
    rows: Rows<'a>,
    header: &'b Header<'a>,
    /// Whether a colon ends each row's first name.
    has_colons: bool,
    /// Gathered when the first stray line needs it.
    evidence: Option<Evidence<'a>>,
    /// The first stray line that had two readings, and the one that was taken.
    doubt: Option<(usize, String)>,
}

/// What the rest of the file says about a stray line: one that lacks the file's separator but has
/// another, and so is either an edge or one name.
#[derive(Default)]
struct Evidence<'a> {
    names: FxHashSet<Cow<'a, str>>,
    /// The separators that stand inside those names.
    in_names: FxHashSet<char>,
    /// Whether some stray line is plainly an edge.
    mixes_separators: bool,
}

impl<'a, 'b> Lines<'a, 'b> {
    pub fn new(sample: &'b Sample<'a>, header: &'b Header<'a>) -> Self {
        let rows = sample.reader(header.start);
        Self { sample, rows, header, has_colons: false, evidence: None, doubt: None }
    }

    /// For a format whose rows may read `name: others`, below a title.
    pub fn with_colons(
        sample: &'b Sample<'a>,
        header: &'b Header<'a>,
        graph: &mut Builder,
    ) -> Self {
        let Some(title) = colons_from(sample) else { return Self::new(sample, header) };
        let first = &sample.rows[title.max(header.skipped).min(sample.rows.len() - 1)];
        if title > header.skipped && !sample.follows_a_blank(first) {
            graph.warn_at(sample.rows[title - 1].at, "skipped as a title, since it has no colon");
        }
        let rows = sample.reader(first.at.max(header.start));
        Self { rows, has_colons: true, ..Self::new(sample, header) }
    }

    /// Replaces `cells` with the next row that is not empty, and says whether there was one.
    pub fn next(&mut self, cells: &mut Vec<TableCell<'a>>) -> Result<bool> {
        while self.rows.next(cells)?.is_some() {
            if let Some(separator) = stray_separator(self.sample, cells) {
                self.settle(cells, separator)?;
            }
            // Between spaces, an empty cell was written as "" to keep the columns in place.
            let filled = without_empty_end(cells).len();
            if filled == 0 || !self.sample.is_spaced() || self.header.cells.len() < 3 {
                cells.truncate(filled);
            }
            if cells.len() > 2 && is_arrow(&cells[1]) && self.is_spaced(cells) {
                cells.remove(1);
                if let Some(arrow) = cells.get(2).filter(|cell| is_arrow(cell)) {
                    let cause = "a chain of edges; write one a line, or use the DOT language";
                    return Err(self.sample.source.error_at(arrow.at, cause));
                }
            }
            // Files that were joined end to end repeat their header.
            let is_header =
                cells.iter().map(|c| &c.text).eq(self.header.cells.iter().map(|c| &c.text));
            if cells.is_empty() || (is_header && self.header.skipped > 0) {
                continue;
            }
            if self.has_colons {
                split_at_colon(cells);
                if let Some(cell) = cells[1..].iter().find(|c| !c.quoted && c.text.starts_with('['))
                {
                    return Err(self
                        .sample
                        .source
                        .error_at(cell.at, "write the list without brackets"));
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn is_spaced(&self, cells: &[TableCell]) -> bool {
        self.sample.source.text()[..cells[1].at].ends_with(char::is_whitespace)
    }

    /// Tells of the lines that could have been read in another way.
    pub fn finish(self, graph: &mut Builder) {
        if let Some((at, reading)) = self.doubt {
            let separator = self.sample.dialect.separator;
            graph.warn_at(at, format!("other lines are split by {separator}; {reading}"));
        }
        if let Some(at) = self.rows.doubtful_comment {
            graph.warn_at(
                at,
                "the # was read as the start of a comment; if it is not, quote the name",
            );
        }
    }

    fn settle(&mut self, cells: &mut Vec<TableCell<'a>>, separator: char) -> Result<()> {
        let evidence = match &mut self.evidence {
            Some(evidence) => evidence,
            none => none.insert(Evidence::gather(self.sample, self.header.start)?),
        };
        let (line, source) = (&cells[0], self.sample.source);
        let text = &source.text()[line.at..][..line.text.len()];
        if evidence.names.contains(text) {
            return Ok(());
        }
        let known = parts(text, separator).take(2).filter(|p| evidence.names.contains(*p)).count();
        if known < 2 && evidence.in_names.contains(&separator) {
            let reading = || format!("{} was read as one name", cited(text));
            self.doubt.get_or_insert_with(|| (line.at, reading()));
            return Ok(());
        }
        if known == 0 && !evidence.mixes_separators {
            let cause = format!(
                "other lines are split by {}; use them here too, quote this if it is one name, \
                 or put # before it if it is a title",
                self.sample.dialect.separator
            );
            return Err(source.error_at(line.at, cause));
        }
        // Tabs and spaces look alike in an editor, so they mix without meaning anything.
        let are_blanks =
            separator == ' ' && self.sample.dialect.separator == Separator::Mark(b'\t');
        if known == 0 || (known == 1 && !are_blanks) {
            let reading =
                || format!("{} was read as an edge; quote it if it is a name", cited(text));
            self.doubt.get_or_insert_with(|| (line.at, reading()));
        }
        let cell = |part: &'a str| TableCell::new(part, source.offset_of(part));
        *cells = parts(text, separator).take(MAX_NODES + 2).map(cell).collect();
        Ok(())
    }
}

impl<'a> Evidence<'a> {
    fn gather(sample: &Sample<'a>, start: usize) -> Result<Self> {
        let (mut evidence, mut words) = (Self::default(), FxHashSet::default());
        let (mut rows, mut cells) = (sample.reader(start), Vec::new());
        while rows.next(&mut cells)?.is_some() && evidence.names.len() + words.len() < 3 * MAX_NODES
        {
            if let Some(separator) = stray_separator(sample, &cells) {
                let line = &sample.source.text()[cells[0].at..][..cells[0].text.len()];
                words.extend(parts(line, separator).take(2));
                evidence.mixes_separators |= separator != ' ' || parts(line, ' ').all(is_integer);
            } else {
                evidence.names.extend(cells.drain(..).take(2).map(|cell| cell.text));
            }
        }
        evidence.mixes_separators |= words.iter().any(|word| evidence.names.contains(*word));
        let is_in_a_name = |c: &char| evidence.names.iter().any(|name| name.contains(*c));
        evidence.in_names = MARKS.into_iter().chain([' ']).filter(is_in_a_name).collect();
        Ok(evidence)
    }
}

fn stray_separator(sample: &Sample, cells: &[TableCell]) -> Option<char> {
    match (cells, sample.dialect.separator) {
        // In "cpu: dma", the colon splits the line.
        ([cell], Separator::Mark(_)) if !cell.quoted && !cell.text.contains(": ") => {
            MARKS.into_iter().chain([' ']).find(|&mark| cell.text.contains(mark))
        }
        _ => None,
    }
}

fn parts(line: &str, separator: char) -> impl Iterator<Item = &str> {
    line.split(separator).map(str::trim).filter(|part| !part.is_empty())
}

fn split_at_colon(cells: &mut Vec<TableCell>) {
    let first = cells[0].clone();
    let parts = first.text.split_once(": ").or_else(|| Some((first.text.strip_suffix(':')?, "")));
    if cells.get(1).is_some_and(|cell| cell.text == ":") {
        cells.remove(1);
    } else if let Some((name, rest)) = parts.filter(|_| !first.quoted) {
        cells[0].text = name.trim_end().to_owned().into();
        let rest =
            TableCell::new(rest.trim_start().to_owned(), first.at + first.text.len() - rest.len());
        cells.splice(1..1, (!rest.is_empty()).then_some(rest));
    }
}

fn is_arrow(cell: &TableCell) -> bool {
    !cell.quoted && ARROWS.contains(&&*cell.text)
}

/// The node that `cell` names.
pub(super) fn node(graph: &mut Builder, sample: &Sample, cell: &TableCell) -> Result<usize> {
    match graph.find(&cell.text) {
        Some(node) => Ok(node),
        None => check_name(sample, cell, false).and_then(|()| graph.node(&cell.text, cell.at)),
    }
}

/// Refuses a name that looks like syntax that was misread, or like a list unless it `may_list`.
pub(super) fn check_name(sample: &Sample, cell: &TableCell, may_list: bool) -> Result<()> {
    let name = &*cell.text;
    let separator = sample.dialect.separator;
    let splits = match separator {
        Separator::Spaces if !name.starts_with(['(', '[']) => name.contains([',', ';']),
        _ => sample.dialect.rival.is_some_and(|rival| name.contains(rival)),
    };
    let is_syntax = is_arrow(cell)
        || ["}", "=", "[", "]", ":", "|"].contains(&name)
        || name.starts_with('{')
        || name.ends_with('{')
        || name.contains("->")
        || name.contains(" -- ");
    let cause = if cell.quoted {
        return Ok(());
    } else if splits && !may_list {
        format!(
            "the lines were split by {separator}, but {} could be split further; \
             quote it, or name the separator in a first line such as sep=,",
            cited(name)
        )
    } else if is_syntax {
        format!("expected a name, not {}; quote it if it is one", cited(name))
    } else {
        return Ok(());
    };
    Err(sample.source.error_at(cell.at, cause))
}

/// For each node, how many rows it starts, and how many list it.
#[derive(Default)]
pub(super) struct Sides(Vec<[u32; 2]>);

impl Sides {
    pub fn add(&mut self, first: usize, others: &[usize]) {
        let last = others.iter().fold(first, |last, &node| last.max(node));
        self.0.resize(self.0.len().max(last + 1), [0; 2]);
        self.0[first][0] += 1;
        others.iter().for_each(|&node| self.0[node][1] += 1);
    }

    pub fn repeats_a_row(&self) -> bool {
        self.0.iter().any(|&[starts, _]| starts > 1)
    }

    /// How many nodes are listed, and how many of those start no row.
    pub fn listed_and_lineless(&self) -> (usize, usize) {
        let listed = self.0.iter().filter(|counts| counts[1] > 0);
        (listed.clone().count(), listed.filter(|counts| counts[0] == 0).count())
    }

    /// Two rows that list one resource conflict, and two that list one neighbour do not. So this
    /// warns of a name that starts no row, and is listed by at least `users`.
    pub fn warn_of_resource(&self, graph: &mut Builder, users: u32) {
        if let Some(node) = self.0.iter().position(|counts| counts[0] == 0 && counts[1] >= users) {
            graph.warn(format!(
                "{} starts no line, but was read as a client; if it is a resource, pass \
                 --format uses, and otherwise --format edges or --format adjlist",
                cited(graph.name(node))
            ));
        }
    }
}

/// Warns of the first name that suggests a misread file.
pub(super) fn warn_of_odd_names(graph: &mut Builder) {
    let oddity = |name: &str| {
        let mut parts = name.split([' ', '\t', '\n', ',', ';', '|', ':']).filter(|p| !p.is_empty());
        let is_node = |part: &str| part != name && graph.find(part).is_some();
        if parts.clone().nth(1).is_some() && parts.all(is_node) {
            Some("is one node, though it reads as a list of others")
        } else if name.contains('\n') {
            Some("runs over more than one line; is a quote missing?")
        } else if name.contains('\x1b') {
            Some("holds a terminal's colour codes")
        } else if is_total(name) && name != "sum" {
            Some("is a node; if its row only adds up the others, remove it")
        } else if name.eq_ignore_ascii_case("all") || name == "*" {
            Some("is one node; if it stands for all the others, list them")
        } else {
            ["NA", "N/A", "NaN", "nan", "NULL", "null", "None", "none"]
                .contains(&name)
                .then_some("is a node; leave the cell empty for a node without conflicts")
        }
    };
    let odd = graph.names().find_map(|name| Some(format!("{} {}", cited(name), oddity(name)?)));
    if let Some(warning) = odd {
        graph.warn(warning);
    }
}
