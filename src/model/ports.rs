//! The model as seen at a design's ports, for the tests that compare the hardware with it.

use std::collections::BTreeMap;

use super::arbiter::Arbiter;
use super::dynamics::Dynamics;
use super::{Act, Cmd};
use crate::spec::Spec;

/// Every output port by name, in each cycle from cycle 0: one entry for each input. Entry `t`
/// depends only on the inputs before `t`. `None` is `choice_valid` low, or every `req` low.
pub(crate) fn port_trace(
    spec: &Spec,
    inputs: &[Option<Vec<bool>>],
) -> Vec<BTreeMap<&'static str, Vec<bool>>> {
    if spec.is_arbiter() {
        let (arbiter, low) = (Arbiter::new(spec), vec![false; spec.graph.node_count()]);
        let mut x = arbiter.initial();
        let cycle = |req: &Option<Vec<bool>>| {
            let now = x.clone();
            arbiter.cycle(&now, req.as_ref().unwrap_or(&low), &mut x);
            BTreeMap::from([("gnt", now.gnt)])
        };
        return inputs.iter().map(cycle).collect();
    }

    let dynamics = Dynamics::new(spec);
    let mut x = dynamics.initial();
    let cycle = |offer: &Option<Vec<bool>>| {
        let doing = |act| x.a.iter().map(|&a| a == act).collect();
        let told = |cmd| x.c.iter().map(|&c| c == cmd).collect();
        let mut ports = BTreeMap::from([
            ("choice_ready", vec![x.ready]),
            ("hungry", doing(Act::Hungry)),
            ("eating", doing(Act::Eating)),
            ("cmd_stay", told(Cmd::Stay)),
            ("cmd_switch", told(Cmd::Switch)),
        ]);
        ports.extend(spec.preempt.map(|_| ("cmd_revoke", told(Cmd::Revoke))));
        x = dynamics.after(&x, offer.as_deref());
        ports
    };
    inputs.iter().map(cycle).collect()
}
