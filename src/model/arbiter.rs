//! The request/grant arbiter: the paper's priority map, over clients that are outside it.

use super::hub::{arrows, edges_of, priority_map, turn_edges};
use crate::spec::Spec;
use crate::{Graph, Policy};

/// The arbiter's registers.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub gnt: Vec<bool>,
    /// A priority map, as in the hub.
    pub D: Vec<bool>,
    /// Empty under `fcfs`.
    pub reserved: Vec<bool>,
    /// The cycles in a row that each has worked beside a waiter. Empty without preemption.
    pub n: Vec<u32>,
}

/// The `arbiter` design.
pub(crate) struct Arbiter<'a> {
    pub G: &'a Graph,
    pub D0: Vec<bool>,
    pub policy: Policy,
    pub preempt: Option<u32>,
}

impl<'a> Arbiter<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let D0 = priority_map(&spec.graph, |j, k| spec.ranking.dominates(j, k));
        Self { G: &spec.graph, D0, policy: spec.policy, preempt: spec.preempt }
    }

    pub fn initial(&self) -> State {
        let N = self.G.node_count();
        State {
            gnt: vec![false; N],
            D: self.D0.clone(),
            reserved: vec![false; if self.policy == Policy::Bypass { N } else { 0 }],
            n: vec![0; if self.preempt.is_some() { N } else { 0 }],
        }
    }

    /// Makes `next` the state one cycle after `x`.
    pub fn cycle(&self, x: &State, req: &[bool], next: &mut State) {
        let G = self.G;
        let works = |j: usize| req[j] && x.gnt[j];
        let waits = |j: usize| req[j] && !x.gnt[j];
        let contested = |j: usize| works(j) && G.neighbours(j).iter().any(|&k| waits(k));
        let revoked = |j: usize| self.preempt.is_some_and(|H| x.n[j] == H - 1 && contested(j));
        for (j, &n) in x.n.iter().enumerate() {
            next.n[j] = if contested(j) { n + 1 } else { 0 };
        }

        next.D.copy_from_slice(&x.D);
        match self.policy {
            Policy::Fcfs => {
                let asks = |j: usize| req[j] && !revoked(j);
                turn_edges(G, &mut next.D, |j, k| !asks(j) && asks(k));
                for j in G.nodes() {
                    next.gnt[j] = self.first_among(asks, x, j);
                }
            }
            Policy::Bypass => {
                let blocks = |j: usize| works(j) || (req[j] && x.reserved[j]);
                let free = |j: usize| waits(j) && !G.neighbours(j).iter().any(|&k| blocks(k));
                turn_edges(G, &mut next.D, |j, k| !waits(j) && waits(k));
                for j in G.nodes() {
                    next.reserved[j] = self.first_among(waits, x, j);
                    next.gnt[j] = (works(j) && !revoked(j)) || self.first_among(free, x, j);
                }
            }
        }
    }

    /// Whether `j` is one of the `rivals`, and dominates every neighbour that is one too.
    fn first_among(&self, rivals: impl Fn(usize) -> bool, x: &State, j: usize) -> bool {
        rivals(j) && edges_of(self.G, &x.D, j).all(|(k, dominates)| dominates || !rivals(k))
    }

    /// Every j ↦ k.
    pub fn arrows(&self, x: &State) -> Vec<(usize, usize)> {
        arrows(self.G, &x.D)
    }
}
