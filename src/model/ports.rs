//! The model as seen at a design's ports, for the tests that compare the hardware with it.

use super::dynamics::Dynamics;
use super::{Act, Cmd};
use crate::spec::Spec;
use crate::testing::Levels;

/// Every output port in each cycle from cycle 0, given the input ports.
pub(crate) fn port_trace(spec: &Spec, inputs: &[Levels]) -> Vec<Levels> {
    let dynamics = Dynamics::new(spec);
    let mut x = dynamics.initial();
    let cycle = |input: &Levels| {
        let doing = |act| x.a.iter().map(|&a| a == act).collect();
        let told = |cmd| x.c.iter().map(|&c| c == cmd).collect();
        let mut ports = Levels::from([
            ("choice_ready", vec![x.ready]),
            ("hungry", doing(Act::Hungry)),
            ("eating", doing(Act::Eating)),
            ("cmd_stay", told(Cmd::Stay)),
            ("cmd_switch", told(Cmd::Switch)),
        ]);
        ports.extend(spec.preempts().then(|| ("cmd_revoke", told(Cmd::Revoke))));
        x = dynamics.after(&x, input["choice_valid"][0].then(|| &input["choice"][..]));
        ports
    };
    inputs.iter().map(cycle).collect()
}
