//! Adjacency lists: a name and then its neighbours, along a line or in a column of conflicts.

use rustc_hash::FxHashSet;

use super::cell::TableCell;
use super::header::Header;
use super::headings::{heads_names, lists_conflicts, named_ends};
use super::lines::{self, Lines, Sides};
use super::sample::{Sample, TableRow, column, margin, texts};
use crate::Result;
use crate::graph::MAX_NODES;
use crate::read::builder::{Builder, is_integer};
use crate::text::names::cited;

type RowNames<'a> = FxHashSet<std::borrow::Cow<'a, str>>;

/// If the rows read `name: neighbours`, how many rows of title stand above them.
pub(super) fn colons_from(sample: &Sample) -> Option<usize> {
    let has_colon = |row: &TableRow| {
        let first = &row.cells[0];
        row.text(1) == ":"
            || (!first.quoted && (first.text.ends_with(':') || first.text.contains(": ")))
    };
    // In "Bank: 1,Bank: 2" the colons belong to the names.
    let fits = |row: &TableRow| match has_colon(row) {
        true => row.from(1).iter().all(|cell| !cell.text.contains(": ")),
        false => row.cells.len() == 1,
    };
    let title = sample.rows.iter().rposition(|row| !fits(row)).map_or(0, |last| last + 1);
    let (above, rows) = sample.rows.split_at(title);
    let is_below_title = rows.len() > 1 && !above.iter().any(has_colon);
    (rows.iter().any(has_colon) && (title == 0 || is_below_title)).then_some(title)
}

/// Unless the user has `chosen` this format, the neighbours must not look like resources.
pub(super) fn read(graph: &mut Builder, sample: &Sample, chosen: bool) -> Result<()> {
    let column = Header::find(sample, &|headings, rows| list_columns(headings, rows, chosen));
    match column.filter(|_| colons_from(sample).is_none()) {
        Some(header) => read_column(graph, sample, &header),
        None => read_lines(graph, sample, chosen),
    }
}

fn read_lines(graph: &mut Builder, sample: &Sample, chosen: bool) -> Result<()> {
    let is_header = |header: &Header| {
        let mut names = sample.rows[1..].iter().flat_map(TableRow::filled);
        header.skipped == 1
            && header.ends == [0, 1]
            && !names.any(|name| texts(&header.cells[..2]).contains(&&*name.text))
    };
    let header =
        Header::of_edges(sample).filter(is_header).unwrap_or_else(|| Header::absent(sample));
    if colons_from(sample).is_none() {
        header.report(sample, graph);
    }
    let (mut lines, mut cells) = (Lines::with_colons(sample, &header, graph), Vec::new());
    let mut sides = Sides::default();
    while lines.next(&mut cells)? {
        let names = cells.iter().filter(|cell| !cell.is_empty());
        let nodes =
            names.map(|name| lines::node(graph, sample, name)).collect::<Result<Vec<_>>>()?;
        let Some((&j, neighbours)) = nodes.split_first() else { continue };
        neighbours.iter().try_for_each(|&k| graph.edge(j, k, cells[0].at))?;
        sides.add(j, neighbours);
    }
    lines.finish(graph);
    let (listed, lineless) = sides.listed_and_lineless();
    if !chosen && 2 * lineless > listed && sample.rows.len() > 1 {
        sides.warn_of_resource(graph, if lineless == listed { 1 } else { 2 });
    }
    Ok(())
}

/// The header whose ends are a column of names and a column that lists each one's conflicts.
pub(super) fn column_of_conflicts<'a>(sample: &Sample<'a>) -> Option<Header<'a>> {
    Header::find(sample, &|headings, rows| list_columns(headings, rows, false))
}

/// The column of names, and the first of conflicts. A column so headed may also count conflicts or
/// tick them off, so unless the format was `chosen` its cells must bear the heading out.
fn list_columns(headings: &[&str], rows: &[TableRow], chosen: bool) -> Option<[usize; 2]> {
    let list = headings.iter().take(200).position(|heading| lists_conflicts(heading))?;
    let (left, ends) = (margin(rows), named_ends(headings).unwrap_or([list; 2]));
    let lists = |key| {
        let names = names_in(rows, key);
        let items = column(rows, list).flat_map(|cell| listed(cell, "", &names));
        items.filter(|item| names.contains(*item)).collect::<FxHashSet<_>>().len()
    };
    let keys = (left..headings.len().min(200)).filter(|key| !ends.contains(key));
    let key =
        keys.filter(|&key| !lists_conflicts(headings[key])).rev().max_by_key(|&key| lists(key))?;

    let names = names_in(rows, key);
    let is_unique = names.len() == column(rows, key).count();
    let lists_back = |row: &TableRow| {
        let is_partner = |other: &TableRow| {
            other.text(key) == row.text(list) && other.text(list) == row.text(key)
        };
        row.text(key) != row.text(list) && rows.iter().any(is_partner)
    };
    let is_count =
        rows.iter().all(|row| is_integer(row.text(list))) && !rows.iter().all(lists_back);
    let lists_itself =
        |row: &TableRow| !row.text(key).is_empty() && row.text(key) == row.text(list);
    let is_ticks = column(rows, list).all(TableCell::is_bit) && rows.iter().any(lists_itself);
    let is_borne_out = is_unique && lists(key) > 0 && !is_count && !is_ticks;
    let is_named = heads_names(headings[key]);
    let is_wide = headings.len() > left + 2;
    let is_plain = if is_named && [key, list] == [left, left + 1] {
        true
    } else if is_borne_out {
        // With one unknown heading beside it, "conflicts" may be a node in the first edge.
        is_named || is_wide || lists_rows(rows, list) || rows.iter().all(lists_back)
    } else {
        is_named && is_wide && column(rows, list).next().is_none()
    };
    // Cells past the last heading are the rest of a list that was not quoted, if they name rows.
    let overflows_well = |row: &TableRow| {
        let is_other_row =
            |cell: &TableCell| names.contains(&cell.text) && cell.text != row.text(key);
        row.cells.len() <= headings.len() || (is_unique && row.from(list).iter().all(is_other_row))
    };
    let is_chosen = chosen && (is_named || is_wide);
    (is_chosen || (is_plain && rows.iter().all(overflows_well))).then_some([key, list])
}

