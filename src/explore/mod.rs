//! Exhaustive search of the model: every reachable state, under every input.
//!
//! [`space`] enumerates a [`subject`], which is the [`diners`] or the arbiter with its
//! [`promises`], and checks each state and each step. [`waiting`] then studies whole runs.

mod counterexample;
mod diners;
mod flaw;
mod key;
mod promises;
mod property;
mod set;
mod space;
mod subject;
#[cfg(test)]
mod tests;
mod waiting;

use std::collections::BTreeMap;

use crate::host::progress::Progress;
use crate::spec::Spec;
use crate::{Error, Result};
pub(crate) use counterexample::Counterexample;
use counterexample::Tracer;
use diners::Diners;
pub(crate) use flaw::Flaw;
use promises::Promises;
pub(crate) use property::Property;
use set::{MAX_NODES, Set};
use space::Space;
use subject::Subject;

/// Keeps the search under 2 GiB.
pub(crate) const DEFAULT_MAX_STATES: u32 = 5_000_000;

/// What a complete search found.
#[derive(Debug)]
pub(crate) struct Report {
    pub states: usize,
    pub steps: u64,
    /// Each property that was checked, with a shortest counterexample if it fails.
    pub properties: BTreeMap<Property, Option<Counterexample>>,
    /// Each node's exact worst wait in cycles, if turns are limited and nobody starves.
    pub worst_waits: Option<Vec<u64>>,
}

impl Report {
    pub fn counterexample(&self, property: Property) -> Option<&Counterexample> {
        self.properties.get(&property)?.as_ref()
    }

    /// The properties that fail, the gravest first.
    pub fn failures(&self) -> impl Iterator<Item = (Property, &Counterexample)> {
        self.properties.iter().filter_map(|(&property, run)| Some((property, run.as_ref()?)))
    }
}

/// Searches a design, or the design with a flaw. Meeting a limit is an error.
pub(crate) fn explore(
    spec: &Spec,
    flaw: Option<Flaw>,
    max_states: u32,
    progress: &dyn Progress,
) -> Result<Report> {
    let nodes = spec.graph.node_count();
    if nodes > MAX_NODES {
        return Err(too_big(format!("the graph has {nodes} nodes, and the most is {MAX_NODES}")));
    }
    // Each value of a counter of turns is a state of its own.
    let counted = spec.hold.or(spec.preempt.filter(|_| !spec.graph.edges().is_empty()));
    if let Some(turns) = counted.filter(|&turns| turns > max_states) {
        return Err(too_big(format!("counting {turns} turns is past --max-states {max_states}")));
    }
    match flaw {
        Some(flaw) => examine(&flaw.apply(spec)?, spec, max_states, progress),
        None if spec.is_arbiter() => examine(&Promises::new(spec), spec, max_states, progress),
        None => examine(&Diners::new(spec), spec, max_states, progress),
    }
}

/// Each node's exact worst wait in cycles, with `choice_valid` tied high. Panics without `--hold`
/// or `--preempt`, or if the graph is too big.
#[cfg(test)]
pub(crate) fn worst_waits(spec: &Spec) -> Vec<u64> {
    let report = explore(spec, None, DEFAULT_MAX_STATES, &()).unwrap();
    report.worst_waits.expect("turns are limited and nobody starves")
}

fn too_big(cause: String) -> Error {
    Error::input(format!(
        "this design is too big to explore: {cause}. \
         Use `forkless prove`, which handles large graphs"
    ))
}

fn examine(
    subject: &impl Subject,
    spec: &Spec,
    max_states: u32,
    progress: &dyn Progress,
) -> Result<Report> {
    let (graph, clocked) = (&spec.graph, subject.is_clocked());
    let space = Space::new(subject, max_states, progress)?;
    // With preemption nobody may starve whatever the others do.
    let must_finish = if spec.preempt.is_some() { 0 } else { Set::MAX };
    let waits: Vec<_> = graph.nodes().map(|j| waiting::study(&space, j, must_finish)).collect();
    let starving = graph.nodes().filter_map(|j| Some((waits[j].starves_at?, j))).min();

    let tracer = Tracer { space: &space, nodes: graph.node_count(), clocked };
    let counterexample = |property| match property {
        Property::StarvationFreedom => {
            starving.map(|(at, j)| tracer.starvation(j, at, must_finish))
        }
        Property::FirstComeFirstServed => (graph.edges().iter())
            .flat_map(|&(j, k)| [(j, k), (k, j)])
            .filter(|&(j, k)| set::contains(waits[j].overtakers, k))
            .map(|(j, k)| tracer.overtaking(j, k))
            .min_by_key(|run| run.cycles.len()),
        _ => space.faults.get(&property).map(|&fault| tracer.fault(fault)),
    };
    let cycles = |steps: u32| u64::from(steps) * if clocked { 2 } else { 1 };
    let bounded = spec.turn_limit().is_some() && starving.is_none();
    Ok(Report {
        states: space.facts.len(),
        steps: space.inputs.iter().map(|inputs| inputs.count()).sum(),
        properties: subject.properties().into_iter().map(|p| (p, counterexample(p))).collect(),
        worst_waits: bounded.then(|| waits.iter().map(|wait| cycles(wait.longest)).collect()),
    })
}
