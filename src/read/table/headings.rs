//! What the words above an edge list's columns mean.

use super::cell::Cell;

const SOURCES: [&str; 5] = ["source", "from", "src", "origin", "sources"];
const TARGETS: [&str; 6] = ["target", "to", "dst", "dest", "destination", "targets"];
/// Words that say only that a column holds nodes, as in `FromNodeId` or `client_a`.
const FILLERS: [&str; 7] = ["node", "vertex", "client", "name", "id", "label", "index"];
const NEIGHBOURS: [&str; 3] = ["neighbo", "conflict", "adjacen"];
const WEIGHTS: [&str; 9] =
    ["weight", "w", "value", "cost", "distance", "length", "count", "conflict", "conflicts"];
const COUNTERS: [&str; 8] = ["", "id", "index", "no", "nr", "row", "edge", "edgeid"];
/// Pairs that may as well be headings as names.
const DOUBTFUL: [[&str; 2]; 8] = [
    ["u", "v"],
    ["first", "second"],
    ["left", "right"],
    ["head", "tail"],
    ["tail", "head"],
    ["start", "end"],
    ["parent", "child"],
    ["master", "slave"],
];

/// A heading in lower case, without its punctuation.
pub(super) fn plain(heading: &str) -> String {
    heading.chars().take(60).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn without_fillers(heading: &str) -> String {
    FILLERS.iter().fold(plain(heading), |rest, filler| rest.replace(filler, ""))
}

pub(super) fn speaks_of_neighbours(heading: &Cell) -> bool {
    NEIGHBOURS.iter().any(|word| plain(&heading.text).contains(word))
}

pub(super) fn speaks_of_nodes(heading: &Cell) -> bool {
    !plain(&heading.text).is_empty() && without_fillers(&heading.text).is_empty()
}

pub(super) fn is_weight(heading: &Cell) -> bool {
    WEIGHTS.contains(&&*plain(&heading.text))
}

pub(super) fn is_counter(heading: &Cell) -> bool {
    COUNTERS.contains(&&*plain(&heading.text))
}

/// The source and target columns, if the headings name them beyond doubt.
pub(super) fn named_ends(header: &[Cell]) -> Option<[usize; 2]> {
    let column = |words: &[&str]| {
        let by = |reduce: fn(&str) -> String| {
            let reduced: Vec<_> = header.iter().take(200).map(|cell| reduce(&cell.text)).collect();
            words.iter().find_map(|word| reduced.iter().position(|heading| heading == word))
        };
        by(plain).or_else(|| by(without_fillers))
    };
    Some([column(&SOURCES)?, column(&TARGETS)?])
}

fn starts_with_one_of(words: &[&str], heading: &Cell) -> bool {
    let first = heading.text.split(|c: char| !c.is_alphabetic()).next().unwrap_or("");
    words.iter().any(|word| word.eq_ignore_ascii_case(first))
}

/// The columns of headings such as `from_bank`, `to_bank` or `task1`, `task2`. In a row that is not
/// known to be a header, these may be names.
pub(super) fn likely_ends(header: &[Cell]) -> Option<[usize; 2]> {
    let column = |words: &[&str]| header.iter().position(|cell| starts_with_one_of(words, cell));
    let directed = column(&SOURCES).zip(column(&TARGETS)).map(Into::into);
    directed
        .or_else(|| header.windows(2).position(|w| common_stem(w).is_some()).map(|j| [j, j + 1]))
}

/// The `task` of `task1` and `task2`, or of `Task A` and `Task B`.
pub(super) fn common_stem(pair: &[Cell]) -> Option<String> {
    let [first, second] = pair else { return None };
    let (first, second) = (plain(&first.text), plain(&second.text));
    let stem = [('1', '2'), ('a', 'b')].into_iter().find_map(|(one, two)| {
        first.strip_suffix(one).filter(|&stem| second.strip_suffix(two) == Some(stem))
    });
    stem.filter(|stem| !stem.is_empty() && !WEIGHTS.contains(stem)).map(String::from)
}

/// Whether a stem says only that the columns hold nodes.
pub(super) fn is_filler(stem: &str) -> bool {
    without_fillers(stem).is_empty()
}

/// Whether two headings say that each row is a client and something that it uses.
pub(super) fn pair_clients_with_resources(pair: &[Cell]) -> bool {
    let heads = |words: &[&str]| {
        let is_among = |cell: &Cell| words.contains(&plain(&cell.text).trim_end_matches('s'));
        pair.iter().any(is_among)
    };
    heads(&["client", "master", "task", "user", "node"]) && heads(&["resource", "use", "bank"])
}

/// Whether two names would also make sense as headings.
pub(super) fn could_head(pair: &[Cell]) -> bool {
    let is_known =
        |cell: &Cell| starts_with_one_of(&SOURCES, cell) || starts_with_one_of(&TARGETS, cell);
    let words = || pair.iter().map(|cell| plain(&cell.text));
    pair.iter().any(is_known)
        || pair.iter().all(speaks_of_nodes)
        || DOUBTFUL.iter().any(|doubtful| words().eq(*doubtful))
}
