//! What a simulation found.

use std::cmp::Reverse;

use crate::protocol::promise::{MAX_WAIT, Promise};
use crate::spec::Spec;
use crate::text::names::printable;

/// A cycle of one run. Earlier cycles sort first, and then lower runs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment {
    pub cycle: u64,
    pub run: u64,
}

/// One node's statistics, over all runs. A wait counts however it ends, and if it does not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Record {
    pub meals: u64,
    pub waits: u64,
    pub cycles_waiting: u64,
    pub cycles_at_work: u64,
    pub max_wait: u64,
    /// Where a wait first grew to `max_wait` cycles.
    pub max_wait_at: Moment,
}

impl Record {
    /// Zero if the node never waited.
    pub fn mean_wait(&self) -> f64 {
        self.cycles_waiting as f64 / self.waits.max(1) as f64
    }

    fn add(&mut self, other: &Self) {
        self.meals += other.meals;
        self.waits += other.waits;
        self.cycles_waiting += other.cycles_waiting;
        self.cycles_at_work += other.cycles_at_work;
        if (Reverse(other.max_wait), other.max_wait_at) < (Reverse(self.max_wait), self.max_wait_at)
        {
            (self.max_wait, self.max_wait_at) = (other.max_wait, other.max_wait_at);
        }
    }
}

/// What an engine counts. Merging is commutative, so how the runs are split cannot show.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Totals {
    pub nodes: Vec<Record>,
    /// The cycles, of all runs, in which a monitor fired.
    pub alarms: u64,
    pub first_alarm: Option<Moment>,
}

impl Totals {
    pub fn merge(mut self, other: Self) -> Self {
        self.nodes.iter_mut().zip(&other.nodes).for_each(|(ours, theirs)| ours.add(theirs));
        self.alarms += other.alarms;
        self.first_alarm = self.first_alarm.into_iter().chain(other.first_alarm).min();
        self
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Violation {
    pub at: Moment,
    pub promise: &'static Promise,
    pub node: usize,
    /// The other node, if the promise is exclusion.
    pub neighbour: Option<usize>,
}

impl Violation {
    pub fn nodes(&self) -> Vec<usize> {
        std::iter::once(self.node).chain(self.neighbour).collect()
    }

    pub fn describe(&self, spec: &Spec) -> String {
        let names = self.nodes().into_iter().map(|node| printable(&spec.graph.names()[node]));
        let noun = spec.vocabulary().client;
        self.promise.breach(noun, &names.collect::<Vec<_>>(), "its bound")
    }
}

/// The result of one or more runs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// The length of each run.
    pub cycles: u64,
    pub runs: u64,
    pub nodes: Vec<Record>,
    /// Each node's bound on a wait, if there are bounds and the inputs kept their assumptions.
    pub bounds: Option<Vec<Option<u64>>>,
    /// The cycles in which a monitor fired, plus the nodes that waited past their bound.
    pub violations: u64,
    /// The earliest of them.
    pub violation: Option<Violation>,
    /// What is odd about the stimulus.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// The share of all cycles that `record`'s node spent at work.
    pub fn share_at_work(&self, record: &Record) -> f64 {
        record.cycles_at_work as f64 / (self.cycles as f64 * self.runs as f64)
    }

    /// The mean number of clients at work.
    pub fn mean_concurrency(&self) -> f64 {
        let at_work: u64 = self.nodes.iter().map(|record| record.cycles_at_work).sum();
        at_work as f64 / (self.cycles as f64 * self.runs as f64)
    }

    /// Holds each node's longest wait against its bound.
    pub(super) fn check_waits(&mut self, bounds: Vec<Option<u64>>) {
        for (node, (record, &bound)) in self.nodes.iter().zip(&bounds).enumerate() {
            if let Some(bound) = bound.filter(|&bound| record.max_wait > bound) {
                let cycle = record.max_wait_at.cycle - (record.max_wait - bound - 1);
                let at = Moment { cycle, ..record.max_wait_at };
                self.violations += 1;
                if self.violation.is_none_or(|earliest| at < earliest.at) {
                    self.violation =
                        Some(Violation { at, promise: MAX_WAIT, node, neighbour: None });
                }
            }
        }
        self.bounds = Some(bounds);
    }
}
