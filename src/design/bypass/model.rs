//! The reference model, and what `explore` checks of each of its steps.

use super::claims::RESERVATION;
use crate::design::arbiter::model::{Memory, Rule, Scene};
use crate::design::arbiter::queue::{self, FOLLOWS_ARRIVAL};
use crate::design::arbiter::search::{Checks, Passage};
use crate::explore::subject::Check;
use crate::protocol::promise::{ACYCLIC_PRIORITY, Promise};
use crate::spec::Spec;

pub(crate) const FREE_WAITER_GRANTED: &Promise =
    &Promise::lemma("free_waiter_granted", "the free waiters with no free one ahead are granted");

/// Its memory marks those who hold a reservation.
pub(crate) struct BypassRule<'a>(pub &'a Spec);

impl Rule for BypassRule<'_> {
    fn initial(&self) -> Memory {
        let marked = vec![false; self.0.graph.node_count()];
        Memory { priority: queue::initial(self.0), marked, ..Memory::default() }
    }

    fn wins(&self, memory: &Memory, scene: &Scene, j: usize) -> bool {
        let graph = &self.0.graph;
        let blocks = |&k: &usize| scene.holds[k] || (scene.req[k] && memory.marked[k]);
        let free =
            |k: usize| scene.req[k] && !scene.holds[k] && !graph.neighbours(k).iter().any(blocks);
        (scene.holds[j] && !scene.revoked[j]) || scene.is_first((graph, memory), j, free)
    }

    fn remember(&self, memory: &Memory, scene: &Scene, next: &mut Memory) {
        let graph = &self.0.graph;
        queue::turn(graph, next, &scene.waits);
        for (j, reserved) in next.marked.iter_mut().enumerate() {
            *reserved = scene.is_first((graph, memory), j, |k| scene.waits[k]);
        }
    }
}

pub(crate) fn checks(_: &Spec) -> Checks {
    let promises = vec![ACYCLIC_PRIORITY, FOLLOWS_ARRIVAL, RESERVATION, FREE_WAITER_GRANTED];
    Checks { promises, step }
}

fn step(step: &Passage, check: &mut dyn Check) {
    step.check_arrival(check);
    let free = step.clear_of(step.pending, step.holding | (step.pending & step.now.marked));
    check(RESERVATION, step.first_among(step.waiting) ^ step.next.marked);
    check(FREE_WAITER_GRANTED, step.first_among(free) ^ step.granted);
}
