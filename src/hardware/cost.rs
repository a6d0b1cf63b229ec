//! What a design will take on an FPGA, without running synthesis.

use crate::circuit::bus::Word;
use crate::spec::Spec;
use crate::{Design, Policy};

/// The size of a design with every output in use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cost {
    /// Exact, leaving out the registers that a node without neighbours has no use for.
    pub flip_flops: usize,
    /// An estimate, in iCE40 cells of one four-input look-up table and one flip-flop.
    pub logic_cells: usize,
}

pub(crate) fn cost(spec: &Spec) -> Cost {
    let graph = &spec.graph;
    let (nodes, edges) = (graph.node_count(), graph.edges().len());
    let clocked = usize::from(spec.is_clocked());
    // The tables of a tree that gathers `each` inputs a neighbour and `more` of the node's own.
    let trees = |each: usize, more: usize| -> usize {
        graph
            .nodes()
            .map(|j| (each * graph.neighbours(j).len() + more - 1).div_ceil(3).max(1))
            .sum()
    };
    let diners = 2 * nodes + clocked * (2 * nodes + 1);
    let (flip_flops, logic_cells) = match (spec.design, spec.policy) {
        (Design::Local, _) => (diners + 2 * edges, diners + 4 * edges + trees(1, 1) + 2),
        (Design::Hub, _) => (diners + edges, diners + 2 * edges + trees(1, 2) + 2),
        (Design::Arbiter, Policy::Fcfs) => (nodes + edges, edges + trees(2, 1)),
        (Design::Arbiter, Policy::Bypass) => {
            (2 * nodes + edges, 2 * nodes + edges + trees(2, 1) + trees(1, 1) + trees(2, 3))
        }
    };
    let Some(limit) = spec.preempt else { return Cost { flip_flops, logic_cells } };
    let counter = if limit == 1 { 0 } else { Word::from(limit - 1).0.len() };
    // Nobody waits for a node without neighbours, so synthesis drops its counter.
    let limited = graph.nodes().filter(|&j| !graph.neighbours(j).is_empty()).count();
    Cost {
        flip_flops: flip_flops + limited * (counter + clocked),
        logic_cells: logic_cells + limited * (counter + counter.div_ceil(2) + 2) + trees(1, 1)
            - (nodes - limited),
    }
}

#[cfg(test)]
mod tests {
    use super::cost;
    use crate::circuit::netlist::Netlist;
    use crate::testing::{VARIANTS, spec};

    #[test]
    fn the_flip_flops_are_those_of_the_lowered_circuit() {
        for variant in VARIANTS {
            for preempt in ["", "--preempt 1", "--preempt 2", "--preempt 8", "--preempt 9"] {
                let spec = spec(&format!("grid:2x3 {variant} {preempt}"));
                let registers = Netlist::of(&spec).registers.len();
                assert_eq!(cost(&spec).flip_flops, registers, "{variant} {preempt}");
            }
        }
    }

    #[test]
    fn a_node_without_neighbours_pays_nothing_for_preemption() {
        assert_eq!(cost(&spec("path:1 --preempt 1000")), cost(&spec("path:1")));
    }
}
