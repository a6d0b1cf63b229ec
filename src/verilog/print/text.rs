//! Lines of Verilog, wrapped at a readable width.

use std::fmt::{Display, Write};

const COLUMNS: usize = 100;

/// A file being printed.
#[derive(Default)]
pub(crate) struct Text {
    text: String,
    line_start: usize,
    /// What a continued line starts with.
    continuation: &'static str,
}

impl Text {
    pub fn line(&mut self, line: impl Display) {
        self.put(line);
        self.text.push('\n');
        self.line_start = self.text.len();
    }

    /// Starts a line of [`Self::word`]s.
    pub fn start(&mut self, start: impl Display, continuation: &'static str) {
        self.continuation = continuation;
        self.put(start);
    }

    /// Adds to the line, with no break before it.
    pub fn put(&mut self, piece: impl Display) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "{piece}");
    }

    /// As [`Self::put`]. A large design has millions of pieces, which formatting would slow down.
    pub fn push(&mut self, pieces: &[&str]) {
        pieces.iter().for_each(|piece| self.text.push_str(piece));
    }

    /// Adds a piece after a space, or on a new line if it would not fit.
    pub fn word(&mut self, word: impl Display) {
        self.word_by(|out| out.put(word));
    }

    /// Adds what `write` does as one [word](Self::word).
    pub fn word_by(&mut self, write: impl FnOnce(&mut Self)) {
        if !matches!(self.text.as_bytes().last(), Some(b' ' | b'(' | b'{')) {
            self.text.push(' ');
        }
        let at = self.text.len();
        write(self);
        // Leave room for what closes the line.
        let too_long = self.text.len() - self.line_start > COLUMNS - 4;
        if too_long && at - self.line_start > self.continuation.len() + 1 {
            let end = self.text[..at].trim_end_matches(' ').len();
            self.text.replace_range(end..at, "\n");
            self.line_start = end + 1;
            self.text.insert_str(self.line_start, self.continuation);
        }
    }

    /// Adds words with commas between them.
    pub fn list(&mut self, words: impl IntoIterator<Item = impl Display>) {
        self.list_by(words, Self::put);
    }

    /// Adds a [list](Self::list) of what `write` makes of each item.
    pub fn list_by<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.text.push(',');
            }
            self.word_by(|out| write(out, item));
        }
    }

    /// A paragraph whose first line starts with `start`, and the rest with `continuation`.
    pub fn paragraph(&mut self, start: &str, continuation: &'static str, prose: &str) {
        self.start(start, continuation);
        prose.split(' ').for_each(|word| self.word(word));
        self.line("");
    }

    pub fn comment(&mut self, prose: &str) {
        self.paragraph("// ", "// ", prose);
    }

    pub fn finish(self) -> String {
        self.text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_wraps_and_loses_nothing() {
        let mut text = Text::default();
        text.start("wire", "  ");
        text.list((0..100).map(|index| format!("w{index}")));
        text.line(";");
        let text = text.finish();
        assert!(text.lines().all(|line| line.len() <= COLUMNS && !line.ends_with(' ')), "{text}");
        assert_eq!(text.split_whitespace().count(), 101);
    }
}
