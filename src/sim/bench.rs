//! The design with its clients and monitors around it, as one circuit for the engines to step.

use std::collections::BTreeMap;

use super::clients::{Client, Clients, Rolls};
use super::dice::Die;
use super::logic::Logic;
use super::outcome::Promise;
use crate::circuit::netlist::{Lit, Netlist};
use crate::spec::Spec;

/// What the statistics need to know of one node, or of one in each lane.
#[derive(Debug, Clone, Copy)]
pub(super) struct Activity<T> {
    pub waiting: T,
    /// `eating` or `gnt`.
    pub granted: T,
    pub at_work: T,
}

impl<T> Activity<T> {
    #[inline(always)]
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Activity<U> {
        Activity {
            waiting: change(self.waiting),
            granted: change(self.granted),
            at_work: change(self.at_work),
        }
    }
}

/// For each node, a wire that is high in a cycle in which it breaks the promise.
#[derive(Debug)]
pub(super) struct Monitor {
    pub promise: Promise,
    pub alarms: Vec<Lit>,
}

#[derive(Debug)]
pub(super) struct Bench {
    /// Its inputs come in planes of a bit for each node: the rolls of the dice, or else the
    /// stimulus and then whether it is offered.
    pub logic: Logic,
    pub planes: usize,
    pub dice: Vec<Die>,
    pub nodes: Vec<Activity<Lit>>,
    pub monitors: Vec<Monitor>,
    /// Whether any monitor fires.
    pub alarm: Lit,
    pub ports: BTreeMap<String, Vec<Lit>>,
    pub priority: Vec<Lit>,
    /// What each node's gates compute for others to read, in an order to compute it in.
    pub shared: Vec<Vec<Lit>>,
}

impl Bench {
    /// Drives `design` with random `clients`, or without them from a stimulus.
    pub fn new(spec: &Spec, design: Netlist, clients: Option<&Clients>) -> Self {
        let count = spec.graph.node_count();
        let rolls = clients.map(|clients| Rolls::new(clients, count));
        let planes = rolls.as_ref().map_or(2, Rolls::planes);
        let mut logic = Logic::new(planes * count);

        let mut import = Import::start(design, &mut logic);
        let inputs = match clients.zip(rolls.as_ref()) {
            Some((clients, rolls)) => {
                let clients = spec.graph.nodes().map(|node| Client { spec, clients, rolls, node });
                import.serve(&mut logic, spec, clients)
            }
            None => spec.graph.nodes().map(|node| logic.input(node)).collect(),
        };
        if spec.is_arbiter() {
            import.drive("req", &inputs);
        } else {
            import.drive("choice", &inputs);
            let valid = if clients.is_some() { Lit::TRUE } else { logic.input(count) };
            import.drive("choice_valid", &[valid]);
        }
        let Netlist { ports, priority, node_nets: mut shared, .. } = import.finish(&mut logic);

        let nodes: Vec<_> =
            spec.graph.nodes().map(|node| activity(&mut logic, spec, &ports, node)).collect();
        let monitors = monitors(&mut logic, spec, &ports, &nodes);
        let alarms = monitors.iter().flat_map(|monitor| &monitor.alarms).copied().collect();
        let alarm = any(&mut logic, alarms);
        logic.fuse();
        shared.retain(|net| net.iter().any(|lit| logic.gate(lit.wire() as u32).is_some()));
        let dice = rolls.map(|rolls| rolls.dice).unwrap_or_default();
        Self { logic, planes, dice, nodes, monitors, alarm, ports, priority, shared }
    }
}

type Ports = BTreeMap<String, Vec<Lit>>;

/// The design on its way into the bench. Clients look at its outputs to drive its inputs, so
/// what depends on registers alone is copied before them, and the rest after.
struct Import {
    design: Netlist,
    /// The bench's wire for each of the design's, once it is there.
    wires: Vec<Option<Lit>>,
}

impl Import {
    fn start(design: Netlist, logic: &mut Logic) -> Self {
        let mut wires = vec![Some(Lit::FALSE)];
        wires.resize(1 + design.inputs, None);
        wires.extend(design.registers.iter().map(|register| Some(logic.register(register.reset))));
        wires.resize(wires.len() + design.gates.len(), None);
        logic.wires.reserve(design.gates.len());
        let mut import = Self { design, wires };
        import.copy_gates(logic);
        import
    }

