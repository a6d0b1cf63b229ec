//! One cycle as an observer sees it: plain values, whoever recorded them.

use std::collections::BTreeMap;

use crate::text::timeline::Status;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Frame {
    pub cycle: u64,
    /// Inputs and outputs by name, bit 0 first, without the clock and the reset.
    pub ports: BTreeMap<String, Vec<bool>>,
    /// For each edge `(j, k)` of the graph: j dominates k. The writers do without it.
    pub priority: Vec<bool>,
}

impl Frame {
    /// The bits of a port; none if the frame lacks it.
    pub fn port(&self, name: &str) -> &[bool] {
        self.ports.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn is_arbiter(&self) -> bool {
        self.ports.contains_key("req")
    }

    /// `req`, or `choice` while it is valid.
    pub fn offer(&self) -> Option<&[bool]> {
        if self.is_arbiter() {
            return Some(self.port("req"));
        }
        (self.port("choice_valid") == [true]).then(|| self.port("choice"))
    }

    /// Whether an offer is taken in this cycle. The arbiter takes one in every cycle.
    pub fn is_ready(&self) -> bool {
        self.port("choice_ready") != [false]
    }

    /// What each node is doing, in bit order.
    pub fn statuses(&self) -> impl Iterator<Item = Status> {
        let arbiter = self.is_arbiter();
        let [asking, granted] = if arbiter { ["req", "gnt"] } else { ["hungry", "eating"] };
        self.port(asking).iter().zip(self.port(granted)).map(move |bits| match bits {
            (true, false) => Status::Waiting,
            (true, true) => Status::AtWork,
            (false, true) if !arbiter => Status::AtWork,
            (false, _) => Status::Idle,
        })
    }
}
