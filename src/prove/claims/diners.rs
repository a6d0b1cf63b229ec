//! The promises of `local` and `hub`: the paper's invariants, and its rules d_H and g_H.
//!
//! With either timing the priority register holds d_H of the cycle before, so the invariants about
//! D are claimed a cycle after their cause.

use super::{About, Clients, Monitors};
use crate::circuit::netlist::Lit;
use crate::prove::Property;
use crate::prove::harness::{Running, ends, sides};

impl Monitors<'_> {
    pub(super) fn diners(&mut self) -> Clients {
        let ports = self.ports;
        let [choice, hungry, eating] = ["choice", "hungry", "eating"].map(|name| &ports[name]);
        let [valid, ready] = ["choice_valid", "choice_ready"].map(|name| ports[name][0]);
        let transfer = self.aig.and(valid, ready);
        let pace = if self.spec.is_clocked() { (false, !transfer) } else { (true, Lit::TRUE) };
        self.follows(Property::Handshake, About::Design, ready, pace);

        let contested = self.per_node(|this, j| {
            let unopposed = this.none_near(j, hungry);
            this.aig.and(eating[j], !unopposed)
        });
        let expired = self.expired(transfer, eating, &contested);
        let (senior, was_senior) = self.seniority(hungry, eating);
        for j in self.graph.nodes() {
            self.activity(j, transfer);
            self.commands(j, expired[j], &senior);
        }
        if self.emitted {
            self.controller(&expired, &was_senior);
        }

        let offered = self.aig.implies(ready, valid);
        let brief = self.aig.all_of(self.graph.nodes(), |aig, j| {
            let Some(hold) = self.spec.hold else { return Lit::TRUE };
            let (_, last) = aig.counter(transfer, eating[j], u64::from(hold - 1));
            !aig.all(&[last, eating[j], transfer, !choice[j]])
        });
        let mut fairness = vec![transfer];
        if self.spec.preempt.is_none() {
            fairness.extend(self.per_node(|this, j| {
                let leaves = this.aig.and(transfer, choice[j]);
                this.aig.implies(eating[j], leaves)
            }));
        }
        Clients {
            offers: choice.clone(),
            waiting: hungry.clone(),
            at_work: eating.clone(),
            fairness,
            punctual: self.aig.and(offered, brief),
        }
    }

    /// Bit `j` of a port; low if the design has no such port.
    fn bit(&self, port: &str, j: usize) -> Lit {
        self.ports.get(port).map_or(Lit::FALSE, |bits| bits[j])
    }

    /// The philosopher S.
    fn activity(&mut self, j: usize, transfer: Lit) {
        let [choice, hungry, eating, switch, revoke] =
            ["choice", "hungry", "eating", "cmd_switch", "cmd_revoke"].map(|it| self.bit(it, j));
        let aig = &mut self.aig;
        let not_waiting_gets_hungry = aig.select(eating, revoke, choice);
        let to_hungry = aig.select(hungry, !switch, not_waiting_gets_hungry);
        let eats_on = aig.all(&[eating, !choice, !revoke]);
        let to_eating = aig.select(hungry, switch, eats_on);
        let one_activity = !aig.and(hungry, eating);
        self.claim(Property::Activity, About::Node(j), one_activity);
        for (now, stepped) in [(hungry, to_hungry), (eating, to_eating)] {
            let next = self.aig.select(transfer, stepped, now);
            self.follows(Property::Activity, About::Node(j), now, (false, next));
        }
    }

    /// What the ports alone tell of the commands, whenever a transfer could obey them.
    fn commands(&mut self, j: usize, expired: Lit, senior: &[Lit]) {
        let ports = self.ports;
        let [hungry, stay, switch, revoke] =
            ["hungry", "cmd_stay", "cmd_switch", "cmd_revoke"].map(|port| self.bit(port, j));
        let no_eater = self.none_near(j, &ports["eating"]);
        let longest = self.first_among(j, &ports["hungry"], senior);
        let aig = &mut self.aig;
        let (held, may_eat) = (aig.and(hungry, !switch), aig.and(hungry, no_eater));
        let fitting = [aig.same(stay, held), aig.implies(switch, may_eat)];
        for (property, holds) in [
            (Property::Commands, aig.all(&fitting)),
            (Property::Preemption, aig.same(revoke, expired)),
            (Property::Handover, !aig.all(&[longest, no_eater, !switch])),
        ] {
            let when_ready = self.aig.implies(ports["choice_ready"][0], holds);
            self.claim(property, About::Node(j), when_ready);
        }
    }

    fn controller(&mut self, expired: &[Lit], was_senior: &[Lit]) {
        let (ports, d) = (self.ports, &self.design.priority);
        let (hungry, eating) = (&ports["hungry"], &ports["eating"]);
        let mut d_h = Vec::new();
        for (side, (j, k)) in ends(self.graph).enumerate() {
            let pair = About::Pair(j, k);
            self.then(Property::EatersAreSinks, pair, &[eating[k]], d[side]);
            let beside_thinker = [hungry[j], !hungry[k], !eating[k]];
            self.then(Property::HungryDominateThinkers, pair, &beside_thinker, d[side]);
            self.lemma(Property::OrderOfArrival, pair, was_senior[side], d[side]);

            let ahead = self.aig.majority(d[side], hungry[j], !hungry[k]);
            let stays_ahead = self.aig.and(ahead, !eating[j]);
            d_h.push(self.aig.or(eating[k], stays_ahead));
        }
        self.priority_rule(&d_h);

        for j in self.graph.nodes() {
            let clear = sides(self.graph, j);
            let clear = self.aig.all_of(clear, |aig, (k, side)| aig.and(d_h[side], !eating[k]));
            let (switch, stay) = (self.aig.and(hungry[j], clear), self.aig.and(hungry[j], !clear));
            let g_h = [("cmd_switch", switch), ("cmd_stay", stay), ("cmd_revoke", expired[j])];
            for (port, rule) in g_h {
                let (node, command) = (About::Node(j), self.bit(port, j));
                let current = self.aig.same(command, rule);
                if self.spec.is_clocked() {
                    self.follows(Property::CommandRule, node, command, (false, rule));
                    self.lemma(Property::CommandRule, node, ports["choice_ready"][0], current);
                } else {
                    self.claim(Property::CommandRule, node, current);
                }
            }
        }
    }

    /// Claims that `twin`, under the same inputs, does just what the design does.
    pub(super) fn equals(&mut self, twin: &Running) {
        let design = self.design;
        for (&port, bits) in &design.outputs {
            for (j, (&ours, &theirs)) in bits.iter().zip(&twin.outputs[port]).enumerate() {
                let about = if port == "choice_ready" { About::Design } else { About::Node(j) };
                let agree = self.aig.same(ours, theirs);
                self.claim(Property::HubEqualsLocal, about, agree);
            }
        }
        for (side, (j, k)) in ends(self.graph).enumerate() {
            let agree = self.aig.same(design.priority[side], twin.priority[side]);
            self.lemma(Property::HubEqualsLocal, About::Pair(j, k), Lit::TRUE, agree);
        }
        for (j, (ours, theirs)) in design.turns.iter().zip(&twin.turns).enumerate() {
            let agree = self.aig.equal(ours, theirs);
            self.lemma(Property::HubEqualsLocal, About::Node(j), self.bit("eating", j), agree);
        }
    }
}
