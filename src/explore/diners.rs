//! The `local` and `hub` designs under search, and the paper's lemmas about them.
//!
//! A state is a cycle in which a choice is taken. With clocked timing the cycle that follows a
//! transfer ignores its input, so it is run as part of the step. It has the priority of the state
//! before it and the activities of the state after it, so exclusion and acyclicity cover it too.

use super::key::Codec;
use super::property::Property::{self, *};
use super::set::{self, Adjacency, Relation, Set, bits_of, set_of, those};
use super::subject::{Clients, Inputs, Subject, Turns};
use crate::Design;
use crate::model::dynamics::{self, Dynamics};
use crate::model::philosopher::f_S;
use crate::model::{Act, Cmd};
use crate::spec::Spec;

pub(super) struct Diners<'a> {
    spec: &'a Spec,
    edges: Adjacency,
    pub model: Dynamics<'a>,
    /// Without it, the clocked design takes a choice in every cycle.
    pub handshake: bool,
}

#[derive(Clone)]
pub(super) struct State {
    model: dynamics::State,
    turns: Turns,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Facts {
    pub hungry: Set,
    pub eating: Set,
    pub top: Set,
    /// The eaters in their last turn before preemption.
    pub preempted: Set,
    pub dominators: Relation,
    pub transitive_dominators: Relation,
}

impl<'a> Diners<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let edges = Adjacency::new(&spec.graph);
        Self { spec, edges, model: Dynamics::new(spec), handshake: true }
    }
}

fn doing(x: &dynamics::State, act: Act) -> Set {
    set_of(x.a.iter().map(|&a| a == act))
}

