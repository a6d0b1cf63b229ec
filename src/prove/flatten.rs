//! Flattens the modules that Yosys lowered into one machine, and refuses what a proof cycle by
//! cycle would misjudge: latches, other clocks, loops and wires with two drivers.
//!
//! Only logic that reaches a port or a probe is built, so only that can be refused.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::aig::{Aig, flipped};
use super::yosys::{Bit, Cell, Direction, Library, Module, Source};
use crate::Result;
use crate::circuit::Circuit;
use crate::circuit::netlist::Lit;
use crate::circuit::wiring::Per;
use crate::rtl::verilog::top::Sited;
use crate::spec::Spec;
use crate::text::names::{counted, printable};

/// The registers that the proofs about emitted Verilog look at.
const PROBES: [&str; 3] = ["d_q", "reserved_q", "turns_q"];

/// A design as Yosys read it. Its latches have no initial value. An input of its graph that is no
/// port stands for an X, an undriven wire or a port of the user's own.
pub(super) struct Machine {
    pub aig: Aig,
    /// True under reset, whatever the port's polarity.
    pub reset: Lit,
    pub inputs: BTreeMap<&'static str, Vec<Lit>>,
    pub outputs: BTreeMap<&'static str, Vec<Lit>>,
    /// A user's file has none.
    pub probes: Option<Probes>,
}

/// The bits of each of [`PROBES`], in each instance that has it.
pub(super) type Probes = BTreeMap<&'static str, Vec<Vec<Lit>>>;

/// What drives a wire of the flat design. Its operands are wires too, not nodes of the machine.
#[derive(Clone, Copy)]
enum Driver<'a> {
    Nothing,
    And(Lit, Lit),
    FlipFlop(FlipFlop),
    Refused(&'a str),
    /// An AND whose operands are being built.
    Building(Lit, Lit),
    /// A node of the machine.
    Built(Lit),
}

#[derive(Clone, Copy)]
struct FlipFlop {
    clock: Lit,
    /// The asynchronous reset, which the wires around it already account for.
    clear: Lit,
    next: Lit,
    /// The wire by which the user knows it.
    output: Lit,
}

struct Instance<'a> {
    name: &'a str,
    parent: Option<usize>,
    module: &'a Module,
    /// Its module's wire 0.
    base: usize,
}

struct Flattener<'a> {
    source: Source<'a>,
    drivers: Vec<Driver<'a>>,
    instances: Vec<Instance<'a>>,
    aig: Aig,
    /// Flip-flops whose inputs are yet to be built, each with its latch.
    unfed: Vec<(FlipFlop, Lit)>,
}

pub(super) fn flatten(library: &Library, source: Source, spec: &Spec) -> Result<Machine> {
    let top = library.modules.get(source.top);
    let top = top.ok_or_else(|| source.fault(format_args!("it has no module {}", source.top)))?;
    let mut flat = Flattener {
        source,
        drivers: vec![Driver::Built(Lit::FALSE)],
        instances: Vec::new(),
        aig: Aig::new(),
        unfed: Vec::new(),
    };
    flat.instantiate(source.top, None, top);
    let mut done = 0;
    while done < flat.instances.len() {
        for (name, cell) in &flat.instances[done].module.cells {
            match library.modules.get(&cell.kind) {
                Some(module) => flat.connect(done, name, cell, module)?,
                None => flat.primitive(done, cell)?,
            }
        }
        done += 1;
    }

    let circuit = Circuit::of(spec);
    let clock = flat.input("clk", 1)?[0];
    let reset = flipped(flat.input(spec.reset.port(), 1)?[0], spec.reset.is_low());
    let (mut inputs, mut outputs) = (BTreeMap::new(), BTreeMap::new());
    for port in circuit.ports.iter().filter(|port| port.is_input) {
        inputs.insert(port.name, flat.input(port.name, port.per.count(&spec.graph))?);
    }
    for port in circuit.ports.iter().filter(|port| !port.is_input) {
        let bits = flat.port(port.name, Direction::Output, port.per.count(&spec.graph))?;
        outputs.insert(port.name, flat.build_all(0, bits)?);
    }
    let probes = source.file.is_none().then(|| flat.probes(&circuit, spec)).transpose()?;
    flat.feed(clock, reset)?;
    Ok(Machine { aig: flat.aig, reset, inputs, outputs, probes })
}

impl<'a> Flattener<'a> {
    fn instantiate(&mut self, name: &'a str, parent: Option<usize>, module: &'a Module) -> usize {
        // Every wire is in some net.
        let bits = module.netnames.values().flat_map(|net| &net.bits);
        let wires = bits.map(|bit| if let Bit::Wire(wire) = bit { *wire as usize + 1 } else { 0 });
        let base = self.drivers.len();
        self.drivers.resize(base + wires.max().unwrap_or(0), Driver::Nothing);
        self.instances.push(Instance { name, parent, module, base });
        self.instances.len() - 1
    }

