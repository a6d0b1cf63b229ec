//! The properties that travel with a design, and the SymbiYosys job that checks them.
//!
//! They speak of the ports alone, and of the graph through one function, so they stay short. What
//! their induction needs to know about registers is in the job, where it troubles no other flow.

use std::fmt;

use minijinja::context;

use super::print::Identifiers;
use super::print::text::Text;
use super::{Target, template};
use crate::Graph;
use crate::circuit::module::Width;
use crate::circuit::wiring::Per;

/// The properties, last in the top module.
pub(super) fn properties(target: &Target) -> String {
    let near = near(&target.spec.graph);
    template::of_protocol(target, |protocol| protocol.formal, context! { near })
}

/// The graph as a Verilog function.
fn near(graph: &Graph) -> String {
    let mut out = Text::default();
    out.line("  // Bit j is high if a neighbour of j is high in v.");
    out.line(format_args!("  function [{0}:0] f_near(input [{0}:0] v);", graph.node_count() - 1));
    out.start("    f_near = {", "        ");
    for j in graph.nodes().rev() {
        match graph.neighbours(j) {
            [] => out.word("1'b0"),
            [only] => out.word(format_args!("v[{only}]")),
            [first, rest @ ..] => {
                out.word(format_args!("|{{v[{first}],"));
                out.list(rest.iter().map(|k| fmt::from_fn(move |f| write!(f, "v[{k}]"))));
                out.put('}');
            }
        }
        out.put(if j > 0 { "," } else { "" });
    }
    out.line("};\n  endfunction");
    out.finish()
}

/// The text of `NAME.sby`.
pub(super) fn job(target: &Target) -> String {
    let name = &target.name;
    let lemmas = lemmas(target);
    let (sources, top) = match lemmas {
        Some(_) => (format!("{name}.v {name}_lemmas.sv"), format!("{name}_lemmas")),
        None => (format!("{name}.v"), name.clone()),
    };
    let job =
        template::render(include_str!("templates/design.sby"), context! { name, sources, top });
    job + &lemmas.unwrap_or_default()
}

/// A module around the design, with the facts about its registers that the ports do not show.
fn lemmas(target: &Target) -> Option<String> {
    let (spec, graph, name) = (target.spec, &target.spec.graph, &target.name);
    let circuit = spec.circuit();
    let holder = |register: &str| {
        let mut parts = circuit.parts.iter().filter(|part| part.per == Per::Node);
        parts.find_map(|part| {
            let (signal, _) = part.module.registers().find(|(it, _)| it.name == register)?;
            Some((part.instance, signal.width))
        })
    };
    let (copies, counts) = (holder("d_q").filter(|_| graph.max_degree() > 0), holder("turns_q"));
    copies.or(counts)?;
    let names = Identifiers::of_instances(graph, &circuit);

    let mut out = Text::default();
    out.line(format_args!("\n[file {name}_lemmas.sv]"));
    out.comment("Facts that the induction needs. Yosys joins a hierconn wire to its namesake.");
    out.start(format_args!("module {name}_lemmas (input clk, {}", spec.reset.port()), "    ");
    for port in &circuit.ports {
        let direction = if port.is_input { "input" } else { "output" };
        out.put(',');
        out.word(format_args!("{direction} [{}:0] {}", port.per.count(graph) - 1, port.name));
    }
    out.line(format_args!(");\n  {name} dut (.*);"));
    // The joined wire keeps the attributes of this one, so the initial value is said again.
    out.line("  (* hierconn, init = 1'b0 *) wire \\dut.f_started ;");
    out.line("  wire started = \\dut.f_started ;");
    let mut probe = |short: fmt::Arguments, bits: usize, path: fmt::Arguments| {
        let top = bits - 1;
        out.line(format_args!("  (* hierconn *) wire [{top}:0] \\dut.{path} ;"));
        out.line(format_args!("  wire [{top}:0] {short} = \\dut.{path} ;"));
    };
    for j in graph.nodes() {
        let instance = |stem| names.get(stem, j);
        if let Some((stem, _)) = copies {
            let bits = Per::Node.degree(graph, j);
            probe(format_args!("d_{j}"), bits, format_args!("{}.d_q", instance(stem)));
        }
        if let Some((stem, Width::Bits(bits))) = counts {
            probe(format_args!("turns_{j}"), bits, format_args!("{}.turns_q", instance(stem)));
            probe(format_args!("count_{j}"), bits, format_args!("f_contested_run[{j}].turns"));
        }
    }

    if copies.is_some() {
        out.start("  always @* if (started) ends_agree: assert (&{", "      ");
        let place = |j: usize, k| graph.neighbours(j).partition_point(|&other| other < k);
        out.list(graph.edges().iter().map(|&(j, k)| {
            fmt::from_fn(move |f| write!(f, "d_{j}[{}] != d_{k}[{}]", place(j, k), place(k, j)))
        }));
        out.line("});");
    }
    if counts.is_some() {
        let holds = spec.protocol().vocabulary().holds;
        out.start("  always @* if (started) counts_agree: assert (&{", "      ");
        out.list(graph.nodes().map(|j| format!("!{holds}[{j}] || turns_{j} == count_{j}")));
        out.line("});");
    }
    out.line("endmodule");
    Some(out.finish())
}
