//! The `arbiter` design under search, and its promises.
//!
//! Some promises speak of who has waited longer. To keep that history out of the states, one check
//! shows by induction that the earlier of two waiting neighbours dominates the other, and the rest
//! then read "is ahead of" from the priority.

use super::key::Codec;
use super::property::Property::{self, *};
use super::set::{self, Adjacency, Relation, Set, bits_of, set_of, those};
use super::subject::{Clients, Inputs, Subject, Turns};
use crate::Policy;
use crate::model::arbiter::{self, Arbiter};
use crate::spec::Spec;

pub(super) struct Promises<'a> {
    spec: &'a Spec,
    edges: Adjacency,
    pub model: Arbiter<'a>,
}

#[derive(Clone)]
pub(super) struct State {
    pub model: arbiter::State,
    turns: Turns,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Facts {
    pub gnt: Set,
    pub reserved: Set,
    /// Those whose next contested turn is their last.
    pub due: Set,
    pub dominators: Relation,
}

impl<'a> Promises<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Self { spec, edges: Adjacency::new(&spec.graph), model: Arbiter::new(spec) }
    }
}

fn clients(gnt: Set, req: Set) -> Clients {
    Clients { waiting: req & !gnt, working: req & gnt }
}

impl Subject for Promises<'_> {
    type State = State;
    type Facts = Facts;

    fn properties(&self) -> Vec<Property> {
        let mut properties = vec![
            Exclusion,
            StarvationFreedom,
            Acyclic,
            NoUnaskedGrant,
            GrantStays,
            OneCycle,
            PriorityFollowsArrival,
        ];
        properties.extend(self.spec.preempt.map(|_| Preemption));
        match self.spec.policy {
            Policy::Fcfs => {
                properties.extend([FirstComeFirstServed, GrantsFollowPriority, Handover])
            }
            Policy::Bypass => properties.extend([Reservation, FreeWaiterGranted]),
        }
        properties
    }

    fn is_clocked(&self) -> bool {
        false
    }

    fn initial(&self) -> State {
        State { model: self.model.initial(), turns: Turns::new(self.spec) }
    }

    fn registers(&self, state: &mut State, codec: &mut impl Codec) {
        codec.fields(&mut state.model.gnt, 1);
        codec.fields(&mut state.model.D, 1);
        codec.fields(&mut state.model.reserved, 1);
        codec.counters(&mut state.model.n, self.model.preempt);
        state.turns.registers(self.spec, codec);
    }

    fn inputs(&self, state: &State) -> Inputs {
        let done = set_of(state.turns.held.iter().map(|&held| Some(held) == self.spec.hold));
        Inputs { high: 0, free: self.edges.all() & !done }
    }

    fn steps(&self, state: &State, inputs: Inputs, mut visit: impl FnMut(&mut State)) {
        let (gnt, mut next) = (set_of(state.model.gnt.iter().copied()), state.clone());
        for req in inputs.iter() {
            self.model.cycle(&state.model, &bits_of(req), &mut next.model);
            state.turns.count(&self.edges, clients(gnt, req), &mut next.turns);
            visit(&mut next);
        }
    }

    fn inspect(&self, state: &State, mut check: impl FnMut(Property, Set)) -> Facts {
        let x = &state.model;
        let [gnt, reserved] = [&x.gnt, &x.reserved].map(|bits| set_of(bits.iter().copied()));
        let dominators = set::dominators(self.model.arrows(x));
        check(Exclusion, gnt & self.edges.beside(gnt));
        check(Acyclic, set::on_cycles(&set::closure(dominators)));
        Facts { gnt, reserved, due: state.turns.due(self.spec), dominators }
    }

    fn check_step(
        &self,
        now: &Facts,
        req: Set,
        next: &Facts,
        mut check: impl FnMut(Property, Set),
    ) {
        let Clients { waiting, working } = clients(now.gnt, req);
        let preempted = working & now.due & self.edges.beside(waiting);
        let granted = next.gnt & !working;
        let first_among = |rivals: Set| those(rivals, |j| now.dominators[j] & rivals == 0);

        check(NoUnaskedGrant, next.gnt & !req);
        check(GrantStays, working & !preempted & !next.gnt);
        check(Preemption, preempted & next.gnt);
        check(OneCycle, req & !self.edges.beside(req) & !next.gnt);
        // Whoever may wait ahead of j in the next cycle already waits ahead of it.
        let passed =
            |j: usize| next.dominators[j] & !next.gnt & !(now.dominators[j] & waiting) != 0;
        check(PriorityFollowsArrival, those(waiting & !next.gnt, passed));

        let first = first_among(waiting);
        match self.spec.policy {
            Policy::Fcfs => {
                check(GrantsFollowPriority, granted & !first);
                check(Handover, first & !self.edges.beside(working) & !granted);
            }
            Policy::Bypass => {
                let free = waiting & !self.edges.beside(working | (waiting & now.reserved));
                check(Reservation, first ^ next.reserved);
                check(FreeWaiterGranted, first_among(free) ^ granted);
            }
        }
    }

    fn clients(facts: &Facts, req: Set) -> Clients {
        clients(facts.gnt, req)
    }
}
