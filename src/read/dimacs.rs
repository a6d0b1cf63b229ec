//! The DIMACS format for colouring problems: a `p edge` line, then an `e` line for each edge.

use super::builder::{Builder, is_integer};
use super::source::Source;
use crate::Result;
use crate::graph::{MAX_EDGES, check_size};
use crate::text::names::{cited, counted};

/// Whether `text` starts as a DIMACS file does, even one that lacks its `p` line.
pub(super) fn recognises(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !is_comment(line)).map(|line| {
        let words: Vec<_> = line.split_whitespace().take(4).collect();
        match words[..] {
            ["p" | "P", "edge" | "edges" | "col", size, ..] if is_integer(size) => 'p',
            ["p" | "P", kind, a, b] if !is_integer(kind) && is_integer(a) && is_integer(b) => 'p',
            ["e" | "E", a, b, ..] if is_integer(a) && is_integer(b) => 'e',
            _ => '?',
        }
    });
    match lines.next() {
        Some('e') => lines.take(100).all(|kind| kind != '?'),
        first => first == Some('p'),
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|first| "cC#%".contains(first))
}

pub(super) fn read(graph: &mut Builder) -> Result<()> {
    let source = graph.source;
    let mut lines = source.text().lines().filter(|line| !is_comment(line));
    let header = lines.next().ok_or_else(|| source.error("there is no \"p edge\" line"))?;
    let (nodes, promised) = sizes(source, header)?;
    for number in 1..=nodes {
        graph.node(&number.to_string(), 0)?;
    }

    let mut listed = 0;
    for line in lines {
        let at = source.offset_of(line);
        let mut words = line.split_whitespace();
        let kind = words.next().unwrap_or(line);
        let mut end = || match number(source, line, words.next(), "a node's number")? {
            (node, _) if (1..=nodes).contains(&node) => Ok(node as usize - 1),
            (_, at) => Err(source.error_at(at, format!("the nodes are numbered 1 to {nodes}"))),
        };
        match kind {
            "e" | "E" => {
                graph.edge(end()?, end()?, at)?;
                listed += 1;
                // One weight may follow. More would be two lines run together.
                if let Some(extra) = words.nth(1) {
                    return Err(source.error_in(extra, "expected the line's end"));
                }
            }
            // A node's weight, or its place in a drawing.
            "n" | "v" | "d" | "x" => {}
            "p" | "P" => return Err(source.error_at(at, "a second \"p\" line")),
            _ => {
                let cause = format!("expected an \"e\" or \"c\" line, not {}", cited(kind));
                return Err(source.error_at(at, cause));
            }
        }
    }

    let at = source.offset_of(header);
    let mismatch =
        format!("the header promises {}, but the file lists {listed}", counted(promised, "edge"));
    // A file may also be cut at its very middle, but a short one then leaves some node unmentioned.
    let is_counted_twice = 2 * listed == promised
        && graph.edge_count() as u128 == listed
        && (listed >= 10 || graph.joined_nodes().len() as u128 == nodes);
    if is_counted_twice {
        graph.warn_at(at, format!("{mismatch}; it counts each from both ends, or it is cut short"));
    } else if listed < promised {
        check_size(nodes, promised).map_err(|cause| source.error_at(at, cause))?;
        return Err(source.error_at(at, format!("{mismatch}; is it cut short?")));
    } else if listed != promised && listed != 2 * promised && graph.edge_count() as u128 != promised
    {
        graph.warn_at(at, mismatch);
    }
    Ok(())
}

/// The numbers of nodes and edges on the `p` line.
fn sizes(source: &Source, line: &str) -> Result<(u128, u128)> {
    let at = source.offset_of(line);
    let mut words = line.split_whitespace();
    let mut next_is = |choices: &[&str]| {
        words.next().is_some_and(|word| choices.contains(&word.to_lowercase().as_str()))
    };
    if !next_is(&["p"]) || !next_is(&["edge", "edges", "col"]) {
        return Err(source.error_at(at, "expected \"p edge NODES EDGES\" first"));
    }
    let (nodes, _) = number(source, line, words.next(), "the number of nodes")?;
    let (edges, _) = number(source, line, words.next(), "the number of edges")?;
    // Many files list each edge from both ends, and count both.
    let at_least = if edges <= 2 * MAX_EDGES as u128 { 0 } else { edges };
    check_size(nodes, at_least).map_err(|cause| source.error_at(at, cause))?;
    Ok((nodes, edges))
}

/// The value of `word` in `line`, and its place.
fn number(source: &Source, line: &str, word: Option<&str>, what: &str) -> Result<(u128, usize)> {
    let word = word.unwrap_or(&line[line.len()..]);
    let at = source.offset_of(word);
    match word.parse() {
        Ok(value) => Ok((value, at)),
        Err(_) if is_integer(word) && !word.starts_with('-') => {
            Err(source.error_at(at, "past the limit of 100,000 nodes and 1,000,000 edges"))
        }
        Err(_) => Err(source.error_at(at, format!("expected {what}"))),
    }
}
