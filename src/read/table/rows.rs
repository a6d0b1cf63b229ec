//! A table's rows, one at a time.
//!
//! The `csv` crate does not fit: it knows no runs of spaces or trailing comments, accepts a quote
//! that is never closed, and does not say where a cell is.

use std::borrow::Cow;

use super::cell::TableCell;
use super::columns::ColumnOrder;
use super::comments::{comment_text, is_remark};
use super::dialect::{Dialect, Separator};
use crate::Result;
use crate::graph::MAX_NODES;
use crate::read::source::Source;

/// Room for a cell for each node, and for labels and margins.
const MOST_CELLS: usize = MAX_NODES + 16;
const TOO_WIDE: &str = "this line has more cells than the limit of 100,000 nodes";

/// How far a bracket or a single quote may be from its partner.
const LONGEST_GROUP: usize = 200;

pub(super) struct Rows<'a> {
    source: &'a Source,
    dialect: Dialect,
    order: Option<&'a ColumnOrder>,
    rest: &'a str,
    /// The first `#` that was taken for a comment though it might have been part of a name.
    pub doubtful_comment: Option<usize>,
}

impl<'a> Rows<'a> {
    /// The rows from the offset `start` on.
    pub fn new(
        source: &'a Source,
        dialect: Dialect,
        order: Option<&'a ColumnOrder>,
        start: usize,
    ) -> Self {
        Self { source, dialect, order, rest: &source.text()[start..], doubtful_comment: None }
    }

    pub fn offset(&self) -> usize {
        self.source.offset_of(self.rest)
    }

    /// Replaces `cells` with the next row, and returns its offset. Blank lines and comments are no
    /// rows, but a line of empty cells is.
    pub fn next(&mut self, cells: &mut Vec<TableCell<'a>>) -> Result<Option<usize>> {
        cells.clear();
        while !self.rest.is_empty() {
            self.rest = self.rest.trim_start_matches('\n');
            let at = self.offset();
            let line = self.rest.trim_start_matches([' ', '\t']);
            if comment_text(line).is_none() && !self.is_rule(line) {
                self.read_line(cells)?;
            }
            self.rest = &self.rest[self.rest.find('\n').map_or(self.rest.len(), |end| end + 1)..];
            if cells.len() > 1 || cells.iter().any(|cell| !cell.is_empty()) {
                self.order.inspect(|order| order.apply(cells, at));
                return Ok(Some(at));
            }
            cells.clear();
        }
        Ok(None)
    }

    /// Whether the line that starts `text` only draws a rule, as under a Markdown header.
    fn is_rule(&self, text: &str) -> bool {
        let length = text.bytes().take_while(|byte| b"-=+|: \t".contains(byte)).count();
        let (line, after) = text.split_at(length);
        length > 2
            && (after.is_empty() || after.starts_with('\n'))
            && (line.contains("---") || line.contains("===") || line.contains("-|"))
    }

    /// Appends the cells up to the end of the line, or up to a comment.
    pub fn read_line(&mut self, cells: &mut Vec<TableCell<'a>>) -> Result<()> {
        loop {
            if cells.len() == MOST_CELLS {
                return Err(self.source.error_at(self.offset(), TOO_WIDE));
            }
            let padded = self.rest.starts_with(|c| self.is_padding(c));
            self.skip_padding();
            if let Separator::Mark(mark) = self.dialect.separator {
                let commented = padded && is_remark(self.rest);
                cells.push(if commented { self.take(0) } else { self.cell()? });
                match self.rest.strip_prefix(mark) {
                    Some(rest) => self.rest = rest,
                    None => return Ok(()),
                }
            } else if self.at_line_end() || self.rest.starts_with('#') || is_remark(self.rest) {
                let is_numbered = self.rest.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
                let lacks_names =
                    cells.len() == 1 || cells.first().is_some_and(|c| c.text.ends_with(':'));
                if lacks_names && self.rest.starts_with('#') && is_numbered {
                    self.doubtful_comment.get_or_insert(self.offset());
                }
                return Ok(());
            } else if self.rest.starts_with('{') && cells.len() > 1 {
                // NetworkX ends the line with the edge's attributes.
                return Ok(());
            } else {
                cells.push(self.cell()?);
            }
        }
    }

