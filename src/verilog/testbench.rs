//! The self-checking testbench. It knows the graph and the ports, and nothing of the circuit.

use minijinja::context;

use super::{Target, template};

/// About this many node and edge visits keep a run to seconds in Icarus.
const EFFORT: usize = 400_000;

/// The text of `NAME_tb.v`.
pub(super) fn testbench(target: &Target) -> String {
    let graph = &target.spec.graph;
    let size = graph.node_count() * (1 + graph.resources().len()) + graph.edges().len();
    // A template takes several times as long over a million of these.
    let conflicts = template::filled(graph.edges(), |out, &(j, k)| {
        let [mut a, mut b] = [itoa::Buffer::new(); 2];
        out.push(&["conflict(", a.format(j), ", ", b.format(k), ");"]);
    });
    let cliques = graph.components().filter(|part| part.is_clique());
    let in_cliques: Vec<usize> = cliques.flat_map(|part| part.bits).collect();
    let more = context! {
        random_cycles => (EFFORT / size).clamp(32, 4000),
        long_job_cycles => (2 * EFFORT / size).clamp(32, 8000),
        edges => graph.edges().len(),
        conflicts,
        in_cliques,
        pairs => graph.edges().len().min(10 * EFFORT / size),
    };
    template::of_protocol(target.spec.protocol().testbench, target, more)
}
