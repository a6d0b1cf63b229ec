//! A shortest run that breaks a property.

use std::hash::Hash;

use indexmap::IndexMap;

use super::set::{Set, contains, members};
use super::space::{Fault, Space, Step};
use super::subject::{Clients, Subject};
use crate::text::timeline::Status;

/// A run from reset.
#[derive(Debug, Clone)]
pub(crate) struct Counterexample {
    /// The nodes for which the property fails.
    pub nodes: Vec<usize>,
    pub cycles: Vec<Cycle>,
    /// For starvation: the cycles from this one on repeat for ever.
    pub repeats_from: Option<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Cycle {
    /// `choice` or `req`, or `None` if no choice is offered.
    pub input: Option<Vec<bool>>,
    pub status: Vec<Status>,
}

/// Finds the runs that lead to the failures in a space.
pub(super) struct Tracer<'a, S: Subject> {
    pub space: &'a Space<S>,
    pub nodes: usize,
    pub clocked: bool,
}

impl<S: Subject> Tracer<'_, S> {
    /// A shortest run to a broken state or through a broken step.
    pub fn fault(&self, fault: Fault) -> Counterexample {
        let mut run = self.run_to(fault.at);
        run.extend(self.space.steps(fault.at).find(|step| Some(step.input) == fault.input));
        // One step more shows the last state, with the input as little changed as may be.
        let (state, input) = run.last().map_or((0, 0), |step| (step.to, step.input));
        run.extend(self.space.steps(state).min_by_key(|step| (step.input ^ input).count_ones()));
        self.counterexample(fault.nodes, &run, None)
    }

    /// A shortest run to `state`, then a shortest cycle through it in which `node` always waits
    /// and each of `must_finish` stops working.
    pub fn starvation(&self, node: usize, state: usize, must_finish: Set) -> Counterexample {
        let mut run = self.run_to(state);
        let repeats_from = run.len();
        let unfinished =
            |yet: Set, now: Clients| contains(now.waiting, node).then_some(yet & now.working);
        run.extend(self.shortest((state, must_finish), unfinished, |end| end == (state, 0)));
        self.counterexample(1 << node, &run, Some(repeats_from))
    }

    /// A shortest run in which `rival` is idle during a wait of `node`, and works before it ends.
    pub fn overtaking(&self, node: usize, rival: usize) -> Counterexample {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Rival {
            NotBehind,
            Behind,
            Overtook,
        }
        let watch = |before, now: Clients| {
            Some(match before {
                _ if !contains(now.waiting, node) => Rival::NotBehind,
                _ if contains(now.idle(), rival) => Rival::Behind,
                Rival::Behind if contains(now.working, rival) => Rival::Overtook,
                unchanged => unchanged,
            })
        };
        let run = self.shortest((0, Rival::NotBehind), watch, |(_, end)| end == Rival::Overtook);
        self.counterexample(1 << node | 1 << rival, &run, None)
    }

    fn run_to(&self, state: usize) -> Vec<Step> {
        match state {
            0 => Vec::new(),
            _ => self.shortest((0, ()), |(), _| Some(()), |(end, ())| end == state),
        }
    }

    /// The fewest steps, at least one, from `start` to a `goal`. Each state is paired with what
    /// `watch` remembers of the way there, and a step for which it gives `None` is not taken.
    fn shortest<Memory: Copy + Eq + Hash>(
        &self,
        start: (usize, Memory),
        watch: impl Fn(Memory, Clients) -> Option<Memory>,
        goal: impl Fn((usize, Memory)) -> bool,
    ) -> Vec<Step> {
        // Each visit, with the index of the one before and the step from there.
        let mut visits = IndexMap::from([(start, None)]);
        let mut at = 0;
        while let Some((&(state, memory), _)) = visits.get_index(at) {
            for step in self.space.steps(state) {
                let Some(memory) = watch(memory, step.clients) else { continue };
                if goal((step.to, memory)) {
                    let back = std::iter::successors(Some((at, step)), |&(at, _)| visits[at]);
                    let mut run: Vec<Step> = back.map(|(_, step)| step).collect();
                    run.reverse();
                    return run;
                }
                visits.entry((step.to, memory)).or_insert(Some((at, step)));
            }
            at += 1;
        }
        unreachable!("a failure is traced only after it has been found in the same space")
    }

    fn counterexample(&self, nodes: Set, run: &[Step], repeats: Option<usize>) -> Counterexample {
        let mut cycles = Vec::new();
        for &Step { input, clients, .. } in run {
            let status = |j| match (contains(clients.waiting, j), contains(clients.working, j)) {
                (true, _) => Status::Waiting,
                (_, true) => Status::AtWork,
                _ => Status::Idle,
            };
            let status: Vec<Status> = (0..self.nodes).map(status).collect();
            let input = (0..self.nodes).map(|j| contains(input, j)).collect();
            if self.clocked {
                cycles.push(Cycle { input: None, status: status.clone() });
            }
            cycles.push(Cycle { input: Some(input), status });
        }
        let repeats_from = repeats.map(|steps| steps * cycles.len() / run.len());
        Counterexample { nodes: members(nodes).collect(), cycles, repeats_from }
    }
}
