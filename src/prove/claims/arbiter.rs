//! The promises of the request/grant arbiter, and the rules of its two policies.

use super::{About, Clients, Monitors};
use crate::Policy;
use crate::circuit::netlist::Lit;
use crate::prove::Property;
use crate::prove::harness::ends;

/// A bit for each client.
struct Signals<'a> {
    req: &'a [Lit],
    gnt: &'a [Lit],
    work: &'a [Lit],
    wait: &'a [Lit],
    revoke: &'a [Lit],
}

impl Monitors<'_> {
    pub(super) fn arbiter(&mut self) -> Clients {
        let (req, gnt) = (&self.ports["req"], &self.ports["gnt"]);
        let work = self.per_node(|this, j| this.aig.and(req[j], gnt[j]));
        let wait = self.per_node(|this, j| this.aig.and(req[j], !gnt[j]));
        let contested = self.per_node(|this, j| {
            let unopposed = this.none_near(j, &wait);
            this.aig.and(work[j], !unopposed)
        });
        let revoke = self.expired(Lit::TRUE, gnt, &contested);

        for j in self.graph.nodes() {
            let (node, alone) = (About::Node(j), self.none_near(j, req));
            self.then(Property::NoUnaskedGrant, node, &[!req[j]], !gnt[j]);
            self.then(Property::GrantStays, node, &[work[j], !revoke[j]], gnt[j]);
            self.then(Property::Preemption, node, &[revoke[j]], !gnt[j]);
            self.then(Property::OneCycle, node, &[req[j], alone], gnt[j]);
        }
        let signals = Signals { req, gnt, work: &work, wait: &wait, revoke: &revoke };
        match self.spec.policy {
            Policy::Fcfs => self.fcfs(&signals),
            Policy::Bypass if self.emitted => self.bypass(&signals),
            Policy::Bypass => {}
        }

        let punctual = self.aig.all_of(self.graph.nodes(), |aig, j| {
            let Some(hold) = self.spec.hold else { return Lit::TRUE };
            let (_, used_up) = aig.counter(Lit::TRUE, work[j], hold.into());
            aig.implies(used_up, !req[j])
        });
        let lets_go = work.iter().filter(|_| self.spec.preempt.is_none()).map(|&works| !works);
        let fairness = lets_go.collect();
        Clients { offers: req.clone(), waiting: wait, at_work: work, fairness, punctual }
    }

    fn fcfs(&mut self, &Signals { req, gnt, work, wait, revoke }: &Signals) {
        let (senior, was_senior) = self.seniority(wait, gnt);
        for j in self.graph.nodes() {
            let due = [self.first_among(j, wait, &senior), self.none_near(j, work)];
            self.then(Property::Handover, About::Node(j), &due, gnt[j]);
        }
        if !self.emitted {
            return;
        }
        let d = &self.design.priority;
        let asks = self.per_node(|this, j| this.aig.and(req[j], !revoke[j]));
        self.queue(&asks);
        for j in self.graph.nodes() {
            let granted = self.first_among(j, &asks, d);
            self.follows(Property::GrantRule, About::Node(j), gnt[j], (false, granted));
        }
        for (side, (j, k)) in ends(self.graph).enumerate() {
            self.lemma(Property::GrantStays, About::Pair(j, k), gnt[j], d[side]);
            let still_senior = self.aig.and(was_senior[side], !gnt[k]);
            self.lemma(Property::OrderOfArrival, About::Pair(j, k), still_senior, d[side]);
        }
    }

    fn bypass(&mut self, &Signals { req, gnt, work, wait, revoke }: &Signals) {
        let (d, reserved) = (&self.design.priority, &self.design.reserved);
        self.queue(wait);
        let blocks = self.per_node(|this, j| {
            let entitled = this.aig.or(gnt[j], reserved[j]);
            this.aig.and(req[j], entitled)
        });
        let free = self.per_node(|this, j| {
            let unblocked = this.none_near(j, &blocks);
            this.aig.and(wait[j], unblocked)
        });
        for j in self.graph.nodes() {
            let reserves = self.first_among(j, wait, d);
            self.follows(Property::GrantRule, About::Node(j), reserved[j], (false, reserves));
            let (keeps, wins) = (self.aig.and(work[j], !revoke[j]), self.first_among(j, &free, d));
            let granted = self.aig.or(keeps, wins);
            self.follows(Property::GrantRule, About::Node(j), gnt[j], (false, granted));
        }
    }

    /// On each edge, an end that is `queued` alone goes ahead; else the order stands.
    fn queue(&mut self, queued: &[Lit]) {
        let sides = ends(self.graph).zip(&self.design.priority);
        let next: Vec<Lit> =
            sides.map(|((j, k), &d)| self.aig.majority(d, queued[j], !queued[k])).collect();
        self.priority_rule(&next);
    }
}
