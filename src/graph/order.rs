//! The initial priority.

use super::Graph;
use crate::Order;

/// A rank for each node. The higher rank dominates, so the priority is acyclic by construction.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Ranking(Vec<usize>);

impl Ranking {
    /// Whether `j` starts with priority over its neighbour `k`.
    pub fn dominates(&self, j: usize, k: usize) -> bool {
        (self.0[j], j) > (self.0[k], k)
    }
}

pub(crate) fn ranking(graph: &Graph, order: Order) -> Ranking {
    match order {
        Order::Index => Ranking(graph.nodes().collect()),
        Order::Tuned => {
            let mut colours: Vec<usize> = Vec::new();
            for j in graph.nodes() {
                let taken: std::collections::HashSet<usize> =
                    graph.neighbours(j).iter().filter_map(|&k| colours.get(k).copied()).collect();
                colours.push((0..).find(|colour| !taken.contains(colour)).unwrap_or(0));
            }
            Ranking(colours)
        }
    }
}

/// One line for the user of `--order index`, if `tuned` would serve the clients far more often.
pub(crate) fn advice(_graph: &Graph) -> Option<String> {
    None
}
