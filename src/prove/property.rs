//! A promise as something to prove: with its limit, if it has one, and with what it assumes.

use crate::protocol::promise::{
    ACYCLIC_PRIORITY, COVER_SERVED, MAX_WAIT, Promise, STARVATION_FREEDOM,
};
use crate::spec::Spec;
use crate::text::names::counted;

/// A client that asks alone is given this many cycles to be served, before its cover fails.
pub(super) const PATIENCE: u64 = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Property {
    pub promise: &'static Promise,
    /// For [`MAX_WAIT`] and [`COVER_SERVED`].
    pub cycles: u64,
}

impl From<&'static Promise> for Property {
    fn from(promise: &'static Promise) -> Self {
        Self { promise, cycles: PATIENCE }
    }
}

impl Property {
    pub fn max_wait(cycles: u64) -> Self {
        Self { promise: MAX_WAIT, cycles }
    }

    /// The properties of a design, the cover last. Those of registers need them `probed`.
    pub(super) fn all(spec: &Spec, probed: bool, max_wait: Option<u64>) -> Vec<Self> {
        let promises = spec.promises().into_iter().filter(|promise| probed || !promise.is_inner);
        let bound = max_wait.map(Self::max_wait);
        promises.map(Self::from).chain(bound).chain([COVER_SERVED.into()]).collect()
    }

    pub fn name(self) -> &'static str {
        self.promise.name
    }

    /// Whether it speaks of the whole graph, so that no claim about a node or an edge says it.
    pub fn is_global(self) -> bool {
        [ACYCLIC_PRIORITY, STARVATION_FREEDOM, MAX_WAIT].contains(&self.promise)
    }

    pub fn statement(self) -> String {
        self.promise.says.replace("{W}", &counted(self.cycles, "cycle"))
    }

    /// What is wrong when this fails at the clients with these names.
    pub fn breach(self, spec: &Spec, names: &[impl AsRef<str>]) -> String {
        let noun = spec.protocol().vocabulary().client;
        self.promise.breach(noun, names, &counted(self.cycles, "cycle"))
    }

    /// What a proof assumes of the clients, beyond one clock edge under reset.
    pub fn assumptions(self, spec: &Spec) -> Vec<String> {
        match self.promise {
            STARVATION_FREEDOM => spec.liveness_assumes(),
            MAX_WAIT => spec.bounds_assume(),
            _ => Vec::new(),
        }
    }
}
