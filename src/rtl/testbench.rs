//! The self-checking testbench. It knows the graph and the ports, and nothing of the circuit.

use super::verilog::text::Text;
use super::{MARK, Target};
use crate::Policy;

/// About this many node and edge visits keep a run to seconds in Icarus.
const EFFORT: usize = 400_000;

/// The text of `NAME_tb.v`.
pub(super) fn testbench(target: &Target) -> String {
    let (spec, graph) = (target.spec, &target.spec.graph);
    let (nodes, edges) = (graph.node_count(), graph.edges().len());
    let mut conflicts = Text::default();
    conflicts.start("    ", "    ");
    graph.edges().iter().for_each(|(j, k)| conflicts.word(format_args!("conflict({j}, {k});")));
    let clients = if spec.is_arbiter() {
        include_str!("templates/arbiter_clients.v")
    } else {
        include_str!("templates/diner_clients.v")
    };
    let reset =
        format!(".{}({}reset)", spec.reset.port(), if spec.reset.is_low() { "!" } else { "" });
    include_str!("templates/testbench.v")
        .replace("@CLIENTS@", clients.trim_end())
        .replace("@MARK@", MARK)
        .replace("@NAME@", &target.name)
        .replace("@NODES@", &nodes.to_string())
        .replace("@EDGES@", &edges.to_string())
        .replace("@RANDOM_CYCLES@", &(EFFORT / (nodes + edges)).clamp(32, 4000).to_string())
        .replace("@PAIRS@", &edges.min(10 * EFFORT / (nodes + edges)).to_string())
        .replace("@RESET@", &reset)
        .replace("@IN_ORDER@", if spec.policy == Policy::Fcfs { "1'b1" } else { "1'b0" })
        .replace("@PREEMPT@", &spec.preempt.unwrap_or(0).to_string())
        .replace("@REVOKE@", if spec.preempt.is_some() { ", .cmd_revoke()" } else { "" })
        .replace("@CONFLICTS@", conflicts.finish().trim_end())
}
