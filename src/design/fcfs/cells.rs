//! The cell of one client.

use rust_hdl::prelude::*;

use crate::circuit::bus::Bus;
use crate::circuit::register::{Domain, Register};

/// The grant of one client under `fcfs`.
#[derive(LogicBlock)]
pub(super) struct FcfsClient {
    pub clock: Signal<In, Domain>,
    pub asks: Signal<In, Bit>,
    pub asks_k: Bus<In>,
    pub ahead: Bus<In>,
    pub gnt: Signal<Out, Bit>,
    grant: Register<Bit>,
}

cell!(FcfsClient: clock, asks, asks_k, ahead);

impl FcfsClient {
    pub fn new(d0: &[bool]) -> Self {
        Self {
            clock: Signal::default(),
            asks: Signal::default(),
            asks_k: Bus::per_neighbour(d0.len()),
            ahead: Bus::per_neighbour(d0.len()),
            gnt: Signal::default(),
            grant: Register::default(),
        }
    }
}

impl Logic for FcfsClient {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, grant);
        comment!("Granted when ahead of every neighbour that asks.");
        self.grant.d.next = self.asks.val() & (self.ahead.val() | !self.asks_k.val()).all();
        self.gnt.next = self.grant.q.val();
    }
}
