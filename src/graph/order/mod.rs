//! The initial priority, and the share of grants that it gives when everyone always asks.
//!
//! An order by colour with k colours gives a share of at least 1/k, and the best of all orders
//! gives 1 over the circular chromatic number. So tuning is colouring: greedy on any graph, then
//! by search on a small one.

mod circular;
mod colour;
mod share;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use super::Graph;
use super::component::Component;
pub(crate) use share::Share;
use share::{Fraction, measure, measure_down_to};

/// The priority after reset.
#[derive(clap::ValueEnum, Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The paper's: the higher bit dominates
    Index,
    /// Chosen for throughput when everyone always asks
    Tuned,
}

/// A rank for each node. The higher rank dominates, so the priority is acyclic by construction.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Ranking(Vec<usize>);

impl Ranking {
    /// Whether `j` starts with priority over its neighbour `k`.
    pub fn dominates(&self, j: usize, k: usize) -> bool {
        (self.0[j], j) > (self.0[k], k)
    }

    /// The share of grants of the clients who are served least often.
    pub fn share(&self, graph: &Graph) -> Share {
        let shares = graph.components().map(|part| {
            let ranks: Vec<usize> = part.bits.iter().map(|&bit| self.0[bit]).collect();
            measure(&part, &ranks, graph.affordable_sweeps())
        });
        shares.fold(Share::EVERY_ROUND, Share::least)
    }
}

pub(crate) fn ranking(graph: &Graph, order: Order) -> Ranking {
    let mut ranks: Vec<usize> = graph.nodes().collect();
    if order == Order::Tuned {
        for part in graph.components() {
            for (&bit, rank) in part.bits.iter().zip(tune(&part, graph.affordable_sweeps())) {
                ranks[bit] = rank;
            }
        }
    }
    Ranking(ranks)
}

/// The bits of each colour of `part`, ascending. Neighbours differ in colour.
pub(crate) fn colouring(part: &Component, sweeps: usize) -> Vec<Vec<usize>> {
    let colours = colour::few_colours(part, colour::large_clique(part, sweeps).len(), sweeps);
    let mut classes = vec![Vec::new(); colour::count(&colours)];
    for j in part.sorted_by(|j| part.bits[j]) {
        classes[colours[j]].push(part.bits[j]);
    }
    classes
}

/// The most colours that [`colouring`] gives any part.
pub(crate) fn colours(graph: &Graph) -> usize {
    let count = |part: Component| colouring(&part, graph.affordable_sweeps()).len();
    graph.components().map(count).max().unwrap_or(0)
}

/// One line for the user of `--order index`, if `tuned` would at least double some client's share.
pub(crate) fn advice(graph: &Graph) -> Option<String> {
    let sweeps = graph.affordable_sweeps();
    let doubled = |part: Component| {
        let index = measure(&part, &part.bits, sweeps);
        // No order gives a client with a neighbour more than 1/2, so spare the tuning.
        if index.fraction > Fraction::new(1, 4) {
            return None;
        }
        let tuned = measure(&part, &tune(&part, sweeps), sweeps);
        (tuned.fraction >= index.fraction.doubled()).then_some((index, tuned))
    };
    let gain = |(index, tuned): &(Share, Share)| Reverse(tuned.fraction.over(index.fraction));
    let (index, tuned) = graph.components().filter_map(doubled).min_by_key(gain)?;
    Some(format!(
        "when everyone always asks, --order index gives a client {index} of the turns; \
         --order tuned gives {tuned}"
    ))
}

/// Ranks whose share is certain to be no less than that of the bits.
fn tune(part: &Component, sweeps: usize) -> Vec<usize> {
    let clique = colour::large_clique(part, sweeps);
    let colours = colour::few_colours(part, clique.len(), sweeps);
    let count = colour::count(&colours);
    if count == clique.len() {
        // The members of a clique take turns, so no order does better.
        return colours;
    }
    // An estimate may be too high: it can speak for the index order, but not against it.
    let assured = Fraction::new(1, count);
    let index = measure_down_to(assured, part, &part.bits, sweeps).fraction;
    let no_worse = assured >= index || {
        let coloured = measure(part, &colours, sweeps);
        coloured.exact && coloured.fraction >= index
    };
    let ranks = if no_worse { colours } else { part.bits.clone() };
    circular::improve(part, &clique, ranks, sweeps)
}
