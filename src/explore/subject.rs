//! What the search needs to know about a design.

use super::key::Codec;
use super::property::Property;
use super::set::{Adjacency, Set, contains, set_of};
use crate::spec::Spec;

/// A design as the search sees it: a state, and a step for each input.
pub(super) trait Subject: Sync {
    type State: Clone;
    /// What the checks read of a state. It is worked out once, and used for every step in or out.
    type Facts: Send + Sync;

    /// The properties that it claims.
    fn properties(&self) -> Vec<Property>;

    /// Whether a step is two cycles: one without a choice, then a transfer.
    fn is_clocked(&self) -> bool;

    fn initial(&self) -> Self::State;

    fn registers(&self, state: &mut Self::State, codec: &mut impl Codec);

    fn inputs(&self, state: &Self::State) -> Inputs;

    /// Takes a step under each of the inputs in turn, and shows `visit` where it leads.
    fn steps(&self, state: &Self::State, inputs: Inputs, visit: impl FnMut(&mut Self::State));

    /// The facts of a state. Tells `check` which nodes break each invariant, if any.
    fn inspect(&self, state: &Self::State, check: impl FnMut(Property, Set)) -> Self::Facts;

    /// Tells `check` which nodes break each property of a step, if any.
    fn check_step(
        &self,
        now: &Self::Facts,
        input: Set,
        next: &Self::Facts,
        check: impl FnMut(Property, Set),
    );

    /// Who waits and who works in a step. Raising an input never ends a wait in that same step.
    fn clients(facts: &Self::Facts, input: Set) -> Clients;
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Clients {
    pub waiting: Set,
    pub working: Set,
}

impl Clients {
    pub fn idle(self) -> Set {
        !(self.waiting | self.working)
    }
}

/// The inputs to try in a state: `high`, with each subset of `free`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Inputs {
    pub high: Set,
    pub free: Set,
}

impl Inputs {
    pub fn count(self) -> u64 {
        1 << self.free.count_ones()
    }

    pub fn iter(self) -> impl Iterator<Item = Set> {
        let next = move |&subset: &Set| {
            (subset != self.free).then(|| subset.wrapping_sub(self.free) & self.free)
        };
        std::iter::successors(Some(0), next).map(move |subset| self.high | subset)
    }
}

/// The turns in a row that each client has had, counted from outside the design.
#[derive(Debug, Clone)]
pub(super) struct Turns {
    /// All of them, for `--hold`; empty without it.
    pub held: Vec<u32>,
    /// Those in which a neighbour waited, for `--preempt`; empty without it.
    contested: Vec<u32>,
}

impl Turns {
    pub fn new(spec: &Spec) -> Self {
        let zeros = |limit: Option<u32>| vec![0; limit.map_or(0, |_| spec.graph.node_count())];
        Self { held: zeros(spec.hold), contested: zeros(spec.preempt) }
    }

    pub fn registers(&mut self, spec: &Spec, codec: &mut impl Codec) {
        codec.counters(&mut self.held, spec.hold);
        codec.counters(&mut self.contested, spec.preempt);
    }

    /// Makes `next` the counts after a step.
    pub fn count(&self, edges: &Adjacency, clients: Clients, next: &mut Self) {
        let advance = |counts: &[u32], set: Set, next: &mut [u32]| {
            for (j, count) in counts.iter().enumerate() {
                next[j] = if contains(set, j) { count + 1 } else { 0 };
            }
        };
        let contested = clients.working & edges.beside(clients.waiting);
        advance(&self.held, clients.working, &mut next.held);
        advance(&self.contested, contested, &mut next.contested);
    }

    /// Those whom one more contested turn brings to the limit of `--preempt`.
    pub fn due(&self, spec: &Spec) -> Set {
        set_of(self.contested.iter().map(|turns| Some(turns + 1) == spec.preempt))
    }
}