    fn at_line_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('\n')
    }

    fn is_padding(&self, c: char) -> bool {
        match self.dialect.separator {
            Separator::Mark(mark) => c.is_whitespace() && c != '\n' && c != mark,
            _ => (c.is_whitespace() && c != '\n') || c == ',' || c == ';',
        }
    }

    fn skip_padding(&mut self) {
        self.rest = self.rest.trim_start_matches(|c| self.is_padding(c));
    }

    fn take(&mut self, length: usize) -> TableCell<'a> {
        let (at, (text, rest)) = (self.offset(), self.rest.split_at(length));
        self.rest = rest;
        TableCell::new(text.trim_end(), at)
    }

    fn cell(&mut self) -> Result<TableCell<'a>> {
        let first = self.rest.chars().next().unwrap_or('\n');
        if first == '"' {
            return self.quoted();
        }
        let group = group_length(self.rest).unwrap_or(0);
        if group > 0 && !"([{".contains(first) && self.ends_cell(&self.rest[group..]) {
            let whole = self.take(group);
            let mut inside = self.source.text()[whole.at..][..group].chars();
            inside.next();
            inside.next_back();
            self.skip_padding();
            return Ok(TableCell { text: inside.as_str().into(), quoted: true, ..whole });
        }
        let length = match self.dialect.separator {
            Separator::None => first.len_utf8(),
            Separator::Spaces => {
                let rest = &self.rest[group..];
                let length = group + rest.find(char::is_whitespace).unwrap_or(rest.len());
                self.rest[..length].trim_end_matches([',', ';']).len()
            }
            Separator::Mark(mark) => self.length_until(mark, group),
        };
        let mut cell = self.take(length);
        if self.at_line_end() && cell.text.ends_with(';') {
            cell.text = cell.text.trim_end_matches([';', ' ']).to_owned().into();
        }
        Ok(cell)
    }

    /// The length of an unquoted cell, which ends at `mark`, at a comment or with its line.
    fn length_until(&mut self, mark: char, start: usize) -> usize {
        let bytes = self.rest.as_bytes();
        let mut hash = None;
        for index in start..=bytes.len() {
            match bytes.get(index) {
                Some(&byte) if char::from(byte) == mark => return index,
                Some(b'#' | b'/') if index > 0 && b" \t".contains(&bytes[index - 1]) => {
                    if is_remark(&self.rest[index..]) {
                        return index;
                    }
                    let is_word = bytes.get(index + 1).is_some_and(|next| !next.is_ascii_digit());
                    if bytes[index] == b'#' && is_word && !self.dialect.hash_in_names {
                        hash.get_or_insert(index);
                    }
                }
                Some(b'\n') | None => {
                    self.doubtful_comment =
                        self.doubtful_comment.or(hash.map(|i| self.offset() + i));
                    return hash.unwrap_or(index);
                }
                Some(_) => {}
            }
        }
        bytes.len()
    }

    /// Whether a cell may end just before `text`.
    fn ends_cell(&self, text: &str) -> bool {
        match self.dialect.separator {
            Separator::Mark(mark) => {
                let next = text.trim_start_matches(|c| self.is_padding(c));
                next.is_empty()
                    || next.starts_with([mark, '\n', '#'])
                    || next.starts_with(";\n")
                    || is_remark(next)
            }
            _ => text.chars().next().is_none_or(|c| c.is_whitespace() || ",;:".contains(c)),
        }
    }

    /// A cell in double quotes, which may hold anything. A quote inside is doubled.
    fn quoted(&mut self) -> Result<TableCell<'a>> {
        let (at, mut text) = (self.offset(), Cow::from(""));
        loop {
            let unclosed = || self.source.error_at(at, "this quote is never closed");
            let (part, rest) = self.rest[1..].split_once('"').ok_or_else(unclosed)?;
            (text, self.rest) = (text + part, rest);
            if !rest.starts_with('"') {
                break;
            }
            text += "\"";
        }
        if !self.ends_cell(self.rest) {
            let (at, cause) = match text.contains('\n') {
                true => (at, "this quote is not closed on its line"),
                false => {
                    (self.offset(), "text after a closing quote; write a quote in a name twice")
                }
            };
            return Err(self.source.error_at(at, cause));
        }
        self.skip_padding();
        Ok(TableCell { text, at, quoted: true })
    }
}

/// If `text` starts with a bracket or a lesser quote that is closed on its line, as in `(0, 1)`
/// or `'a b'`, the length of the group.
pub(super) fn group_length(text: &str) -> Option<usize> {
    let open = text.chars().next()?;
    let closers: &[char] = match open {
        '(' => &[')'],
        '[' => &[']'],
        '{' => &['}'],
        '\'' => &['\''],
        '‘' => &['’'],
        '“' | '„' => &['”', '“'],
        _ => return None,
    };
    // A second opening bracket ends the search, which keeps a line of them linear.
    let mut inside = text.char_indices().skip(1).take(LONGEST_GROUP);
    let (at, close) = inside.find(|&(_, c)| closers.contains(&c) || c == open || c == '\n')?;
    closers.contains(&close).then_some(at + close.len_utf8())
}
