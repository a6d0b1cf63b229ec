//! What the policies of `--design arbiter` share.

pub(super) mod model;
pub(super) mod queue;
pub(super) mod registered;
pub(super) mod search;

use crate::Result;
use crate::circuit::wiring::Pin::{Net, Tied};
use crate::circuit::wiring::Reach::{Neighbours, Own};
use crate::circuit::wiring::{Group, Wiring, own};
use crate::explore::{Findings, Search};
use crate::protocol::Protocol;
use crate::protocol::preempt::turn_limits;
use crate::protocol::promise::Promise;
use crate::protocol::registered::Registered;
use crate::spec::Spec;
use model::Rule;
use search::Checks;

pub(super) const GRANT_RULE: &Promise = &Promise::inner(
    "grant_rule",
    "each grant is the one that the policy prescribes",
    "the grant of {} breaks the policy's rule",
);

pub(super) fn protocol(_: &Spec) -> &'static dyn Protocol {
    &Registered
}

/// A policy's `cells`, and those of preemption, which drive the net `asks` or `revoke`: whichever
/// the policy `reads`.
pub(super) fn wiring(spec: &Spec, mut cells: Vec<Group>, reads: &'static str) -> Wiring {
    let limit = [
        ("clocked", Tied(false)),
        ("transfer", Tied(true)),
        own("req"),
        ("holds", Net(Own, "gnt")),
        ("waits_k", Net(Neighbours, "req")),
        own(reads),
    ];
    cells.extend(turn_limits(spec, &limit));
    Wiring { ports: protocol(spec).ports(spec), groups: cells, priority_lags: false }
}

pub(super) fn explore(search: &Search, rule: &dyn Rule, checks: Checks) -> Result<Findings> {
    search.examine(&registered::RegisteredModel::new(search.spec, rule, checks))
}

#[cfg(test)]
pub(super) fn replay(
    spec: &Spec,
    rule: &dyn Rule,
    inputs: &[crate::testing::Levels],
) -> Vec<crate::testing::Levels> {
    registered::replay(spec, rule, inputs)
}