fn names_in<'a>(rows: &[TableRow<'a>], key: usize) -> RowNames<'a> {
    column(rows, key).map(|cell| cell.text.clone()).collect()
}

/// Whether every cell in the column `list` names rows by their first cell, and some name several.
pub(super) fn lists_rows(rows: &[TableRow], list: usize) -> bool {
    let names = names_in(rows, margin(rows));
    let lists = || column(rows, list).map(|cell| listed(cell, "", &names));
    lists().any(|items| items.len() > 1) && lists().flatten().all(|item| names.contains(item))
}

/// What a cell in the row `own` lists. It is one name unless a part of it names another row.
fn listed<'a>(cell: &'a TableCell, own: &str, rows: &RowNames) -> Vec<&'a str> {
    let words = |item: &'a str| item.split([' ', '/', '+', '&']).filter(|word| !word.is_empty());
    let is_other_row = |name: &str| name != own && rows.contains(name);
    let split = |item| match !rows.contains(item) && words(item).any(is_other_row) {
        true => words(item).collect(),
        false => vec![item],
    };
    let items: Vec<&str> = cell.items().flat_map(split).collect();
    if rows.contains(&cell.text) {
        vec![&cell.text]
    } else if items.is_empty() || cell.is_placeholder() {
        Vec::new()
    } else if items.iter().any(|item| rows.contains(*item)) {
        items
    } else {
        vec![&cell.text]
    }
}

/// Which columns list conflicts: the first so headed, its numbered sequels, and any other so headed
/// that names rows. One of numbers may hold weights.
fn lists_among_columns(
    graph: &mut Builder,
    sample: &Sample,
    header: &Header,
    rows: &RowNames,
) -> Vec<bool> {
    let stem = |index| header.heading(index).trim_end_matches(char::is_numeric);
    let is_list = |(index, heading): (usize, &TableCell)| {
        if index == header.ends[0] || !lists_conflicts(&heading.text) {
            return false;
        }
        let cells = column(&sample.rows[header.skipped..], index).filter(|cell| !cell.is_number());
        let mut names = cells.flat_map(|cell| listed(cell, "", rows));
        let is_read = stem(index) == stem(header.ends[1]) || names.any(|name| rows.contains(name));
        if !is_read {
            let (ignored, read) = (cited(&heading.text), cited(header.heading(header.ends[1])));
            let advice = format!("if it lists conflicts too, head it {read}");
            graph.warn_at(heading.at, format!("the column {ignored} was ignored; {advice}"));
        }
        is_read
    };
    header.cells.iter().enumerate().map(is_list).collect()
}

fn read_column(graph: &mut Builder, sample: &Sample, header: &Header) -> Result<()> {
    header.report(sample, graph);
    let ([key, list], mut cells, mut rows) = (header.ends, Vec::new(), RowNames::default());
    let mut lines = Lines::new(sample, header);
    while lines.next(&mut cells)? && rows.len() <= MAX_NODES {
        rows.extend(cells.get(key).map(|cell| cell.text.clone()));
    }
    let is_list = lists_among_columns(graph, sample, header, &rows);
    let ends_in_lists = is_list[list..].iter().all(|&is_list| is_list);
    let row_characters: FxHashSet<char> = rows.iter().flat_map(|name| name.chars()).collect();
    let is_odd = |c: char| !c.is_alphanumeric() && c != '_' && !row_characters.contains(&c);
    // Among plain pairs, a name needs no row. Elsewhere one that lacks it was probably misread.
    let (mut is_pairs, mut stranger, mut odd) = (list == key + 1, None, None);

    let mut lines = Lines::new(sample, header);
    while lines.next(&mut cells)? {
        if !ends_in_lists && (cells.len() > is_list.len() || list > 1) {
            header.check_width(sample, &cells)?;
        }
        let Some(own) = cells.get(key).filter(|cell| !cell.is_empty()) else {
            return Err(sample.source.error_at(cells[0].at, "this row's own name is missing"));
        };
        let j = lines::node(graph, sample, own)?;
        for (_, cell) in
            cells.iter().enumerate().filter(|(index, _)| is_list.get(*index) != Some(&false))
        {
            let names = listed(cell, &own.text, &rows);
            is_pairs &= names.len() < 2;
            for name in names {
                let k = graph.node(name, cell.at)?;
                graph.implied_edge(j, k, cell.at)?;
                if !rows.contains(name) {
                    stranger.get_or_insert((k, cell.at));
                    odd = odd.or(name.contains(is_odd).then_some((k, cell.at)));
                }
            }
        }
    }
    lines.finish(graph);
    if let Some((node, at)) = odd.or(stranger.filter(|_| !is_pairs)) {
        let advice = "if it stands for other rows, list each by its name";
        graph.warn_at(
            at,
            format!("{} has no row, and was read as one node; {advice}", cited(graph.name(node))),
        );
    }
    Ok(())
}
