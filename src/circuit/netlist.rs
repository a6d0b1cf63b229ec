//! The circuit of one graph, flattened to AND gates, inverters and registers.
//!
//! Wires are numbered: 0 is constant false, then come the input bits, the registers and the gates.
//! A [`Lit`] is a wire's number, doubled, plus one if inverted.

use std::collections::{BTreeMap, HashMap};
use std::ops::{Not, Range};
use std::rc::Rc;

use super::Circuit;
use super::module::{BIT, Expr, Operator, ResetValue, Role, Width};
use crate::circuit::wiring::{Per, initial_priority};
use crate::spec::Spec;

/// A wire or its inverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn of(wire: usize) -> Self {
        Self(2 * wire as u32)
    }

    pub fn wire(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }
}

impl From<bool> for Lit {
    fn from(level: bool) -> Self {
        Self(level.into())
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Register {
    pub next: Lit,
    /// The value in cycle 0.
    pub reset: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Netlist {
    pub inputs: usize,
    pub registers: Vec<Register>,
    /// AND gates, each after its operands.
    pub gates: Vec<[Lit; 2]>,
    /// Every port but the clock and the reset.
    pub ports: BTreeMap<String, Vec<Lit>>,
    /// For each edge `(j, k)` of the graph: j dominates k.
    pub priority: Vec<Lit>,
    /// The nets that have a wire for each node, each after those that it is computed from.
    pub node_nets: Vec<Vec<Lit>>,
}

impl Netlist {
    pub fn of(spec: &Spec) -> Self {
        let circuit = Circuit::of(spec);
        let mut flat = Flattener {
            spec,
            circuit: &circuit,
            netlist: Self::default(),
            signals: HashMap::new(),
            nets: HashMap::new(),
        };
        flat.declare_inputs();
        for (part, input, registers) in flat.declare_registers() {
            let next = flat.signal(part, &input);
            for (register, &next) in flat.netlist.registers[registers].iter_mut().zip(&*next) {
                register.next = next;
            }
        }
        for port in &circuit.ports {
            let wires = flat.net(port.name, port.per).to_vec();
            flat.netlist.ports.insert(port.name.into(), wires);
        }
        flat.netlist.priority = flat.priority();
        flat.netlist
    }

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a, b) {
            (Lit::FALSE, _) | (_, Lit::FALSE) => Lit::FALSE,
            (Lit::TRUE, other) | (other, Lit::TRUE) => other,
            _ => {
                self.gates.push([a, b]);
                Lit::of(self.inputs + self.registers.len() + self.gates.len())
            }
        }
    }

    fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    fn choose(&mut self, test: Lit, high: Lit, low: Lit) -> Lit {
        let (high, low) = (self.and(test, high), self.and(!test, low));
        self.or(high, low)
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.choose(a, !b, b)
    }

    fn all(&mut self, bits: &[Lit]) -> Lit {
        bits.iter().fold(Lit::TRUE, |all, &bit| self.and(all, bit))
    }

    fn apply(&mut self, operator: Operator, a: &[Lit], b: &[Lit], out: &mut Vec<Lit>) {
        let pairs = a.iter().copied().zip(b.iter().copied());
        match operator {
            Operator::And => out.extend(pairs.map(|(a, b)| self.and(a, b))),
            Operator::Or => out.extend(pairs.map(|(a, b)| self.or(a, b))),
            Operator::Xor => out.extend(pairs.map(|(a, b)| self.xor(a, b))),
            Operator::Equal => {
                let same: Vec<Lit> = pairs.map(|(a, b)| !self.xor(a, b)).collect();
                out.push(self.all(&same));
            }
            Operator::Add => {
                let mut carry = Lit::FALSE;
                for (a, b) in pairs {
                    let differ = self.xor(a, b);
                    out.push(self.xor(differ, carry));
                    carry = match b {
                        Lit::FALSE => self.and(a, carry),
                        _ => self.choose(differ, carry, a),
                    };
                }
            }
        }
    }
}

/// One signal of every instance of a part, instance after instance.
type Column = Rc<[Lit]>;

/// Builds each signal on demand, for all the instances of its part at once.
struct Flattener<'a> {
    spec: &'a Spec,
    circuit: &'a Circuit,
    netlist: Netlist,
    signals: HashMap<(usize, String), Column>,
    nets: HashMap<&'static str, Column>,
}

impl<'a> Flattener<'a> {
    fn declare_inputs(&mut self) {
        for port in self.circuit.ports.iter().filter(|port| port.is_input) {
            let first = 1 + self.netlist.inputs;
            self.netlist.inputs += port.per.count(&self.spec.graph);
            self.nets.insert(port.name, (first..=self.netlist.inputs).map(Lit::of).collect());
        }
    }

    /// Gives, for each register of each part, its input wire and its place in the netlist.
    fn declare_registers(&mut self) -> Vec<(usize, String, Range<usize>)> {
        let mut declared = Vec::new();
        for (index, part) in self.circuit.parts.iter().enumerate() {
            for (signal, reset) in part.module.registers() {
                let resets: Vec<bool> = match reset {
                    ResetValue::Number(value) => self.bits(index, signal.width, value).collect(),
                    ResetValue::Priority => (0..part.per.count(&self.spec.graph))
                        .flat_map(|instance| initial_priority(self.spec, part.per, instance))
                        .collect(),
                };
                let Netlist { inputs, registers, .. } = &mut self.netlist;
                let places = registers.len()..registers.len() + resets.len();
                registers
                    .extend(resets.into_iter().map(|reset| Register { next: Lit::FALSE, reset }));
                let wires = places.clone().map(|place| Lit::of(1 + *inputs + place));
                self.signals.insert((index, signal.name.clone()), wires.collect());
                declared.push((index, signal.register_input(), places));
            }
        }
        declared
    }

