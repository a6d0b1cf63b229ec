//! The rule of reservations, as claims.
//!
//! The argument: the priority puts the waiters above the rest, and keeps the order within each
//! class, so it stays acyclic. Of those who wait for ever, one comes to be ahead of all its
//! neighbours, and holds a reservation. Then no neighbour is free or can reserve. Those at work
//! finish, and it is free and is granted.

use crate::circuit::aig::Lit;
use crate::design::arbiter::{self, GRANT_RULE, queue};
use crate::protocol::monitors::{About, Monitors, Watch};
use crate::protocol::promise::{ACYCLIC_PRIORITY, PRIORITY_RULE, Promise};

pub(crate) const RESERVATION: &Promise = &Promise::inner(
    "reservation",
    "the waiters with none ahead hold the reservations",
    "the reservation of {} breaks its rule",
);

pub(super) const PROMISES: [&Promise; 4] =
    [PRIORITY_RULE, RESERVATION, GRANT_RULE, ACYCLIC_PRIORITY];

pub(super) fn claim(m: &mut Monitors, watch: &Watch) {
    let Some(insides) = m.insides else { return };
    let (req, d) = (&m.ports["req"], &insides.priority);
    let [held, reserved] = ["grant_q", "reserved_q"]
        .map(|register| m.graph.nodes().map(|j| insides.bit(register, j)).collect::<Vec<Lit>>());
    queue::claim(m, d, &watch.waiting);
    let blocks = m.per_node(|m, j| {
        let entitled = m.aig.or(held[j], reserved[j]);
        m.aig.and(req[j], entitled)
    });
    let free = m.per_node(|m, j| {
        let unblocked = m.none_near(j, &blocks);
        m.aig.all(&[req[j], !held[j], unblocked])
    });
    for j in m.graph.nodes() {
        let reserves = m.first_among(j, &watch.waiting, d);
        m.follows(RESERVATION, About::Node(j), reserved[j], (false, reserves));
        let (holds, is_first) = (m.aig.and(req[j], held[j]), m.first_among(j, &free, d));
        let wins = m.aig.or(holds, is_first);
        let keeps = m.aig.and(wins, !watch.ends[j]);
        m.follows(GRANT_RULE, About::Node(j), held[j], (false, keeps));
        arbiter::claim_grant(m, j, if arbiter::latency(m.spec) == 0 { wins } else { keeps });
    }
}