    fn fresh(&mut self, driver: Driver<'a>) -> Lit {
        self.drivers.push(driver);
        Lit::of(self.drivers.len() - 1)
    }

    fn wire(&mut self, instance: usize, bit: Bit) -> Lit {
        match bit {
            Bit::Wire(wire) => Lit::of(self.instances[instance].base + wire as usize),
            Bit::Level(level) => level.into(),
            Bit::Unknown => self.fresh(Driver::Nothing),
        }
    }

    fn drive(&mut self, instance: usize, bit: Bit, driver: Driver<'a>) -> Result<()> {
        let wire = self.wire(instance, bit).wire();
        if wire == 0 {
            let name = printable(self.instances[instance].name);
            return Err(self.source.fault(format_args!("a wire in {name} has two drivers")));
        }
        self.drivers[wire] = match self.drivers[wire] {
            Driver::Nothing => driver,
            _ => Driver::Refused("has two drivers"),
        };
        Ok(())
    }

    fn connect(&mut self, at: usize, name: &'a str, cell: &Cell, module: &'a Module) -> Result<()> {
        let child = self.instantiate(name, Some(at), module);
        for (name, port) in &module.ports {
            let outside = cell.connections.get(name).into_iter().flatten();
            for (&inner, &outer) in port.bits.iter().zip(outside) {
                let (from, to) = match port.direction {
                    Direction::Input => (self.wire(at, outer), (child, inner)),
                    Direction::Output => (self.wire(child, inner), (at, outer)),
                    Direction::Inout => {
                        self.drive(at, outer, Driver::Refused("is on an inout port"))?;
                        (self.wire(at, outer), (child, inner))
                    }
                };
                self.drive(to.0, to.1, Driver::And(from, Lit::TRUE))?;
            }
        }
        Ok(())
    }

    fn primitive(&mut self, at: usize, cell: &'a Cell) -> Result<()> {
        let bits = |pin: &str| cell.connections.get(pin).into_iter().flatten().copied();
        let mut pin = |pin| self.wire(at, bits(pin).next().unwrap_or(Bit::Unknown));
        let driver = match cell.kind.as_str() {
            "$anyseq" => return Ok(()),
            "$_BUF_" => Driver::And(pin("A"), Lit::TRUE),
            "$_NOT_" => Driver::And(!pin("A"), Lit::TRUE),
            "$_AND_" => Driver::And(pin("A"), pin("B")),
            "$_DFF_P_" => {
                let [clock, next, output] = ["C", "D", "Q"].map(pin);
                Driver::FlipFlop(FlipFlop { clock, clear: Lit::FALSE, next, output })
            }
            kind @ ("$_DFF_PP0_" | "$_DFF_PN0_" | "$_DFF_PP1_" | "$_DFF_PN1_") => {
                // One that is set is one that is cleared, between two inverters.
                let (clock, output, sets) = (pin("C"), pin("Q"), kind.contains('1'));
                let (clear, d) = (flipped(pin("R"), kind.contains('N')), flipped(pin("D"), sets));
                let next = self.fresh(Driver::And(d, !clear));
                let stored = self.fresh(Driver::FlipFlop(FlipFlop { clock, clear, next, output }));
                let shown = self.fresh(Driver::And(stored, !clear));
                Driver::And(flipped(shown, sets), Lit::TRUE)
            }
            kind if kind.starts_with("$_DFF_N") => Driver::Refused("is clocked by a falling edge"),
            kind if kind.starts_with("$_DLATCH") => Driver::Refused("is a latch"),
            _ => Driver::Refused("is driven by neither a gate nor a plain flip-flop"),
        };
        bits("Y").chain(bits("Q")).try_for_each(|bit| self.drive(at, bit, driver))
    }

