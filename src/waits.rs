//! Guaranteed bounds on each client's wait.

use crate::spec::Spec;

/// No wait of node `j` is longer than `cycles[j]`.
#[derive(Debug, Clone)]
pub(crate) struct WaitBounds {
    pub cycles: Vec<u64>,
    /// Whether every bound is also reached.
    pub exact: bool,
}

/// The bounds, if `--hold` or `--preempt` limits how long a client keeps the resource.
pub(crate) fn wait_bounds(spec: &Spec) -> Option<WaitBounds> {
    let turns = u64::from(spec.turn_limit()?);
    let steps = 1 + (spec.graph.node_count() as u64 - 1) * (turns + 2);
    let cycles = if spec.is_clocked() { 2 * steps } else { steps };
    Some(WaitBounds { cycles: vec![cycles; spec.graph.node_count()], exact: false })
}
