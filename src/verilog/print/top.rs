//! Prints the top module: the wires and instances that the graph dictates.
//!
//! Each node has wires of its own, gathered into the output ports at the end. Verilator and Yosys
//! are several times slower on wide vectors that are driven a bit at a time.

use std::fmt::{self, Display};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::cell::{PortLine, port_list};
use super::identifiers::Identifiers;
use super::text::Text;
use crate::Graph;
use crate::circuit::wiring::{Per, Wire, initial_priority};
use crate::circuit::{Circuit, Connection, Part};
use crate::text::names::quoted;
use crate::verilog::target::inner_module;
use crate::verilog::{Target, formal};

pub(super) fn print(out: &mut Text, target: &Target, circuit: &Circuit) {
    let (graph, reset) = (&target.spec.graph, target.spec.reset);
    let reset_comment = format!(
        "{}synchronous, active {}",
        if reset.is_async() { "a" } else { "" },
        if reset.is_low() { "low" } else { "high" }
    );
    let mut ports = vec![PortLine::wire("clk", ""), PortLine::wire(reset.port(), &reset_comment)];
    let vector = |per: Per| (per != Per::Design).then(|| format!("[{}:0]", per.count(graph) - 1));
    ports.extend(circuit.ports.iter().map(|port| PortLine {
        is_input: port.is_input,
        range: vector(port.per).unwrap_or_default(),
        ..PortLine::wire(port.name, port.about)
    }));
    out.comment("The design: the cells above, wired as the graph says.");
    out.line(format_args!("module {} (", target.name));
    port_list(out, &ports);

    let top = Top::new(target, circuit);
    top.wires(out);
    let parts = |per| circuit.parts.iter().filter(move |part| part.per == per);
    for part in parts(Per::Design) {
        out.line("");
        top.instance(out, part, 0);
    }
    for part in parts(Per::Edge) {
        out.line(match part.sites.len() == graph.edges().len() {
            true => "\n  // One for each conflict.",
            false => "",
        });
        (0..part.sites.len()).for_each(|index| top.instance(out, part, index));
    }
    let mut at_nodes = vec![Vec::new(); graph.node_count()];
    for part in parts(Per::Node) {
        part.sites.iter().enumerate().for_each(|(index, &j)| at_nodes[j].push((part, index)));
    }
    for (j, name) in graph.names().iter().enumerate() {
        out.line(format_args!("\n  // Bit {j}: {}", quoted(name)));
        at_nodes[j].iter().for_each(|&(part, index)| top.instance(out, part, index));
    }
    out.line("");
    top.outputs(out);
    top.unread(out);
    out.put(formal::properties(target));
    out.line("endmodule");
}

struct Top<'a> {
    target: &'a Target<'a>,
    circuit: &'a Circuit,
    graph: &'a Graph,
    names: Identifiers<'a>,
    /// The input ports and the nets that cells drive, each with what becomes of its wires.
    nets: IndexMap<&'static str, (Per, Vec<Traffic>), FxBuildHasher>,
}

#[derive(Clone, Copy, Default)]
struct Traffic {
    is_driven: bool,
    is_read: bool,
}

impl<'a> Top<'a> {
    fn new(target: &'a Target, circuit: &'a Circuit) -> Self {
        let graph = &target.spec.graph;
        let driven = circuit.connections().filter_map(|(_, it)| it.drives);
        let nets = driven.chain(circuit.ports.iter().map(|port| (port.name, port.per)));
        let idle = |(net, per): (_, Per)| {
            let is_input = circuit.port(net).map(|port| port.is_input);
            let outside =
                Traffic { is_driven: is_input == Some(true), is_read: is_input == Some(false) };
            (net, (per, vec![outside; per.count(graph)]))
        };
        let mut nets: IndexMap<_, _, _> = nets.map(idle).collect();
        for (part, Connection { pin, drives, .. }) in circuit.connections() {
            for wire in part.wires(pin, graph) {
                let Wire::Net(net, _, site) = wire else { continue };
                let Traffic { is_driven, is_read } = &mut nets[net].1[site];
                *if drives.is_some() { is_driven } else { is_read } = true;
            }
        }
        let names = Identifiers::of_instances(graph, circuit);
        let mut top = Self { target, circuit, graph, names, nets };
        // Lint objects to a wire that has the name of its module.
        top.names.reserve(&target.name);
        for (net, per) in top.inner_nets().collect::<Vec<_>>() {
            top.names.add(net, per);
        }
        top.names.add("unused", Per::Design);
        top
    }

    /// Whether a net is a port that cells reach as it is, with no wires of its own.
    fn is_bare(&self, net: &str) -> bool {
        self.circuit.port(net).is_some_and(|port| port.is_input || port.per == Per::Design)
    }

    fn inner_nets(&self) -> impl Iterator<Item = (&'static str, Per)> {
        let nets = self.nets.iter().map(|(&net, &(per, _))| (net, per));
        nets.filter(|(net, _)| !self.is_bare(net))
    }