impl Subject for Diners<'_> {
    type State = State;
    type Facts = Facts;

    fn properties(&self) -> Vec<Property> {
        let mut properties = vec![
            Exclusion,
            StarvationFreedom,
            FirstComeFirstServed,
            Acyclic,
            NonIntrusive,
            EatersAreSinks,
            HungryDominateThinkers,
            Idempotent,
            ActivityOrder,
            DominatedWaits,
            WaitsForEater,
            NoNewDominator,
            TopContinues,
            NoNewEatingNeighbour,
            NoNewTransitiveDominator,
        ];
        properties.extend(self.spec.preempt.map(|_| Preemption));
        properties.extend((self.spec.design == Design::Local).then_some(CompatibleVectors));
        properties
    }

    fn is_clocked(&self) -> bool {
        self.model.clocked && self.handshake
    }

    fn initial(&self) -> State {
        let reset = self.model.initial();
        let model = if reset.ready { reset } else { self.model.after(&reset, None) };
        State { model, turns: Turns::new(self.spec) }
    }

    fn registers(&self, state: &mut State, codec: &mut impl Codec) {
        // `ready` is left out, and so is high whenever a step begins.
        codec.fields(&mut state.model.a, 2);
        codec.fields(&mut state.model.D, 1);
        codec.fields(&mut state.model.c, 2);
        codec.counters(&mut state.model.n, self.model.preempt);
        state.turns.registers(self.spec, codec);
    }

    fn inputs(&self, State { model: x, turns, .. }: &State) -> Inputs {
        let last_turn = set_of(turns.held.iter().map(|held| Some(held + 1) == self.spec.hold));
        let high = last_turn & doing(x, Act::Eating);
        // A choice reaches the state only through f_S: one that it ignores need not be varied.
        let heeded = |(&a, &c)| f_S(a, Some(false), c) != f_S(a, Some(true), c);
        Inputs { high, free: set_of(x.a.iter().zip(&x.c).map(heeded)) & !high }
    }

    fn steps(&self, state: &State, inputs: Inputs, mut visit: impl FnMut(&mut State)) {
        let (x, clocked) = (&state.model, self.is_clocked());
        let clients = Clients { waiting: doing(x, Act::Hungry), working: doing(x, Act::Eating) };
        let (mut between, mut next) = (x.clone(), state.clone());
        if clocked {
            // In the cycle of the transfer the controller does the same whatever the choice.
            self.model.control(x, &mut between);
        }
        for choice in inputs.iter().map(bits_of) {
            if clocked {
                self.model.dine(x, Some(&choice), &mut between);
                self.model.cycle(&between, None, &mut next.model);
            } else {
                self.model.cycle(x, Some(&choice), &mut next.model);
            }
            state.turns.count(&self.edges, clients, &mut next.turns);
            // Forget the length of a finished meal, or it would tell equal states apart.
            for (held, &a) in next.turns.held.iter_mut().zip(&next.model.a) {
                *held = if a == Act::Eating { *held } else { 0 };
            }
            visit(&mut next);
        }
    }

    fn inspect(&self, state: &State, mut check: impl FnMut(Property, Set)) -> Facts {
        let (x, edges, law, graph) = (&state.model, &self.edges, self.model.law, self.model.G);
        let [thinking, hungry, eating] =
            [Act::Thinking, Act::Hungry, Act::Eating].map(|act| doing(x, act));
        let told = |cmd| set_of(x.c.iter().map(|&c| c == cmd));
        let arrows = law.arrows(graph, &x.D);
        let subordinates = set::dominators(arrows.iter().map(|&(j, k)| (k, j)));
        let dominators = set::dominators(arrows);
        let transitive_dominators = set::closure(dominators);
        let preempted = state.turns.due(self.spec) & eating & edges.beside(hungry);

        check(Exclusion, eating & edges.beside(eating));
        check(Preemption, preempted & !told(Cmd::Revoke));
        check(Acyclic, set::on_cycles(&transitive_dominators));
        check(NonIntrusive, (thinking | eating) & !preempted & !told(Cmd::Pass));
        check(EatersAreSinks, those(eating, |j| subordinates[j] != 0));
        check(HungryDominateThinkers, those(hungry, |j| dominators[j] & thinking != 0));
        // So this state is also where any number of cycles with `choice_valid` low lead.
        check(Idempotent, if self.model.after(x, None) == *x { 0 } else { edges.all() });
        let disagrees = |j: usize| dominators[j] ^ subordinates[j] != edges.neighbours(j);
        check(CompatibleVectors, those(edges.all(), disagrees));

        let top = those(edges.all(), |j| law.top(graph, &x.D, &x.a, j));
        Facts { hungry, eating, top, preempted, dominators, transitive_dominators }
    }

    fn check_step(
        &self,
        now: &Facts,
        choice: Set,
        next: &Facts,
        mut check: impl FnMut(Property, Set),
    ) {
        let (thinking, thinking_next) = (!(now.hungry | now.eating), !(next.hungry | next.eating));
        let moved = (now.hungry ^ next.hungry) | (now.eating ^ next.eating);
        let (served, still_hungry) = (now.hungry & moved, now.hungry & next.hungry);
        let gains =
            |now: &Relation, next: &Relation| those(still_hungry, |j| next[j] & !now[j] != 0);
        let out_of_order = (thinking & next.eating)
            | (now.hungry & thinking_next)
            | (now.eating & next.hungry & !now.preempted);
        let beside_new_eaters = self.edges.beside(next.eating & !now.eating);

        check(Preemption, now.preempted & !next.hungry);
        check(NonIntrusive, !now.hungry & !now.preempted & (moved ^ choice));
        check(ActivityOrder, out_of_order);
        check(DominatedWaits, those(served, |j| now.dominators[j] != 0));
        check(WaitsForEater, served & self.edges.beside(now.eating));
        check(NoNewDominator, gains(&now.dominators, &next.dominators));
        check(TopContinues, still_hungry & now.top & !next.top);
        check(NoNewEatingNeighbour, still_hungry & now.top & beside_new_eaters);
        let above = gains(&now.transitive_dominators, &next.transitive_dominators);
        check(NoNewTransitiveDominator, above);
    }

    fn clients(facts: &Facts, _: Set) -> Clients {
        Clients { waiting: facts.hungry, working: facts.eating }
    }
}
