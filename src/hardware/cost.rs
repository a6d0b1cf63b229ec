//! What a design will take on an FPGA, without running synthesis.

use super::bus::Word;
use crate::spec::Spec;
use crate::{Design, Policy};

/// The size of a design with every output in use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cost {
    /// Exact, leaving out the registers that only a neighbour could make use of where there is none.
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
    Cost {
        flip_flops: flip_flops + nodes * (counter + clocked),
        logic_cells: logic_cells + nodes * (counter + counter.div_ceil(2) + 2) + trees(1, 1),
    }
}
