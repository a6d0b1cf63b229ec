//! Prints the top module: the wires and instances that the graph dictates.
//!
//! Each node has wires of its own, gathered into the output ports at the end. Verilator and Yosys
//! are several times slower on wide vectors that are driven a bit at a time.

use std::fmt::{self, Display};

use indexmap::IndexMap;

use super::cell::{PortLine, port_list};
use super::identifiers::Identifiers;
use super::text::Text;
use crate::Graph;
use crate::circuit::wiring::{Per, Reach, initial_priority};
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
    let vector = format!("[{}:0]", graph.node_count() - 1);
    ports.extend(circuit.ports.iter().map(|port| PortLine {
        is_input: port.is_input,
        range: if port.per == Per::Node { vector.clone() } else { String::new() },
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
        out.line("\n  // One for each conflict.");
        (0..graph.edges().len()).for_each(|edge| top.instance(out, part, edge));
    }
    for (j, name) in graph.names().iter().enumerate() {
        out.line(format_args!("\n  // Bit {j}: {}", quoted(name)));
        parts(Per::Node).for_each(|part| top.instance(out, part, j));
    }
    out.line("");
    top.outputs(out);
    out.put(formal::properties(target));
    out.line("endmodule");
}

struct Top<'a> {
    target: &'a Target<'a>,
    circuit: &'a Circuit,
    graph: &'a Graph,
    names: Identifiers<'a>,
}

/// The nets that need wires: all that a cell drives, but for a port of one bit.
fn inner_nets(circuit: &Circuit) -> impl Iterator<Item = (&'static str, Per)> {
    let driven = circuit.connections().filter(|pin| pin.drives);
    let nets: IndexMap<_, _> = driven.map(|pin| (pin.net, pin.reach.per())).collect();
    nets.into_iter().filter(|&(net, per)| per != Per::Design || circuit.port(net).is_none())
}

impl<'a> Top<'a> {
    fn new(target: &'a Target, circuit: &'a Circuit) -> Self {
        let graph = &target.spec.graph;
        let mut names = Identifiers::of_instances(graph, circuit);
        // Lint objects to a wire that has the name of its module.
        names.reserve(&target.name);
        inner_nets(circuit).for_each(|(net, per)| names.add(net, per));
        names.add("unused", Per::Design);
        Self { target, circuit, graph, names }
    }

    fn wires(&self, out: &mut Text) {
        for (net, per) in inner_nets(self.circuit) {
            if per == Per::Side {
                let (first, (j, k)) = (self.names.get(net, 0), self.graph.edges()[0]);
                let legend =
                    format!("Two for each conflict: {first} is about bit {j}, toward bit {k}.");
                out.paragraph("  // ", "  // ", &legend);
            }
            out.start("  wire", "       ");
            out.list((0..per.count(self.graph)).map(|site| self.names.get(net, site)));
            out.line(";");
        }
    }

    fn instance(&self, out: &mut Text, part: &Part, at: usize) {
        out.start(format_args!("  {}", inner_module(&self.target.name, part.name)), "      ");
        let (degree, priority) = (part.module.has_degree(), part.module.priority().is_some());
        if degree || priority {
            out.put(" #(");
            if degree {
                out.put(format_args!(".DEGREE({})", part.per.degree(self.graph, at)));
                out.put(if priority { ", " } else { "" });
            }
            if priority {
                let d0 = initial_priority(self.target.spec, part.per, at);
                // Tools limit the length of a literal.
                pin(out, "D0", d0.chunks(32).rev().map(binary));
            }
            out.put(")");
        }
        out.line(format_args!(" {} (", self.names.get(part.instance, at)));
        out.start("    ", "    ");
        if part.module.has_clock() {
            out.put(format_args!(".clk(clk), .{0}({0}),", self.target.spec.reset.port()));
        }
        for (index, Connection { port, reach, net, .. }) in part.connections.iter().enumerate() {
            let per = reach.per();
            let is_port = self.circuit.port(net).is_some();
            let is_input = self.circuit.port(net).is_some_and(|port| port.is_input);
            let wire = |site| {
                fmt::from_fn(move |f| match site {
                    Err(level) => write!(f, "1'b{}", u8::from(level)),
                    Ok(j) if is_input && per == Per::Node => write!(f, "{net}[{j}]"),
                    Ok(_) if per == Per::Design && is_port => f.write_str(net),
                    Ok(site) => f.write_str(self.names.get(net, site)),
                })
            };
            out.put(if index == 0 { "" } else { "," });
            pin(out, port, reach.sites(self.graph, at).rev().map(wire));
        }
        out.line(");");
    }

    fn outputs(&self, out: &mut Text) {
        let vectors = self.circuit.ports.iter().filter(|p| !p.is_input && p.per == Per::Node);
        for port in vectors {
            out.start(format_args!("  assign {} = {{", port.name), "      ");
            out.list(self.graph.nodes().rev().map(|j| self.names.get(port.name, j)));
            out.line("};");
        }
        // Lint asks no reader of a wire that is called "unused".
        let isolated = self.graph.nodes().filter(|&j| self.graph.neighbours(j).is_empty());
        let read_at_home = |net| {
            self.circuit.port(net).is_some()
                || self
                    .circuit
                    .connections()
                    .any(|p| p.net == net && !p.drives && p.reach == Reach::Own)
        };
        let unread: Vec<_> = (self.circuit.connections())
            .filter(|pin| pin.drives && pin.reach == Reach::Own && !read_at_home(pin.net))
            .flat_map(|pin| isolated.clone().map(|j| self.names.get(pin.net, j)))
            .collect();
        if !unread.is_empty() {
            out.line("\n  // These have no neighbour to read them.");
            out.start(format_args!("  wire {} = &{{", self.names.get("unused", 0)), "      ");
            out.list(unread);
            out.line("};");
        }
    }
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
