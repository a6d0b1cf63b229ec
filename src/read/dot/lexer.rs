//! The tokens of the DOT language, as Graphviz cuts them.

use std::borrow::Cow;

use crate::Result;
use crate::read::source::Source;
use crate::text::names::cited;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token<'a> {
    Name(Cow<'a, str>),
    /// In lower case, however it was written.
    Keyword(&'static str),
    /// `--` or `->`.
    Edge(&'a str),
    Mark(u8),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

pub(super) struct Lexer<'a> {
    source: &'a Source,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, rest: source.text() }
    }

    /// The next token and its offset.
    pub fn next(&mut self) -> Result<(Token<'a>, usize)> {
        self.skip_blanks()?;
        let at = self.offset();
        let token = match self.rest.as_bytes() {
            [] => Token::End,
            [b'-', b'-' | b'>', ..] => Token::Edge(self.take(2)),
            [b'"' | b'<', ..] => Token::Name(self.joined_strings()?),
            [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9' | b'.', ..] => self.word()?,
            [first, ..] if is_letter(*first) => self.word()?,
            _ => Token::Mark(self.take(1).as_bytes()[0]),
        };
        Ok((token, at))
    }

    fn offset(&self) -> usize {
        self.source.offset_of(self.rest)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn unclosed(&self, what: &str) -> crate::Error {
        self.source.error_in(self.rest, format!("this {what} is never closed"))
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            let length = match self.rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'/', b'*', ..] => {
                    4 + self.rest[2..].find("*/").ok_or_else(|| self.unclosed("comment"))?
                }
                _ => return Ok(()),
            };
            self.take(length);
        }
    }

    /// A keyword, an identifier or a numeral.
    fn word(&mut self) -> Result<Token<'a>> {
        let (at, bytes) = (self.offset(), self.rest.as_bytes());
        let continues = |index: usize| match bytes[index..] {
            [b'-', next, ..] => next != b'-' && next != b'>' && !next.is_ascii_whitespace(),
            [byte, ..] => is_letter(byte) || byte.is_ascii_digit() || byte == b'.',
            [] => false,
        };
        let word = self.take((1..).find(|&index| !continues(index)).unwrap_or(bytes.len()));
        let is_whole = if is_letter(bytes[0]) {
            !word.bytes().any(|byte| byte == b'-' || byte == b'.')
        } else {
            let digits = word.strip_prefix('-').unwrap_or(word);
            let mut others = digits.bytes().filter(|byte| !byte.is_ascii_digit());
            matches!((others.next(), others.next()), (None | Some(b'.'), None))
        };
        // Graphviz would cut `dma-0` or `2nd` into two nodes, which nobody means.
        if !is_whole {
            return Err(self.source.error_at(at, format!("{} needs quotes", cited(word))));
        }
        let keyword = KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
        Ok(keyword.map_or(Token::Name(word.into()), |keyword| Token::Keyword(keyword)))
    }

    fn joined_strings(&mut self) -> Result<Cow<'a, str>> {
        let mut text = self.string()?;
        loop {
            self.skip_blanks()?;
            let Some(rest) = self.rest.strip_prefix('+') else { return Ok(text) };
            self.rest = rest;
            self.skip_blanks()?;
            text.to_mut().push_str(&self.string()?);
        }
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        match self.rest.as_bytes().first() {
            Some(b'"') => self.quoted(),
            Some(b'<') => self.html().map(Cow::from),
            _ => Err(self.source.error_in(self.rest, "expected a quoted string after \"+\"")),
        }
    }

    /// A backslash escapes a quote or a line end. Any other stays, and so does a pair of them.
    fn quoted(&mut self) -> Result<Cow<'a, str>> {
        let (mut text, mut copied, mut index) = (Cow::from(""), 1, 1);
        loop {
            match self.rest.as_bytes()[index..] {
                [] => return Err(self.unclosed("string")),
                [b'"', ..] => return Ok(text + &self.take(index + 1)[copied..index]),
                [b'\\', b'\\', ..] => index += 2,
                [b'\\', escaped @ (b'"' | b'\n'), ..] => {
                    text += &self.rest[copied..index];
                    copied = index + if escaped == b'"' { 1 } else { 2 };
                    index += 2;
                }
                _ => index += 1,
            }
        }
    }

    fn html(&mut self) -> Result<&'a str> {
        let mut depth = 0;
        let close = self.rest.bytes().position(|byte| {
            depth += i32::from(byte == b'<') - i32::from(byte == b'>');
            depth == 0
        });
        let close = close.ok_or_else(|| self.unclosed("\"<\""))?;
        Ok(&self.take(close + 1)[1..close])
    }
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii()
}
