//! `--policy round-robin`: the colours of the graph take turns at having the right of way, and the
//! other clients fill the gaps. A part that is a clique is a plain round-robin arbiter.

mod bounds;
mod cells;
mod claims;
mod model;
mod plan;
#[cfg(test)]
mod tests;
mod wiring;

use super::cost::{counter_bits, tree};
use super::{Blueprint, Cost, Reference, arbiter};
use crate::spec::Spec;
use model::RoundRobinRule;
use plan::{LONG_TURN, TurnPlan};

pub(super) const BLUEPRINT: Blueprint = Blueprint {
    protocol: arbiter::protocol,
    wiring: wiring::of,
    cost,
    service: "Neighbours differ in colour, and the colours take turns at having the right of way. Others \
              start wherever they delay nobody who has it. Unconnected parts take their turns apart. In a \
              part that is a clique, clients are served round and round in bit order, from the lowest \
              after a cycle in which nobody asks.",
    promises: claims::promises,
    claim: claims::claim,
    twin: None,
    wait_bounds: bounds::of,
    model: Reference::Arbiter(|spec| Box::new(RoundRobinRule::new(spec)), model::checks),
};

fn cost(spec: &Spec) -> Cost {
    let (graph, plan) = (&spec.graph, TurnPlan::new(&spec.graph));
    let in_cliques: usize = plan.contested_cliques().map(<[usize]>::len).sum();
    let mut flip_flops = in_cliques + plan.lone_clients().count() * arbiter::latency(spec) as usize;
    let mut logic_cells = flip_flops + 7 * in_cliques / 2;
    let per_colour = 2 + counter_bits(LONG_TURN);
    for class in plan.rotas.iter().flatten() {
        flip_flops += per_colour + 2 * class.len();
        logic_cells += per_colour + 2 + tree(2 * class.len() + 1);
        for &j in class {
            let neighbours = graph.neighbours(j);
            let lower = neighbours.iter().filter(|&&k| plan.fills_first(k, j)).count();
            logic_cells += 2 + tree(neighbours.len() + 1) + tree(lower + 3);
        }
    }
    let mut cost = arbiter::cost(spec, Cost { flip_flops, logic_cells });
    // That counts a tree over the neighbours for each limit, where a clique shares one wire.
    for clique in plan.contested_cliques() {
        let limited = clique.iter().filter(|&&j| spec.preempt_of(j).is_some()).count();
        cost.logic_cells -= limited.saturating_sub(2) * tree(clique.len());
    }
    cost
}
