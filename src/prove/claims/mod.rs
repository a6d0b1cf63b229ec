//! The promises as monitors: claims, each about one node or one edge, that must always hold.
//!
//! They are written from the contract and the paper, and share no logic with the hardware. Both
//! methods prove these same claims.

mod arbiter;
mod diners;

use super::Property;
use super::aig::Aig;
use super::flatten::Machine;
use super::harness::{Harness, Ports, Running, ends, sides};
use crate::Graph;
use crate::circuit::netlist::Lit;
use crate::spec::Spec;

/// What a claim is about.
#[derive(Debug, Clone, Copy)]
pub(super) enum About {
    Design,
    Node(usize),
    Pair(usize, usize),
}

impl About {
    pub fn nodes(self) -> Vec<usize> {
        match self {
            Self::Design => vec![],
            Self::Node(j) => vec![j],
            Self::Pair(j, k) => vec![j, k],
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Claim {
    pub property: Property,
    pub about: About,
    pub holds: Lit,
    /// Needed for the induction, but no promise: its failure refutes nothing.
    pub is_lemma: bool,
}

/// A design with its monitors.
pub(super) struct System {
    pub aig: Aig,
    /// Inputs and outputs.
    pub ports: Ports,
    /// The bits of the input ports.
    pub inputs: Vec<Lit>,
    pub claims: Vec<Claim>,
    /// As in [`Running`].
    pub priority: Vec<Lit>,
    pub clients: Clients,
}

/// What waiting, working and good behaviour are in this design.
pub(super) struct Clients {
    /// The inputs `req` or `choice`.
    pub offers: Vec<Lit>,
    pub waiting: Vec<Lit>,
    pub at_work: Vec<Lit>,
    /// Starvation freedom assumes that each of these holds again and again.
    pub fairness: Vec<Lit>,
    /// Wait bounds assume that this holds in every cycle.
    pub punctual: Lit,
}

impl System {
    /// `twin` is the other of `hub` and `local`, with its spec.
    pub fn new(spec: &Spec, machine: &Machine, twin: Option<(&Spec, &Machine)>) -> Self {
        let mut harness = Harness::new(spec);
        let design = harness.attach(machine, spec);
        let twin = twin.map(|(spec, machine)| harness.attach(machine, spec));
        let Harness { aig, started, inputs: mut ports } = harness;
        let inputs = ports.values().flatten().copied().collect();
        ports.extend(design.outputs.clone());
        let mut monitors = Monitors {
            aig,
            claims: Vec::new(),
            spec,
            graph: &spec.graph,
            ports: &ports,
            design: &design,
            emitted: machine.probes.is_some(),
        };
        monitors.exclusion();
        monitors.reset(started);
        let clients = if spec.is_arbiter() { monitors.arbiter() } else { monitors.diners() };
        twin.iter().for_each(|twin| monitors.equals(twin));
        let Monitors { aig, claims, .. } = monitors;
        Self { aig, ports, inputs, claims, priority: design.priority, clients }
    }
}

struct Monitors<'a> {
    aig: Aig,
    claims: Vec<Claim>,
    spec: &'a Spec,
    graph: &'a Graph,
    ports: &'a Ports,
    design: &'a Running,
    /// Whether the registers that the rules speak of are known.
    emitted: bool,
}

impl Monitors<'_> {
    fn claim(&mut self, property: Property, about: About, holds: Lit) {
        self.claims.push(Claim { property, about, holds, is_lemma: false });
    }

    fn lemma(&mut self, property: Property, about: About, premise: Lit, conclusion: Lit) {
        let holds = self.aig.implies(premise, conclusion);
        self.claims.push(Claim { property, about, holds, is_lemma: true });
    }

    /// Claims that a cycle with `cause` is followed by one with `effect`.
    fn then(&mut self, property: Property, about: About, cause: &[Lit], effect: Lit) {
        let cause = self.aig.all(cause);
        let caused = self.aig.past(cause);
        let holds = self.aig.implies(caused, effect);
        self.claim(property, about, holds);
    }

    /// Claims that `value` is a register with this initial value and this input.
    fn follows(&mut self, property: Property, about: About, value: Lit, rule: (bool, Lit)) {
        let expected = self.aig.latch(rule.0);
        self.aig.feed(expected, rule.1);
        let holds = self.aig.same(value, expected);
        self.claim(property, about, holds);
    }

    fn per_node(&mut self, mut make: impl FnMut(&mut Self, usize) -> Lit) -> Vec<Lit> {
        self.graph.nodes().map(|j| make(self, j)).collect()
    }

    /// Whether no neighbour of `j` is in `set`.
    fn none_near(&mut self, j: usize, set: &[Lit]) -> Lit {
        self.aig.all_of(self.graph.neighbours(j), |_, &k| !set[k])
    }

    /// Whether `j` is in `set`, and `ahead` of each neighbour in it.
    fn first_among(&mut self, j: usize, set: &[Lit], ahead: &[Lit]) -> Lit {
        let leads = |aig: &mut Aig, (k, side): (usize, usize)| aig.implies(set[k], ahead[side]);
        let leads = self.aig.all_of(sides(self.graph, j), leads);
        self.aig.and(set[j], leads)
    }

    fn exclusion(&mut self) {
        let port = if self.spec.is_arbiter() { "gnt" } else { "eating" };
        let views = [&self.design.outputs[port], &self.design.as_reset_rises[port]];
        for &(j, k) in self.graph.edges() {
            let apart = self.aig.all_of(views, |aig, holds| !aig.and(holds[j], holds[k]));
            self.claim(Property::Exclusion, About::Pair(j, k), apart);
        }
    }

    fn reset(&mut self, started: Lit) {
        let design = self.design;
        for (&port, bits) in &design.outputs {
            for (j, &bit) in bits.iter().enumerate() {
                let (about, level) = match port {
                    "choice_ready" => (About::Design, Lit::from(!self.spec.is_clocked())),
                    _ => (About::Node(j), Lit::FALSE),
                };
                // Reset may be released in cycle 0, or last longer.
                let mut views = vec![bit, design.as_reset_rises[port][j]];
                views.extend(self.spec.reset.is_async().then(|| design.at_power_up[port][j]));
                let initial = self.aig.all_of(views, |aig, bit| aig.same(bit, level));
                let holds = self.aig.or(started, initial);
                self.claim(Property::Reset, about, holds);
            }
        }
    }

    /// Whether each client is in the last of its `contested` turns that `--preempt` allows.
    fn expired(&mut self, step: Lit, holds: &[Lit], contested: &[Lit]) -> Vec<Lit> {
        self.per_node(|this, j| {
            let Some(limit) = this.spec.preempt else { return Lit::FALSE };
            let (count, last) = this.aig.counter(step, contested[j], u64::from(limit - 1));
            if let Some(turns) = this.design.turns.get(j) {
                let agree = this.aig.equal(turns, &count);
                this.lemma(Property::Preemption, About::Node(j), holds[j], agree);
            }
            this.aig.and(contested[j], last)
        })
    }

    /// Claims the order of arrival. Gives, for each side, whether that end has waited longer than
    /// the other, now and a cycle ago.
    fn seniority(&mut self, waiting: &[Lit], holds: &[Lit]) -> (Vec<Lit>, Vec<Lit>) {
        let graph = self.graph;
        let side = |(j, k): (usize, usize)| {
            let before = self.aig.latch(false);
            let kept = self.aig.implies(waiting[k], before);
            let senior = self.aig.and(waiting[j], kept);
            self.aig.feed(before, senior);
            self.then(
                Property::OrderOfArrival,
                About::Pair(j, k),
                &[senior, waiting[k]],
                !holds[k],
            );
            (senior, before)
        };
        ends(graph).map(side).unzip()
    }

    /// Claims that each side of the priority starts as the order says and then takes `next`.
    fn priority_rule(&mut self, next: &[Lit]) {
        let d = &self.design.priority;
        for (side, (j, k)) in ends(self.graph).enumerate().step_by(2) {
            let initial = self.spec.ranking.dominates(j, k);
            self.follows(Property::PriorityRule, About::Pair(j, k), d[side], (initial, next[side]));
            let ends_agree = self.aig.same(d[side], !d[side + 1]);
            self.claim(Property::PriorityRule, About::Pair(j, k), ends_agree);
        }
    }
}
