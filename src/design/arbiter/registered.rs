//! A policy's model behind the `registered` handshake, and its search.

use super::model::{Memory, Rule, Scene};
use super::search::{Checks, Lineup, Passage, Standing};
use crate::explore::key::Codec;
use crate::explore::set::{Adjacency, Relation, Set, bits_of, set_of};
use crate::explore::subject::{Check, Doings, Input, Inputs, Subject, Turns};
use crate::protocol::frame::digits;
use crate::protocol::promise::{EXCLUSION, PREEMPTION, Promise, STARVATION_FREEDOM};
use crate::protocol::registered::{GRANT_STAYS, NO_UNASKED_GRANT, ONE_CYCLE};
use crate::spec::Spec;

/// The registers of the design.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Grants {
    pub gnt: Vec<bool>,
    pub memory: Memory,
    /// The cycles in a row that each has worked beside a waiter. Empty without preemption.
    contested: Vec<u32>,
}

impl Grants {
    pub fn new(spec: &Spec, memory: Memory) -> Self {
        let nodes = spec.graph.node_count();
        let contested = vec![0; if spec.preempts() { nodes } else { 0 }];
        Self { gnt: vec![false; nodes], memory, contested }
    }

    /// Makes `next` the registers a cycle later, with `scene.req` as the input.
    pub fn cycle(&self, (spec, rule): (&Spec, &dyn Rule), scene: &mut Scene, next: &mut Self) {
        let graph = &spec.graph;
        for (j, (&req, &gnt)) in scene.req.iter().zip(&self.gnt).enumerate() {
            (scene.holds[j], scene.waits[j], scene.stays[j]) = (req & gnt, req & !gnt, req);
        }
        for (j, &turns) in self.contested.iter().enumerate() {
            let Some(limit) = spec.preempt_of(j) else { continue };
            let contested = scene.holds[j] && graph.neighbours(j).iter().any(|&k| scene.waits[k]);
            scene.revoked[j] = contested && turns == limit - 1;
            scene.stays[j] &= !scene.revoked[j];
            next.contested[j] = if contested { turns + 1 } else { 0 };
        }
        rule.decide(&self.memory, scene);
        next.gnt.copy_from_slice(&scene.wins);
        next.memory.copy_from(&self.memory);
        rule.remember(&self.memory, scene, &mut next.memory);
    }
}

pub(crate) struct RegisteredModel<'a> {
    /// What is promised.
    spec: &'a Spec,
    checks: Checks,
    edges: Adjacency,
    rivals: Relation,
    /// What is built. A test makes it differ from what is promised.
    pub built: (&'a Spec, &'a dyn Rule),
    pub start: Memory,
}

impl<'a> RegisteredModel<'a> {
    pub fn new(spec: &'a Spec, rule: &'a dyn Rule, checks: Checks) -> Self {
        let edges = Adjacency::new(&spec.graph);
        let rivals = edges.relation();
        Self { spec, checks, edges, rivals, built: (spec, rule), start: rule.initial() }
    }
}

fn doings(gnt: Set, req: Input) -> Doings {
    Doings::new(req as Set & !gnt, req as Set & gnt)
}

impl Subject for RegisteredModel<'_> {
    type State = (Grants, Turns);
    /// With those whose next contested turn is their last.
    type Facts = (Standing, Set);

    fn promises(&self) -> Vec<&'static Promise> {
        let mut promises = vec![EXCLUSION, STARVATION_FREEDOM];
        promises.extend(self.spec.preempts().then_some(PREEMPTION));
        promises.extend([NO_UNASKED_GRANT, GRANT_STAYS, ONE_CYCLE]);
        [promises, self.checks.promises.clone()].concat()
    }

    fn idle_line(&self) -> Option<&'static str> {
        None
    }

    fn initial(&self) -> Self::State {
        (Grants::new(self.built.0, self.start.clone()), Turns::new(self.spec))
    }

    fn registers(&self, (grants, turns): &mut Self::State, codec: &mut impl Codec) {
        codec.fields(&mut grants.gnt, 1);
        grants.memory.registers(codec);
        if !grants.contested.is_empty() {
            codec.counters(&mut grants.contested, self.built.0.longest(Spec::preempt_of));
        }
        turns.registers(codec);
    }

    fn inputs(&self, (_, turns): &Self::State) -> Inputs {
        Inputs::subsets(0, self.edges.all() & !turns.used_up(self.spec, 0))
    }

    fn steps(&self, state: &Self::State, inputs: Inputs, mut visit: impl FnMut(&mut Self::State)) {
        let (grants, turns) = state;
        let (mut next, mut scene) = (state.clone(), Scene::new(&self.spec.graph));
        let gnt = set_of(grants.gnt.iter().copied());
        for req in inputs.iter() {
            scene.req.copy_from_slice(&bits_of(req as Set)[..grants.gnt.len()]);
            grants.cycle(self.built, &mut scene, &mut next.0);
            turns.count(&self.edges, doings(gnt, req), &mut next.1);
            visit(&mut next);
        }
    }

    fn inspect(&self, (grants, turns): &Self::State, mut check: impl Check) -> Self::Facts {
        let standing = Standing::of(&self.spec.graph, &grants.gnt, &grants.memory, &mut check);
        check(EXCLUSION, standing.held & self.edges.beside(standing.held));
        (standing, turns.due(self.spec))
    }

    fn check_step(&self, now: &Self::Facts, req: Input, next: &Self::Facts, mut check: impl Check) {
        let ((now, due), (next, _)) = (now, next);
        let Doings { waiting, working, .. } = doings(now.held, req);
        let (req, preempted) = (req as Set, working & due & self.edges.beside(waiting));
        check(NO_UNASKED_GRANT, next.held & !req);
        check(GRANT_STAYS, working & !preempted & !next.held);
        check(PREEMPTION, preempted & next.held);
        check(ONE_CYCLE, req & !self.edges.beside(req) & !next.held);
        let lineup = Lineup { req, gnt: now.held, winners: next.held };
        let step = Passage::new([now, next], &self.rivals, lineup);
        (self.checks.step)(&step, &mut check);
    }

    fn doings((standing, _): &Self::Facts, req: Input) -> Doings {
        doings(standing.held, req)
    }

    fn may_wait((standing, _): &Self::Facts) -> Set {
        !standing.held
    }

    fn line(&self, _: &Self::Facts, req: Input) -> String {
        digits(&bits_of(req as Set)[..self.spec.graph.node_count()])
    }
}
