//! The ways to keep a protocol's promises.
//!
//! Each folder with a [`Blueprint`] is one design, and [`Spec::blueprint`] is the table that picks
//! it. What several share sits beside them: [`philosophers`], [`arbiter`] and [`waits`].

mod arbiter;
mod bypass;
mod cost;
mod fcfs;
mod hub;
mod local;
pub(crate) mod philosophers;
mod round_robin;
#[cfg(test)]
mod tests;
mod waits;

use crate::circuit::Circuit;
use crate::circuit::wiring::Wiring;
use crate::explore::{Findings, Search};
use crate::protocol::Protocol;
use crate::protocol::monitors::{Monitors, Watch};
use crate::protocol::promise::{ACYCLIC_PRIORITY, EXCLUSION, Promise, STARVATION_FREEDOM};
use crate::spec::Spec;
use crate::text::names::counted;
use crate::{Design, Policy, Result};
pub(crate) use cost::Cost;
pub(crate) use waits::WaitBounds;

/// Everything that the stages ask of a design. No method has a default, so that no design borrows
/// another's proof or bound unawares.
pub(crate) trait Blueprint: Sync {
    fn protocol(&self, spec: &Spec) -> &'static dyn Protocol;

    fn wiring(&self, spec: &Spec) -> Wiring;

    fn cost(&self, spec: &Spec) -> Cost;

    /// Whom it serves first, for the header.
    fn service(&self, spec: &Spec) -> &'static str;

    /// What it promises beyond its protocol.
    fn promises(&self, spec: &Spec) -> Vec<&'static Promise>;

    /// Claims those promises, with the lemmas that make all claims inductive.
    ///
    /// Where [`Monitors::insides`] are known, the claims must fix the design's behaviour exactly:
    /// the local method takes starvation freedom and [`Self::wait_bounds`] from them, by the
    /// argument that the design's `claims` module gives.
    fn claim(&self, monitors: &mut Monitors, watch: &Watch);

    /// Another design that must agree with this one at every port.
    fn twin(&self, spec: &Spec) -> Option<Spec>;

    /// The bounds, given that some client's turns are limited.
    fn wait_bounds(&self, spec: &Spec) -> WaitBounds;

    /// Searches the reference model.
    fn explore(&self, search: &Search) -> Result<Findings>;

    /// The reference model's outputs in each cycle, under the inputs of these frames.
    #[cfg(test)]
    fn replay(&self, spec: &Spec, inputs: &[crate::testing::Levels])
    -> Vec<crate::testing::Levels>;
}

impl Spec {
    pub fn blueprint(&self) -> &'static dyn Blueprint {
        match (self.design, self.policy.unwrap_or_default()) {
            (Design::Local, _) => &local::Distributed,
            (Design::Hub, _) => &hub::Centralised,
            (Design::Arbiter, Policy::Fcfs) => &fcfs::Fcfs,
            (Design::Arbiter, Policy::Bypass) => &bypass::Bypass,
            (Design::Arbiter, Policy::RoundRobin) => &round_robin::RoundRobin,
        }
    }

    pub fn protocol(&self) -> &'static dyn Protocol {
        self.blueprint().protocol(self)
    }

    /// The graph's size in the protocol's words, such as "5 clients, 4 conflicts".
    pub fn size(&self) -> String {
        let words = self.protocol().vocabulary();
        let clients = counted(self.graph.node_count(), words.client);
        format!("{clients}, {}", counted(self.graph.edges().len(), words.conflict))
    }

    pub fn wiring(&self) -> Wiring {
        let mut wiring = self.blueprint().wiring(self);
        wiring.groups.retain(|group| !group.sites(&self.graph).is_empty());
        wiring
    }

    pub fn circuit(&self) -> Circuit {
        Circuit::new(self.wiring(), &self.graph)
    }

    pub fn cost(&self) -> Cost {
        self.blueprint().cost(self)
    }

    /// Every promise that needs no figure from the user.
    pub fn promises(&self) -> Vec<&'static Promise> {
        let (of_ports, own) = (self.protocol().promises(self), self.blueprint().promises(self));
        [vec![EXCLUSION], of_ports, own, vec![STARVATION_FREEDOM]].concat()
    }

    /// Whether the design keeps a priority on each edge, for `--order` to start.
    pub fn has_priority(&self) -> bool {
        self.blueprint().promises(self).contains(&ACYCLIC_PRIORITY)
    }

    /// What starvation freedom assumes of the clients, in words.
    pub fn liveness_assumes(&self) -> Vec<String> {
        let some_may_cling = self.graph.nodes().any(|j| self.preempt_of(j).is_none());
        let letting_go = some_may_cling.then_some("every holder lets go");
        self.protocol()
            .liveness_assumes(self)
            .into_iter()
            .chain(letting_go)
            .map(Into::into)
            .collect()
    }

    /// What the wait bounds assume of the clients, in words.
    pub fn bounds_assume(&self) -> Vec<String> {
        let limit =
            |_| format!("no client works over {}", self.limit_in_words(Self::hold_of, "hold"));
        let hold = self.longest(Self::hold_of).map(limit);
        self.protocol().bounds_assume(self).map(String::from).into_iter().chain(hold).collect()
    }

    /// The bounds, if `hold` or `preempt` limits how long some client keeps the resource.
    pub fn wait_bounds(&self) -> Option<WaitBounds> {
        self.limits_turns().then(|| self.blueprint().wait_bounds(self))
    }
}
