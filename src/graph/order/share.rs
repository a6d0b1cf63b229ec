//! A client's share of grants under saturated `fcfs` with equal work.
//!
//! Time then passes in rounds. In each, the clients that dominate all their neighbours work, and
//! all their edges turn. Turning them keeps the number of edges that point each way round any
//! cycle, and a cycle of length n with k edges against its direction lets each of its clients work
//! in at most k rounds of n. The share is the least k/n over all cycles, counting an edge walked
//! there and back as one, and it is the same for all clients of a connected graph.

use std::cmp::Reverse;
use std::fmt;

use crate::graph::component::Component;

/// So many grants in so many rounds.
pub(crate) type Fraction = num_rational::Ratio<usize>;

/// The part of all rounds in which a client is granted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Share {
    pub fraction: Fraction,
    /// If not, the fraction is that of the worst cycle found, and the true share may be less.
    pub exact: bool,
}

impl Share {
    /// The share of a client without neighbours.
    pub const EVERY_ROUND: Self = Self { fraction: Fraction::ONE, exact: true };

    pub fn least(self, other: Self) -> Self {
        Self { fraction: self.fraction.min(other.fraction), exact: self.exact && other.exact }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", if self.exact { "" } else { "an estimated " }, self.fraction)
    }
}

/// The share under `ranks`, which must differ between neighbours.
pub(super) fn measure(part: &Component, ranks: &[usize], sweeps: usize) -> Share {
    measure_down_to(Fraction::new(0, 1), part, ranks, sweeps)
}

/// Like [`measure`], but settles for an estimate once that is `floor` or less.
///
/// This is Bellman-Ford with weights under which a cycle is negative if it is worse than the worst
/// so far. When the distances settle within `sweeps`, there is none, and the share is exact.
pub(super) fn measure_down_to(
    floor: Fraction,
    part: &Component,
    ranks: &[usize],
    sweeps: usize,
) -> Share {
    if part.node_count() == 1 {
        return Share::EVERY_ROUND;
    }
    // A sweep by priority follows the grants of one round, and so meets the worst cycles early.
    // The sweeps outwards and inwards carry a distance all the way round a long cycle.
    let priority = part.sorted_by(|j| Reverse(ranks[j]));
    let outwards: Vec<usize> = part.nodes().collect();
    let inwards: Vec<usize> = part.nodes().rev().collect();
    let schedule = [&priority, &priority, &priority, &outwards, &inwards];

    let mut paths = Paths::new(part, ranks, Fraction::new(1, 2));
    let mut turn = 0;
    for _ in 0..sweeps {
        if !paths.relax(schedule[turn % schedule.len()]) {
            return Share { fraction: paths.worst, exact: true };
        }
        turn += 1;
        if let Some(worse) = paths.worst_cycle() {
            if worse <= floor {
                return Share { fraction: worse, exact: false };
            }
            (paths, turn) = (Paths::new(part, ranks, worse), 0);
        }
    }
    Share { fraction: paths.worst, exact: false }
}

/// Shortest paths to each node from anywhere.
struct Paths<'a> {
    part: &'a Component,
    ranks: &'a [usize],
    worst: Fraction,
    distance: Vec<i64>,
    previous: Vec<Option<usize>>,
}

impl<'a> Paths<'a> {
    fn new(part: &'a Component, ranks: &'a [usize], worst: Fraction) -> Self {
        let nodes = part.node_count();
        Self { part, ranks, worst, distance: vec![0; nodes], previous: vec![None; nodes] }
    }

    /// Whether any path became shorter.
    fn relax(&mut self, order: &[usize]) -> bool {
        let (grants, rounds) = (*self.worst.numer() as i64, *self.worst.denom() as i64);
        let mut changed = false;
        for &j in order {
            for k in self.part.neighbours(j) {
                let against = i64::from(self.ranks[k] < self.ranks[j]);
                let distance = self.distance[k] + against * rounds - grants;
                if distance < self.distance[j] {
                    (self.distance[j], self.previous[j], changed) = (distance, Some(k), true);
                }
            }
        }
        changed
    }

    /// The worst of the cycles that the paths have closed. Every such cycle is negative.
    fn worst_cycle(&self) -> Option<Fraction> {
        let mut reached_from = vec![None; self.part.node_count()];
        let cycle_behind = |start: usize| {
            let mut j = start;
            while reached_from[j].is_none() {
                reached_from[j] = Some(start);
                j = self.previous[j]?;
            }
            (reached_from[j] == Some(start)).then(|| self.cycle_through(j))
        };
        self.part.nodes().filter_map(cycle_behind).min()
    }

    fn cycle_through(&self, first: usize) -> Fraction {
        let (mut j, mut against, mut length) = (first, 0, 0);
        while let Some(k) = self.previous[j] {
            against += usize::from(self.ranks[k] < self.ranks[j]);
            length += 1;
            j = k;
            if j == first {
                break;
            }
        }
        Fraction::new(against, length)
    }
}