    fn port(&self, name: &str, direction: Direction, width: usize) -> Result<&'a [Bit]> {
        let kind = if direction == Direction::Input { "input" } else { "output" };
        let (top, ports) = (self.source.top, &self.instances[0].module.ports);
        let cause = match ports.get(name).filter(|port| port.direction == direction) {
            Some(port) if port.bits.len() == width => return Ok(&port.bits),
            Some(port) => {
                let found = counted(port.bits.len(), "bit");
                format!("the {kind} {name} of {top} has {found}, but the graph needs {width}")
            }
            None => {
                let found = ports.keys().map(|name| printable(name)).collect::<Vec<_>>().join(", ");
                format!(
                    "{top} has no {kind} {name}; its ports are: {found}\n\
                     Give the --design, --preempt and --reset that the file was made for."
                )
            }
        };
        Err(self.source.fault(cause))
    }

    fn input(&mut self, name: &str, width: usize) -> Result<Vec<Lit>> {
        let bits = self.port(name, Direction::Input, width)?;
        let declare = |&bit| {
            let input = self.aig.input();
            self.drive(0, bit, Driver::Built(input)).map(|()| input)
        };
        bits.iter().map(declare).collect()
    }

    fn probes(&mut self, circuit: &Circuit, spec: &Spec) -> Result<Probes> {
        let names = self.instances.iter().map(|instance| instance.name);
        let by_name: FxHashMap<&str, usize> = names.zip(0..).skip(1).collect();
        let mut probes = BTreeMap::new();
        for part in circuit.parts.iter().filter(|part| part.per != Per::Design) {
            let has = |name: &&str| part.module.registers().any(|(it, _)| it.name == *name);
            for register in PROBES.into_iter().filter(has) {
                let probe = |site| {
                    let (stem, per, graph) = (part.instance, part.per, &spec.graph);
                    let name = Sited { stem, per, site, graph }.to_string();
                    let found = by_name.get(name.as_str()).and_then(|&at| {
                        Some((at, self.instances[at].module.netnames.get(register)?))
                    });
                    let missing = || self.source.fault(format_args!("no {name}.{register}"));
                    let (at, net) = found.ok_or_else(missing)?;
                    self.build_all(at, &net.bits)
                };
                let sites = 0..part.per.count(&spec.graph);
                probes.insert(register, sites.map(probe).collect::<Result<_>>()?);
            }
        }
        Ok(probes)
    }

    fn build_all(&mut self, instance: usize, bits: &[Bit]) -> Result<Vec<Lit>> {
        let build = |&bit| {
            let wire = self.wire(instance, bit);
            self.build(wire)
        };
        bits.iter().map(build).collect()
    }

    /// The node for `root`. It keeps its own stack, since a user's logic may be of any depth.
    fn build(&mut self, root: Lit) -> Result<Lit> {
        let mut stack = vec![root.wire()];
        while let Some(&wire) = stack.last() {
            let node = match self.drivers[wire] {
                Driver::Built(node) => node,
                Driver::Nothing => self.aig.input(),
                Driver::Refused(cause) => return Err(self.refusal(wire, cause)),
                Driver::FlipFlop(flip_flop) => {
                    let latch = self.aig.latch(false);
                    self.unfed.push((flip_flop, latch));
                    latch
                }
                Driver::Building(a, b) => self.aig.and(self.built(a), self.built(b)),
                Driver::And(a, b) => {
                    self.drivers[wire] = Driver::Building(a, b);
                    for operand in [a.wire(), b.wire()] {
                        if matches!(self.drivers[operand], Driver::Building(..)) {
                            return Err(self.refusal(operand, "is in a combinational loop"));
                        }
                        stack.push(operand);
                    }
                    continue;
                }
            };
            self.drivers[wire] = Driver::Built(node);
            stack.pop();
        }
        Ok(self.built(root))
    }

    fn built(&self, wire: Lit) -> Lit {
        let Driver::Built(node) = self.drivers[wire.wire()] else {
            unreachable!("operands are built first")
        };
        flipped(node, wire.is_inverted())
    }

    /// Builds the inputs of every flip-flop met so far, and of those that they lead to.
    fn feed(&mut self, clk: Lit, reset: Lit) -> Result<()> {
        while let Some((FlipFlop { clock, clear, next, output }, latch)) = self.unfed.pop() {
            let wire = output.wire();
            if self.build(clock)? != clk {
                return Err(self.refusal(wire, "is not clocked by the rising edge of clk"));
            }
            if ![0, reset.wire()].contains(&self.build(clear)?.wire()) {
                return Err(self.refusal(wire, "has an asynchronous reset other than the port"));
            }
            let next = self.build(next)?;
            self.aig.feed(latch, next);
        }
        Ok(())
    }

    fn refusal(&self, wire: usize, cause: &str) -> crate::Error {
        let name = self.name(wire).unwrap_or_else(|| "a signal".into());
        self.source.fault(format_args!(
            "{} {cause}\nA proof needs plain logic and flip-flops on the rising edge of clk.",
            printable(&name)
        ))
    }

    /// The user's name for `wire`, with the instances that lead to it.
    fn name(&self, wire: usize) -> Option<String> {
        let instance = self.instances.iter().rfind(|instance| instance.base <= wire)?;
        let bit = Bit::Wire((wire - instance.base) as u32);
        let mut nets = instance.module.netnames.iter().filter(|(name, _)| !name.starts_with('$'));
        let mut name = nets.find(|(_, net)| net.bits.contains(&bit))?.0.clone();
        let mut at = instance;
        while let Some(parent) = at.parent {
            name = format!("{}.{name}", at.name);
            at = &self.instances[parent];
        }
        Some(name)
    }
}