    fn copy_gates(&mut self, logic: &mut Logic) {
        let first = self.wires.len() - self.design.gates.len();
        for (wire, &[a, b]) in (first..).zip(&self.design.gates) {
            if let (None, Some(a), Some(b)) = (self.wires[wire], self.find(a), self.find(b)) {
                self.wires[wire] = Some(logic.and(a, b));
            }
        }
    }

    fn find(&self, lit: Lit) -> Option<Lit> {
        self.wires[lit.wire()].map(|found| if lit.is_inverted() { !found } else { found })
    }

    fn copied(&self, lit: Lit) -> Lit {
        self.find(lit).expect("no output that a client reads depends on an input")
    }

    /// Builds the clients, and gives each one's `req` or `choice`.
    fn serve<'a>(
        &self,
        logic: &mut Logic,
        spec: &Spec,
        clients: impl Iterator<Item = Client<'a>>,
    ) -> Vec<Lit> {
        let port = |name: &str, bit: usize| self.copied(self.design.ports[name][bit]);
        let build = |client: Client| {
            let node = client.node;
            if spec.is_arbiter() {
                return client.request(logic, port("gnt", node));
            }
            client.choice(
                logic,
                port("hungry", node),
                port("eating", node),
                port("choice_ready", 0),
            )
        };
        clients.map(build).collect()
    }

    fn drive(&mut self, port: &str, values: &[Lit]) {
        for (bit, &value) in self.design.ports[port].iter().zip(values) {
            self.wires[bit.wire()] = Some(value);
        }
    }

    /// Copies the rest, and gives the design's named wires as they are in the bench.
    fn finish(mut self, logic: &mut Logic) -> Netlist {
        self.copy_gates(logic);
        for (wire, register) in (1 + self.design.inputs..).zip(&self.design.registers) {
            logic.feed(self.copied(Lit::of(wire)), self.copied(register.next));
        }
        let copied = |lits: &[Lit]| lits.iter().map(|&lit| self.copied(lit)).collect();
        let ports = self.design.ports.iter().map(|(name, lits)| (name.clone(), copied(lits)));
        Netlist {
            ports: ports.collect(),
            priority: copied(&self.design.priority),
            node_nets: self.design.node_nets.iter().map(|net| copied(net)).collect(),
            ..Netlist::default()
        }
    }
}

fn activity(logic: &mut Logic, spec: &Spec, ports: &Ports, node: usize) -> Activity<Lit> {
    if spec.is_arbiter() {
        let (req, gnt) = (ports["req"][node], ports["gnt"][node]);
        Activity { waiting: logic.and(req, !gnt), granted: gnt, at_work: logic.and(req, gnt) }
    } else {
        let eating = ports["eating"][node];
        Activity { waiting: ports["hungry"][node], granted: eating, at_work: eating }
    }
}

fn monitors(
    logic: &mut Logic,
    spec: &Spec,
    ports: &Ports,
    nodes: &[Activity<Lit>],
) -> Vec<Monitor> {
    // Each edge is watched at its lower end.
    let overlap = |j: usize| {
        let higher = spec.graph.neighbours(j).iter().filter(|&&k| k > j);
        let beside = higher.fold(Lit::FALSE, |any, &k| logic.or(any, nodes[k].granted));
        logic.and(nodes[j].granted, beside)
    };
    let alarms = spec.graph.nodes().map(overlap).collect();
    let mut monitors = vec![Monitor { promise: Promise::Exclusion, alarms }];
    if spec.is_arbiter() {
        let unasked = |(node, &req): (&Activity<Lit>, &Lit)| {
            let asked = logic.delayed(req);
            logic.and(node.granted, !asked)
        };
        let alarms = nodes.iter().zip(&ports["req"]).map(unasked).collect();
        monitors.push(Monitor { promise: Promise::NoUnaskedGrant, alarms });
    }
    if spec.is_arbiter() && spec.preempt.is_none() {
        let lost = |node: &Activity<Lit>| {
            let worked = logic.delayed(node.at_work);
            logic.and(worked, !node.granted)
        };
        let alarms = nodes.iter().map(lost).collect();
        monitors.push(Monitor { promise: Promise::GrantStays, alarms });
    }
    monitors
}

/// The OR of `lits`, as a tree of short chains: a chain fuses best, and a tree is shallow.
fn any(logic: &mut Logic, mut lits: Vec<Lit>) -> Lit {
    while lits.len() > 1 {
        let chain = |some: &[Lit]| some.iter().fold(Lit::FALSE, |all, &lit| logic.or(all, lit));
        lits = lits.chunks(5).map(chain).collect();
    }
    lits.pop().unwrap_or(Lit::FALSE)
}
