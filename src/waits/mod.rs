//! Guaranteed bounds on each client's wait.
//!
//! A client waits for the neighbours ahead of it, they for those ahead of them, and so on along a
//! simple path. Each client on that path adds at most one slot: its turns and a handover. So a
//! wait is at most 1 + L × slot, where L is the length of the longest simple path from the client.
//! docs/choosing.md has the argument for each design.

mod blocks;
mod paths;
#[cfg(test)]
mod tests;

use crate::Policy;
use crate::spec::Spec;

/// No wait of node `j` is longer than `cycles[j]`.
#[derive(Debug, Clone)]
pub(crate) struct WaitBounds {
    pub cycles: Vec<u64>,
    /// Whether every bound is known to be reached.
    pub exact: bool,
}

/// The bounds, if `--hold` or `--preempt` limits how long a client keeps the resource.
pub(crate) fn wait_bounds(spec: &Spec) -> Option<WaitBounds> {
    let turns = u64::from(spec.turn_limit()?);
    let bypass = spec.is_arbiter() && spec.policy == Policy::Bypass;
    // Under `fcfs` a preempted client hands over at once; one that lets go takes a cycle.
    let at_once = spec.is_arbiter() && !bypass && spec.preempt == spec.turn_limit();
    let cycles_a_step = if spec.is_clocked() { 2 } else { 1 };

    let mut bounds = WaitBounds { cycles: vec![0; spec.graph.node_count()], exact: true };
    for part in spec.graph.components() {
        // A neighbour can slip in during the cycle that a reservation takes, but not in a clique,
        // where whatever blocks one client blocks them all.
        let overtaking = bypass && !part.is_clique();
        let slot = turns + u64::from(!at_once) + u64::from(overtaking);
        let longest = paths::longest(&part, spec.graph.affordable_sweeps());
        for (&bit, &edges) in part.bits.iter().zip(&longest.edges) {
            bounds.cycles[bit] = cycles_a_step * (1 + edges as u64 * slot);
        }
        bounds.exact &= longest.exact && !overtaking;
    }
    Some(bounds)
}
