//! Comments, and data that only looks like one.

use rustc_hash::FxHashSet;

use super::dialect::{Dialect, Separator};
use crate::Result;
use crate::read::builder::{Builder, is_integer};

/// If `line` is a comment, what follows its sign.
pub(super) fn comment_text(line: &str) -> Option<&str> {
    match line.as_bytes() {
        [b'#', ..] | [b'%'] | [b'%', b' ' | b'\t' | b'\n' | b'%', ..] => Some(&line[1..]),
        [b'/', b'/', ..] => Some(&line[2..]),
        _ => None,
    }
}

/// Whether `text`, after a space, surely starts a comment, unlike the `#2` of `Bank #2`.
pub(super) fn is_remark(text: &str) -> bool {
    let after = text.strip_prefix('#').or_else(|| text.strip_prefix("//"));
    after.is_some_and(|after| after.chars().next().is_none_or(|c| c.is_whitespace() || c == '#'))
}

/// Refuses a comment that the file speaks against: `#1` where that is a name elsewhere, or the
/// ` # ` of `lane # 1,lane # 2`, which leaves one cell of two.
pub(super) fn check(graph: &Builder, dialect: Dialect) -> Result<()> {
    const MARKS: [char; 4] = [',', ';', '\t', '|'];
    let lines = || graph.source.text().lines().filter(|line| line.contains('#')).map(str::trim);
    let splits = |c| MARKS.contains(&c) || (c == ' ' && dialect.separator == Separator::Spaces);
    let cells = |line| str::split(line, splits).map(str::trim).filter(|cell| !cell.is_empty());
    let is_name = |cell: &&str| {
        cell.strip_prefix('#').is_some_and(|name| name.starts_with(char::is_alphanumeric))
    };
    // After two names and a space, a # starts a remark.
    let columns = if dialect.separator == Separator::Spaces { 2 } else { usize::MAX };
    let data = lines().filter(|line| !is_remark(line));
    let inner = data.flat_map(|line| cells(line).take(columns).skip(line.starts_with('#').into()));
    let names: FxHashSet<&str> = inner.map(|cell| cell.trim_matches('"')).filter(is_name).collect();

    for line in lines() {
        let swallowed = match line.split_once(" # ") {
            _ if line.starts_with('#') => cells(line).next().filter(|name| names.contains(name)),
            Some((first, rest)) if !first.contains('"') && cells(first).count() == 1 => {
                let (end, others) = rest.split_once(MARKS).unwrap_or(("", ""));
                let is_one_word = !end.contains(' ') && others.starts_with(char::is_alphanumeric);
                let has_second = others.contains(" # ") || rest.contains(&format!("{first} # "));
                let is_cut = is_integer(end) || (is_one_word && end.len() == 1) || has_second;
                (is_cut && comment_text(line).is_none()).then(|| &line[first.len() + 1..])
            }
            _ => None,
        };
        if let Some(text) = swallowed {
            let cause = "this # starts a comment, but seems to be part of a name; \
                         put such names in double quotes, or remove the comment";
            return Err(graph.source.error_at(graph.source.offset_of(text), cause));
        }
    }
    Ok(())
}