    fn wire(&self, wire: Wire) -> impl Display {
        fmt::from_fn(move |f| match wire {
            Wire::Level(level) => write!(f, "1'b{}", u8::from(level)),
            Wire::Net(net, _, site) if !self.nets[net].1[site].is_driven => f.write_str("1'b0"),
            Wire::Net(net, _, site) if !self.is_bare(net) => f.write_str(self.names.get(net, site)),
            Wire::Net(net, Per::Design, _) => f.write_str(net),
            Wire::Net(net, _, site) => write!(f, "{net}[{site}]"),
        })
    }

    /// The wires of `net` that pass the test.
    fn those(
        &self,
        net: &'static str,
        test: fn(&Traffic) -> bool,
    ) -> impl Iterator<Item = impl Display> {
        let (per, traffic) = &self.nets[net];
        let sites = (0..traffic.len()).filter(move |&site| test(&traffic[site]));
        sites.map(move |site| self.wire(Wire::Net(net, *per, site)))
    }

    fn wires(&self, out: &mut Text) {
        for (net, per) in self.inner_nets() {
            if per == Per::Side {
                let (first, (j, k)) = (self.names.get(net, 0), self.graph.edges()[0]);
                let legend =
                    format!("Two for each conflict: {first} is about bit {j}, toward bit {k}.");
                out.paragraph("  // ", "  // ", &legend);
            }
            out.start("  wire", "       ");
            out.list(self.those(net, |wire| wire.is_driven));
            out.line(";");
        }
    }

    /// Prints the instance with this `index` among those of `part`.
    fn instance(&self, out: &mut Text, part: &Part, index: usize) {
        let site = part.sites[index];
        out.start(format_args!("  {}", inner_module(&self.target.name, &part.name)), "      ");
        let (degree, priority) = (part.module.has_degree(), part.module.priority().is_some());
        if degree || priority {
            out.put(" #(");
            if degree {
                out.put(format_args!(".DEGREE({})", part.degrees[index]));
                out.put(if priority { ", " } else { "" });
            }
            if priority {
                let d0 = initial_priority(self.target.spec, part.per, site);
                // Tools limit the length of a literal.
                pin(out, "D0", d0.chunks(32).rev().map(binary));
            }
            out.put(")");
        }
        out.line(format_args!(" {} (", self.names.get(part.instance, site)));
        out.start("    ", "    ");
        if part.module.has_clock() {
            out.put(format_args!(".clk(clk), .{0}({0}),", self.target.spec.reset.port()));
        }
        for (place, connection) in part.connections.iter().enumerate() {
            out.put(if place == 0 { "" } else { "," });
            let wires = connection.pin.wires(self.graph, site);
            match *wires.as_slice() {
                // A field of picks reads best as one slice.
                [Wire::Net(net, Per::PickBit, low), _, ..] if is_slice(&wires, net, low) => {
                    let slice = format!("{net}[{}:{low}]", low + wires.len() - 1);
                    pin(out, &connection.port, [slice].into_iter());
                }
                _ => pin(out, &connection.port, wires.iter().rev().map(|&it| self.wire(it))),
            }
        }
        out.line(");");
    }

    fn outputs(&self, out: &mut Text) {
        for port in self.circuit.ports.iter().filter(|port| !self.is_bare(port.name)) {
            out.start(format_args!("  assign {} = {{", port.name), "      ");
            let sites = (0..port.per.count(self.graph)).rev();
            out.list(sites.map(|site| self.wire(Wire::Net(port.name, port.per, site))));
            out.line("};");
        }
    }

    /// Lint asks no reader of a wire that is called "unused".
    fn unread(&self, out: &mut Text) {
        let is_clocked = self.circuit.parts.iter().any(|part| part.module.has_clock());
        let domain = ["clk", self.target.spec.reset.port()].into_iter().filter(|_| !is_clocked);
        let wires =
            self.nets.keys().flat_map(|net| self.those(net, |it| it.is_driven && !it.is_read));
        let unread: Vec<_> =
            domain.map(String::from).chain(wires.map(|it| it.to_string())).collect();
        if !unread.is_empty() {
            out.line("\n  // On this graph, nothing depends on these.");
            out.start(format_args!("  wire {} = &{{", self.names.get("unused", 0)), "      ");
            out.list(unread);
            out.line("};");
        }
    }
}

fn is_slice(wires: &[Wire], net: &'static str, low: usize) -> bool {
    wires.iter().zip(low..).all(|(&wire, site)| wire == Wire::Net(net, Per::PickBit, site))
}

/// `.name(item)`, or `.name({items})`.
fn pin(out: &mut Text, name: &str, mut items: impl ExactSizeIterator<Item = impl Display>) {
    let (open, close) = if items.len() == 1 { ("(", ")") } else { ("({", "})") };
    if let Some(first) = items.next() {
        out.word(format_args!(".{name}{open}{first}"));
    }
    for item in items {
        out.put(',');
        out.word(item);
    }
    out.put(close);
}

fn binary(bits: &[bool]) -> String {
    let digits: String = bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect();
    format!("{}'b{digits}", bits.len())
}
