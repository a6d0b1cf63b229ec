//! The search for the best order of a small graph.
//!
//! Put p colours on a circle, and keep neighbours at least q apart on it. The order by those
//! colours has a share of at least q/p. Some such colouring, with p no more than the number of
//! nodes, gives the best share of all orders: a search that runs to its end finds it.

use std::cmp::Reverse;

use super::share::{Fraction, measure};
use crate::graph::component::Component;
use crate::graph::members;

/// The search copies a word for each node at each level, and recurses once for each node.
const MOST_NODES: usize = 256;
/// A set of colours is one word.
const MOST_COLOURS: usize = 64;

/// `best`, or ranks with a greater share if the search finds any.
pub(super) fn improve(
    part: &Component,
    clique: &[usize],
    mut best: Vec<usize>,
    sweeps: usize,
) -> Vec<usize> {
    if part.node_count() > MOST_NODES {
        return best;
    }
    let mut share = measure(part, &best, sweeps).fraction;
    let most_colours = part.node_count().min(MOST_COLOURS);
    let mut steps = sweeps * part.size();
    let mut impossible = Fraction::new(1, 1);
    for gap in 1..=most_colours / clique.len() {
        // The easiest circle with this gap that would be an improvement.
        let easiest =
            |share| (gap * clique.len()..=most_colours).rfind(|&p| Fraction::new(gap, p) > share);
        while let Some(colours) = easiest(share).filter(|&p| Fraction::new(gap, p) < impossible) {
            // One hard circle must not use up the steps of all the others.
            let allowance = steps / 3;
            let mut search = Backtracking::new(part, colours, gap, allowance);
            let found = search.run(clique);
            steps -= allowance - search.steps;
            let Some(ranks) = found else {
                if search.steps > 0 {
                    impossible = Fraction::new(gap, colours);
                }
                break;
            };
            share = measure(part, &ranks, sweeps).fraction;
            best = ranks;
        }
    }
    best
}

/// Backtracking over the set of colours that is still open to each node.
struct Backtracking<'a> {
    part: &'a Component,
    gap: usize,
    /// For each colour, the colours far enough from it.
    far_from: Vec<u64>,
    /// What is left to spend; 0 if the search gave up.
    steps: usize,
}

impl<'a> Backtracking<'a> {
    fn new(part: &'a Component, colours: usize, gap: usize, steps: usize) -> Self {
        let far_from = |colour: usize| {
            (gap..=colours - gap).fold(0, |set, offset| set | 1 << ((colour + offset) % colours))
        };
        Self { part, gap, far_from: (0..colours).map(far_from).collect(), steps }
    }

    fn run(&mut self, clique: &[usize]) -> Option<Vec<usize>> {
        let mut open = vec![u64::MAX >> (64 - self.far_from.len()); self.part.node_count()];
        // Any colouring can be turned round the circle, and with a gap of 1 renamed at will.
        let fixed = if self.gap == 1 { clique } else { &clique[..1] };
        for (colour, &j) in fixed.iter().enumerate() {
            self.choose(&mut open, j, colour)?;
        }
        self.complete(&open)
    }

    fn complete(&mut self, open: &[u64]) -> Option<Vec<usize>> {
        let undecided = self.part.nodes().filter(|&j| open[j].count_ones() > 1);
        let Some(j) =
            undecided.min_by_key(|&j| (open[j].count_ones(), Reverse(self.part.degree(j))))
        else {
            return Some(open.iter().flat_map(|&set| members(set)).collect());
        };
        members(open[j]).find_map(|colour| {
            self.spend(open.len())?;
            let mut open = open.to_vec();
            self.choose(&mut open, j, colour)?;
            self.complete(&open)
        })
    }

    /// Gives `j` a colour and closes all that this rules out. `None` if a node is left without any.
    fn choose(&mut self, open: &mut [u64], j: usize, colour: usize) -> Option<()> {
        open[j] = 1 << colour;
        let mut narrowed = vec![j];
        while let Some(j) = narrowed.pop() {
            self.spend(self.part.degree(j) + open[j].count_ones() as usize)?;
            let allowed = members(open[j]).fold(0, |set, colour| set | self.far_from[colour]);
            for k in self.part.neighbours(j) {
                if open[k] & allowed == 0 {
                    return None;
                }
                if open[k] & !allowed != 0 {
                    open[k] &= allowed;
                    narrowed.push(k);
                }
            }
        }
        Some(())
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps = self.steps.saturating_sub(steps);
        (self.steps > 0).then_some(())
    }
}
