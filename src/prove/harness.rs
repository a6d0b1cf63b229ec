//! A machine as it runs after reset, under free inputs, with room for monitors beside it.
//!
//! Cycle 0 follows one clock edge under reset, from any state and with any inputs. Reset stays low
//! from then on. That loses nothing: whatever state a later reset finds is one of those.

use std::collections::BTreeMap;

use super::aig::{Aig, Image};
use super::flatten::Machine;
use crate::circuit::netlist::Lit;
use crate::circuit::wiring::Reach;
use crate::spec::Spec;
use crate::{Design, Graph};

pub(super) type Ports = BTreeMap<&'static str, Vec<Lit>>;

pub(super) struct Harness {
    pub aig: Aig,
    /// False in cycle 0 only.
    pub started: Lit,
    pub inputs: Ports,
}

/// A machine in a harness.
pub(super) struct Running {
    pub outputs: Ports,
    /// The outputs if reset were raised in this cycle, before any clock edge.
    pub as_reset_rises: Ports,
    /// The outputs under reset, in any state at all.
    pub at_power_up: Ports,
    /// For each side of each edge: that end dominates. Empty for a user's file, as are the rest.
    pub priority: Vec<Lit>,
    pub reserved: Vec<Lit>,
    /// Each node's count of contested turns.
    pub turns: Vec<Vec<Lit>>,
}

/// Each neighbour k of `j`, with the side of their edge at `j`. The side at k is `side ^ 1`.
pub(super) fn sides(graph: &Graph, j: usize) -> impl Iterator<Item = (usize, usize)> {
    graph.neighbours(j).iter().copied().zip(Reach::Sides.sites(graph, j).flatten())
}

/// The ends (j, k) of each side, as seen from j.
pub(super) fn ends(graph: &Graph) -> impl Iterator<Item = (usize, usize)> {
    graph.edges().iter().flat_map(|&(j, k)| [(j, k), (k, j)])
}

impl Harness {
    pub fn new(spec: &Spec) -> Self {
        let mut aig = Aig::new();
        let offers = spec.graph.nodes().map(|_| aig.input()).collect();
        let inputs = if spec.is_arbiter() {
            Ports::from([("req", offers)])
        } else {
            // Inverted, so that a run with every input low keeps making transfers.
            Ports::from([("choice", offers), ("choice_valid", vec![!aig.input()])])
        };
        Self { started: aig.past(Lit::TRUE), aig, inputs }
    }

    pub fn attach(&mut self, machine: &Machine, spec: &Spec) -> Running {
        let outputs = || machine.outputs.values().flatten().copied();
        let next_state = || machine.aig.latches().map(|(_, next)| next);
        let probed = machine.probes.iter().flat_map(|it| it.values()).flatten().flatten().copied();

        let mut leaves = Image::blank(&machine.aig);
        leaves.set(machine.reset, Lit::TRUE);
        let power_up = self.cycle(machine, &leaves, outputs().chain(next_state()));

        for (port, bits) in &machine.inputs {
            bits.iter().zip(&self.inputs[port]).for_each(|(&bit, &input)| leaves.set(bit, input));
        }
        let mut latches = Vec::new();
        for (register, next) in machine.aig.latches() {
            let initial = power_up.of(next);
            let latch = self.aig.latch(initial == Lit::TRUE);
            let is_reset = initial.wire() == 0;
            let value =
                if is_reset { latch } else { self.aig.select(self.started, latch, initial) };
            leaves.set(register, value);
            latches.push((latch, next));
        }
        let rising = self.cycle(machine, &leaves, outputs());
        leaves.set(machine.reset, Lit::FALSE);
        let running = self.cycle(machine, &leaves, outputs().chain(next_state()).chain(probed));
        latches.into_iter().for_each(|(latch, next)| self.aig.feed(latch, running.of(next)));

        let ports = |image: &Image| {
            machine.outputs.iter().map(|(&name, bits)| (name, image.each(bits))).collect()
        };
        let probe = |name| -> Vec<Vec<Lit>> {
            let instances = machine.probes.iter().filter_map(|probes| probes.get(name)).flatten();
            instances.map(|bits| running.each(bits)).collect()
        };
        Running {
            outputs: ports(&running),
            as_reset_rises: ports(&rising),
            at_power_up: ports(&power_up),
            priority: by_side(&probe("d_q"), spec),
            reserved: probe("reserved_q").concat(),
            turns: probe("turns_q"),
        }
    }

    /// One cycle of the logic behind `roots`. A leaf that is not given is free.
    fn cycle(&mut self, of: &Machine, leaves: &Image, roots: impl Iterator<Item = Lit>) -> Image {
        self.aig.embed(&of.aig, roots, |aig, leaf| leaves.get(leaf).unwrap_or_else(|| aig.input()))
    }
}

/// `local` has a vector in each node, and the others one bit on each edge.
fn by_side(registers: &[Vec<Lit>], spec: &Spec) -> Vec<Lit> {
    if spec.design != Design::Local || registers.is_empty() {
        return registers.iter().flat_map(|d| [d[0], !d[0]]).collect();
    }
    let mut priority = vec![Lit::FALSE; 2 * spec.graph.edges().len()];
    for (j, d) in registers.iter().enumerate() {
        sides(&spec.graph, j).zip(d).for_each(|((_, side), &bit)| priority[side] = bit);
    }
    priority
}
