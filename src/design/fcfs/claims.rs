//! The order of arrival, and the rule that keeps it, as claims.
//!
//! The argument: the priority puts those who keep asking above the rest, and keeps the order within
//! each class, so it stays acyclic. Of those who wait for ever, one comes to be ahead of all its
//! rivals, since each of the others ends its job and falls behind. The grant rule then serves it.

use crate::circuit::wiring::ends;
use crate::design::arbiter::{GRANT_RULE, queue};
use crate::protocol::monitors::{About, Monitors, Watch};
use crate::protocol::promise::{
    ACYCLIC_PRIORITY, HANDOVER, ORDER_OF_ARRIVAL, PRIORITY_RULE, Promise,
};
use crate::protocol::registered::GRANT_STAYS;

pub(super) const PROMISES: [&Promise; 5] =
    [ORDER_OF_ARRIVAL, HANDOVER, PRIORITY_RULE, GRANT_RULE, ACYCLIC_PRIORITY];

pub(super) fn claim(m: &mut Monitors, watch: &Watch) {
    let (req, gnt) = (&m.ports["req"], &m.ports["gnt"]);
    let (senior, was_senior) = m.seniority(&watch.waiting, gnt);
    for j in m.graph.nodes() {
        let due = [m.first_among(j, &watch.waiting, &senior), m.none_near(j, &watch.at_work)];
        m.then(HANDOVER, About::Node(j), &due, gnt[j]);
    }
    let Some(d) = m.insides.map(|insides| &insides.priority) else { return };
    let asks = m.per_node(|m, j| m.aig.and(req[j], !watch.expired[j]));
    queue::claim(m, d, &asks);
    for j in m.graph.nodes() {
        let granted = m.first_among(j, &asks, d);
        m.follows(GRANT_RULE, About::Node(j), gnt[j], (false, granted));
    }
    for (side, (j, k)) in ends(m.graph).enumerate() {
        m.lemma(GRANT_STAYS, About::Pair(j, k), gnt[j], d[side]);
        let still_senior = m.aig.and(was_senior[side], !gnt[k]);
        m.lemma(ORDER_OF_ARRIVAL, About::Pair(j, k), still_senior, d[side]);
    }
}
