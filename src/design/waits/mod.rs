//! Bounds on each client's wait, for designs that serve by a priority on each edge.
//!
//! A client waits for the neighbours ahead of it, they for those ahead of them, and so on along a
//! simple path. Each client on that path adds at most one *slot*: its turns and a handover. So a
//! wait is at most as many slots as the longest simple path from the client has edges.
//! docs/choosing.md has the argument for each design.

mod blocks;
mod paths;
#[cfg(test)]
mod tests;

use crate::Graph;

/// No wait of node `j` is longer than `cycles[j]`. There is none if it can wait for a client whose
/// turns have no limit.
#[derive(Debug, Clone)]
pub(crate) struct WaitBounds {
    pub cycles: Vec<Option<u64>>,
    /// Whether every bound is known to be reached.
    pub exact: bool,
}

impl WaitBounds {
    /// The bound that holds for every client, if each has one.
    pub fn of_all(&self) -> Option<u64> {
        self.cycles.iter().try_fold(0, |longest, &bound| Some(longest.max(bound?)))
    }
}

/// How long the clients along a path take.
pub(super) struct Pace<'a> {
    /// The wait of a client that nobody is in the way of.
    pub latency: u64,
    pub slot: &'a dyn Fn(usize) -> Option<u64>,
    /// Whether clients off the path can slip in, and if so, the cycles that it adds to a slot. They
    /// cannot in a clique, where whatever blocks one client blocks them all.
    pub passing: Option<u64>,
}

/// A limit, or else a time too long for any bound that it is part of.
pub(super) fn or_endless(limit: Option<u64>) -> u128 {
    limit.map_or(1 << 64, u128::from)
}

pub(super) fn along_paths(graph: &Graph, pace: &Pace) -> WaitBounds {
    let slot = |bit: usize| or_endless((pace.slot)(bit));
    // Clients that pick may be unable to stand in each other's way all at once.
    let exact = !graph.has_picks();
    let mut bounds = WaitBounds { cycles: vec![None; graph.node_count()], exact };
    for part in graph.components() {
        let mut slots: Vec<u128> = part.bits.iter().map(|&bit| slot(bit)).collect();
        slots.sort_unstable_by(|a, b| b.cmp(a));
        let mut sums = vec![0];
        slots.iter().for_each(|slot| sums.push(sums[sums.len() - 1] + slot));
        // The longest `count` slots but for one of length `own`.
        let others = |count: usize, own: u128| sums[count].min(sums[count + 1] - own);

        let passing = pace.passing.filter(|_| !part.is_clique());
        let longest = paths::longest(&part, graph.affordable_sweeps());
        for (&bit, &edges) in part.bits.iter().zip(&longest.edges) {
            let chain = match passing {
                Some(more) => edges as u128 * (others(1, slot(bit)) + u128::from(more)),
                None => others(edges, slot(bit)),
            };
            bounds.cycles[bit] = (u128::from(pace.latency) + chain).try_into().ok();
        }
        let any_order_fits = part.is_clique() || slots.first() == slots.last();
        bounds.exact &= longest.exact && passing.is_none() && any_order_fits;
    }
    bounds
}