    /// Where each instance's bits lie in a column.
    fn spans(&self, part: usize, width: Width) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let (graph, per) = (&self.spec.graph, self.circuit.parts[part].per);
        (0..per.count(graph)).scan(0, move |end, instance| {
            let start = *end;
            *end += match width {
                Width::Bits(bits) => bits,
                Width::Degree => per.degree(graph, instance),
            };
            Some(start..*end)
        })
    }

    fn bits(&self, part: usize, width: Width, value: u128) -> impl Iterator<Item = bool> + use<'a> {
        let bit = move |index: usize| index < 128 && value >> index & 1 == 1;
        self.spans(part, width).flat_map(move |span| (0..span.len()).map(bit))
    }

    fn net(&mut self, net: &'static str, per: Per) -> Column {
        if let Some(known) = self.nets.get(net) {
            return known.clone();
        }
        let graph = &self.spec.graph;
        let mut wires = vec![Lit::FALSE; per.count(graph)];
        for (index, part) in self.circuit.parts.iter().enumerate() {
            for pin in part.connections.iter().filter(|pin| pin.drives && pin.net == net) {
                let sites = (0..part.per.count(graph)).flat_map(|at| pin.reach.sites(graph, at));
                for (site, &value) in sites.flatten().zip(&*self.signal(index, &pin.port)) {
                    wires[site] = value;
                }
            }
        }
        if per == Per::Node {
            self.netlist.node_nets.push(wires.clone());
        }
        self.nets.entry(net).or_insert(wires.into()).clone()
    }

    fn signal(&mut self, index: usize, name: &str) -> Column {
        let key = (index, name.to_owned());
        if let Some(known) = self.signals.get(&key) {
            return known.clone();
        }
        let (graph, part) = (&self.spec.graph, &self.circuit.parts[index]);
        let signal = part.module.signal(name);
        let input = part.connections.iter().find(|pin| !pin.drives && pin.port == name);
        let column = match (input, signal.role) {
            (Some(pin), _) => {
                let wires = self.net(pin.net, pin.reach.per());
                let sites = (0..part.per.count(graph)).flat_map(|at| pin.reach.sites(graph, at));
                sites.map(|site| site.map_or_else(Lit::from, |site| wires[site])).collect()
            }
            (_, Role::Constant(value)) => self.column(index, &Expr::Number(value), signal.width),
            _ => self.column(index, part.module.value(name), signal.width),
        };
        self.signals.insert(key, column.clone());
        column
    }

    fn column(&mut self, part: usize, expr: &Expr, width: Width) -> Column {
        let module = &self.circuit.parts[part].module;
        let mut out = Vec::new();
        match expr {
            Expr::Signal(name) => return self.signal(part, name),
            Expr::Number(value) => out.extend(self.bits(part, width, *value).map(Lit::from)),
            Expr::Not(a) => out.extend(self.column(part, a, width).iter().map(|&bit| !bit)),
            Expr::Bit(..) | Expr::ShiftRight(..) => unreachable!("only the board demo has these"),
            Expr::Any(a) => {
                let none = Expr::All(Expr::Not(a.clone()).into());
                return self.column(part, &Expr::Not(none.into()), width);
            }
            Expr::All(a) => {
                let width = module.width(a).unwrap_or(BIT);
                let a = self.column(part, a, width);
                out.extend(self.spans(part, width).map(|span| self.netlist.all(&a[span])));
            }
            Expr::Binary(operator, a, b) => {
                let width = module.width(a).or(module.width(b)).unwrap_or(width);
                let (a, b) = (self.column(part, a, width), self.column(part, b, width));
                for span in self.spans(part, width) {
                    self.netlist.apply(*operator, &a[span.clone()], &b[span], &mut out);
                }
            }
            Expr::Choose(test, high, low) => {
                let tests = self.column(part, test, BIT);
                let (high, low) = (self.column(part, high, width), self.column(part, low, width));
                for (span, &test) in self.spans(part, width).zip(&*tests) {
                    out.extend(span.map(|bit| self.netlist.choose(test, high[bit], low[bit])));
                }
            }
        }
        out.into()
    }

    fn priority(&mut self) -> Vec<Lit> {
        let (spec, parts) = (self.spec, &self.circuit.parts);
        let holder = |index: usize| Some((index, parts[index].module.priority()?));
        let Some((index, register)) = (0..parts.len()).find_map(holder) else { return Vec::new() };
        // With polled timing the paper's D is what the register is about to take.
        let polled = !spec.is_arbiter() && !spec.is_clocked();
        let name = if polled { register.register_input() } else { register.name.clone() };
        let column = self.signal(index, &name);
        if parts[index].per == Per::Edge {
            return column.to_vec();
        }
        // The edges are sorted, so the lower nodes' copies come in their order.
        let vectors = self.spans(index, Width::Degree).map(|span| &column[span]).enumerate();
        vectors
            .flat_map(|(j, d)| spec.graph.neighbours(j).iter().zip(d).filter(move |(k, _)| j < **k))
            .map(|(_, &lit)| lit)
            .collect()
    }
}
