//! From bytes to text.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding of an input, and how sure that is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Found {
    Utf8,
    /// The bytes or a declaration say so.
    Marked(&'static str),
    /// Nothing says so, but the bytes are not UTF-8.
    AssumedWindows1252,
}

/// Why some bytes are not text.
#[derive(Debug)]
pub(super) enum Refusal {
    Whole(String),
    /// The text up to the fault, and the cause.
    After(String, String),
}

const BINARY_FORMATS: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a spreadsheet or a ZIP archive; save the sheet as CSV, or unpack it"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
];

pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Found), Refusal> {
    if let Some((_, what)) = BINARY_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Refusal::Whole(format!("the file is {what}")));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (mut text, found) = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding == UTF_8 => (strictly(UTF_8, &bytes)?, Found::Utf8),
        Some(encoding) => (strictly(encoding, &bytes)?, Found::Marked(encoding.name())),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, Found::Utf8),
            Err(error) => legacy(error.as_bytes())?,
        },
    };
    if let Some(at) = text.find('\0') {
        text.truncate(at);
        return Err(Refusal::After(text, "a zero byte: this is not a text file".into()));
    }
    Ok((text, found))
}

/// Separators and line ends are ASCII, so UTF-16 has zero bytes, mostly on one side of each pair.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |side| start.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |side: usize| zeros(side) > 4 * zeros(1 - side) + (start.len() / 8).max(1);
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|(side, _)| mostly(*side)).map(|(_, e)| e)
}

fn legacy(bytes: &[u8]) -> Result<(String, Found), Refusal> {
    if let Some(encoding) = declared_in_xml(bytes).filter(|&encoding| encoding != UTF_8) {
        return Ok((strictly(encoding, bytes)?, Found::Marked(encoding.name())));
    }
    // In a file that is partly UTF-8, one name could be spelt in two ways and become two nodes.
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        strictly(UTF_8, bytes)?;
    }
    Ok((strictly(WINDOWS_1252, bytes)?, Found::AssumedWindows1252))
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (declaration, _) = start.strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Refusal> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or(0));
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (DecoderResult::InputEmpty, _) => Ok(text),
        _ => {
            let name = encoding.name();
            let cause = format!("the next bytes are not {name}, unlike others; save it as UTF-8");
            Err(Refusal::After(text, cause))
        }
    }
}
