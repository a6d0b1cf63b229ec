//! A text input, decoded, and errors that point into it.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use unicode_width::UnicodeWidthStr;

use super::encoding;
use crate::text::names::{printable, printable_path, shortened};
use crate::text::suggest::{did_you_mean, suggestion};
use crate::{Error, Result};

const MAX_BYTES: u64 = 64 << 20;
const TOO_LARGE: &str = "the input is past the limit of 64 MiB";

/// How many characters an error shows on each side of its place.
const CONTEXT: usize = 48;

/// The whole text of a file or of standard input.
#[derive(Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    encoding: encoding::Found,
}

impl Source {
    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, bytes) = if path == Path::new("-") {
            ("<stdin>".into(), read_to_limit(io::stdin().lock()))
        } else {
            (printable_path(path), read_file(path))
        };
        let bytes = bytes.map_err(|cause| Error::io("read", name.as_ref(), cause))?;
        Self::decode(name, bytes)
    }

    /// Text that is already in memory, called `name` in errors.
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        if text.len() as u64 > MAX_BYTES {
            return Err(Error::input(format!("{name}: {TOO_LARGE}")));
        }
        Ok(Self { name: name.into(), text: tidy(text.into()), encoding: encoding::Found::Utf8 })
    }

    pub(super) fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        match encoding::decode(bytes) {
            Ok((text, encoding)) => Ok(Self { name, text: tidy(text), encoding }),
            Err(encoding::Refusal::Whole(cause)) => Err(Error::input(format!("{name}: {cause}"))),
            Err(encoding::Refusal::After(text, cause)) => {
                let source = Self { name, text: tidy(text), encoding: encoding::Found::Utf8 };
                Err(source.error_at(source.text.len(), cause))
            }
        }
    }

    /// The text, without a byte-order mark, and with `\n` for every kind of line end.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn encoding(&self) -> encoding::Found {
        self.encoding
    }

    /// Where `part`, which must be a slice of [`Self::text`], starts in it.
    pub fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()).min(self.text.len())
    }

    /// The number of the line that holds the byte `offset`, from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// "FILE: `message`".
    pub fn about(&self, message: impl Display) -> String {
        format!("{}: {}", self.name, printable(&message.to_string()))
    }

    /// "FILE:LINE: `message`".
    pub fn about_line(&self, offset: usize, message: impl Display) -> String {
        format!("{}:{}: {}", self.name, self.line_of(offset), printable(&message.to_string()))
    }

    /// An input error about the file as a whole.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(self.about(cause))
    }

    /// An error [at](Self::error_at) `part`, which must be a slice of [`Self::text`].
    pub fn error_in(&self, part: &str, cause: impl Display) -> Error {
        self.error_at(self.offset_of(part), cause)
    }

    /// An input error "FILE:LINE:COLUMN: `cause`", above the text around the byte `offset` of
    /// [`Self::text`].
    pub fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(offset));
        let before = before.rsplit('\n').next().unwrap_or("");
        let after = after.split('\n').next().unwrap_or("");
        let (line, column) = (self.line_of(offset), before.chars().count() + 1);

        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("...{}", &before[cut..]),
            None => before.into(),
        };
        let show = |text: &str| printable(&text.replace('\t', " ")).into_owned();
        let (before, after) = (show(&before), show(&shortened(after, CONTEXT, "...")));
        let (margin, indent) = (" ".repeat(line.to_string().len()), " ".repeat(before.width()));
        Error::input(format!(
            "{}:{line}:{column}: {}\n  {line} | {before}{after}\n  {margin} | {indent}^",
            self.name,
            printable(&cause.to_string()),
        ))
    }
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => io::Error::other(format!("no such file{}", similar_file(path))),
        _ => cause,
    })?;
    match file.metadata()? {
        found if found.is_dir() => Err(io::Error::other("it is a folder, not a file")),
        found if found.len() > MAX_BYTES => Err(io::Error::other(TOO_LARGE)),
        _ => read_to_limit(file),
    }
}

/// A hint at the file beside the missing `path` whose name is nearest.
fn similar_file(path: &Path) -> String {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries = std::fs::read_dir(folder.unwrap_or(".".as_ref())).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = |name: &str| Path::new(name).file_stem().map(ToOwned::to_owned);
    match (did_you_mean(&wanted, names.iter().map(String::as_str)), stem(&wanted)) {
        (hint, _) if !hint.is_empty() => hint,
        (_, wanted) => names
            .iter()
            .find(|name| stem(name) == wanted)
            .map_or_else(String::new, |name| suggestion(name)),
    }
}

fn read_to_limit(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES { Err(io::Error::other(TOO_LARGE)) } else { Ok(bytes) }
}

/// Makes every line end `\n`, and drops byte-order marks and the end-of-file mark of DOS.
fn tidy(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Joining two files leaves the second one's mark at the start of a line.
    if text.contains("\n\u{feff}") {
        text = text.replace("\n\u{feff}", "\n");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_points_at_its_character() {
        let source = Source::from_text("f.txt", "\u{feff}one\r\nü\t図 \x1b!\rthree").unwrap();
        let error = source.error_at(source.text().find('!').unwrap(), "no");
        assert_eq!(error.to_string(), "f.txt:2:6: no\n  2 | ü 図 \\u{1b}!\n    |            ^");
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let source = Source::from_text("f", &format!("{0}!{0}", "é".repeat(5000))).unwrap();
        let message = source.error_at(10_000, "no").to_string();
        assert!(message.starts_with("f:1:5001: no") && message.contains("é!é"), "{message}");
        assert!(message.len() < 400);
    }

    #[test]
    fn an_endless_input_stops_at_the_limit() {
        assert!(read_to_limit(io::repeat(b'a')).unwrap_err().to_string().contains("64 MiB"));
    }
}
