//! Greedy colourings, each in one sweep, and the clique that says when to stop.

use std::cmp::Reverse;
use std::collections::VecDeque;

use crate::graph::component::Component;

const BLANK: usize = usize::MAX;

/// The number of colours, which are numbered from 0.
pub(super) fn count(colours: &[usize]) -> usize {
    colours.iter().max().map_or(0, |highest| highest + 1)
}

/// The largest clique that grows greedily from one of the nodes of high degree.
pub(super) fn large_clique(part: &Component, sweeps: usize) -> Vec<usize> {
    // For each node, how many members of the growing clique it conflicts with.
    let mut links = vec![0; part.node_count()];
    let mut grow = |seed: usize, candidates: &mut dyn Iterator<Item = usize>| {
        let mut clique = Vec::new();
        links.fill(0);
        for j in std::iter::once(seed).chain(candidates) {
            if links[j] == clique.len() {
                clique.push(j);
                part.neighbours(j).for_each(|k| links[k] += 1);
            }
        }
        clique
    };
    let seeds = part.sorted_by(|j| Reverse(part.degree(j))).into_iter().take(sweeps / 8);
    // From both ends, to find the row and the column of a crossbar.
    let cliques = seeds
        .flat_map(|j| [grow(j, &mut part.neighbours(j)), grow(j, &mut part.neighbours(j).rev())]);
    cliques.max_by_key(Vec::len).unwrap_or_default()
}

/// A colouring with as few colours as `sweeps` allow; `fewest` is known to be needed.
pub(super) fn few_colours(part: &Component, fewest: usize, sweeps: usize) -> Vec<usize> {
    if let Some(colours) = in_rotation(part, fewest) {
        return colours;
    }
    let mut best = most_constrained_first(part);
    // Colouring again, one old colour after another, never takes more colours and often fewer.
    let mut colours = best.clone();
    for round in 0..(sweeps / 4).min(8 * part.node_count()) {
        let used = count(&colours);
        if used == fewest.max(3) || used == 2 {
            break;
        }
        let mut sizes = vec![0; used];
        colours.iter().for_each(|&colour| sizes[colour] += 1);
        let place = |colour: usize| match round % 3 {
            0 => 0,
            1 => sizes[colour],
            _ => (colour + round) % used,
        };
        colours = first_fit(part, &part.sorted_by(|j| Reverse((place(colours[j]), colours[j]))));
        if count(&colours) < used {
            best.clone_from(&colours);
        }
    }
    best
}

/// A colouring under way.
struct Palette<'a> {
    part: &'a Component,
    colours: Vec<usize>,
    /// For each colour, the last node that found it on a neighbour.
    refused_to: Vec<usize>,
}

impl<'a> Palette<'a> {
    fn new(part: &'a Component) -> Self {
        let blank = vec![BLANK; part.node_count()];
        Self { part, colours: blank.clone(), refused_to: blank }
    }

    /// Gives `j` the first of `choices` that no neighbour has.
    fn paint(&mut self, j: usize, mut choices: impl Iterator<Item = usize>) -> Option<usize> {
        for k in self.part.neighbours(j) {
            if self.colours[k] != BLANK {
                self.refused_to[self.colours[k]] = j;
            }
        }
        self.colours[j] = choices.find(|&colour| self.refused_to[colour] != j)?;
        Some(self.colours[j])
    }
}

fn first_fit(part: &Component, order: &[usize]) -> Vec<usize> {
    let mut palette = Palette::new(part);
    for &j in order {
        palette.paint(j, 0..);
    }
    palette.colours
}

/// Deals `count` colours round and round in bit order. On a crossbar that makes a Latin square,
/// where taking the lowest free colour would need up to twice as many.
fn in_rotation(part: &Component, count: usize) -> Option<Vec<usize>> {
    let mut palette = Palette::new(part);
    let mut next = 0;
    for j in part.sorted_by(|j| part.bits[j]) {
        next = palette.paint(j, (next..count).chain(0..next))? + 1;
    }
    Some(palette.colours)
}

/// Always takes a node whose neighbours have the most different colours (DSatur), which colours
/// every bipartite graph with two. Colours are told apart modulo 64, to keep that to one word.
fn most_constrained_first(part: &Component) -> Vec<usize> {
    let mut palette = Palette::new(part);
    let mut seen = vec![0u64; part.node_count()];
    let mut queues = vec![VecDeque::new(); 65];
    queues[0].extend(part.nodes().min_by_key(|&j| Reverse(part.degree(j))));
    let mut fullest = 0;
    loop {
        let Some(j) = queues[fullest].pop_front() else {
            if fullest == 0 {
                return palette.colours;
            }
            fullest -= 1;
            continue;
        };
        if palette.colours[j] != BLANK {
            continue;
        }
        let mark = palette.paint(j, 0..).map_or(0, |colour| 1 << (colour % 64));
        for k in part.neighbours(j) {
            if palette.colours[k] == BLANK && seen[k] & mark == 0 {
                seen[k] |= mark;
                let different = seen[k].count_ones() as usize;
                queues[different].push_back(k);
                fullest = fullest.max(different);
            }
        }
    }
}
