//! The cell of one client.

use rust_hdl::prelude::*;

use crate::circuit::bus::Bus;
use crate::circuit::register::{Domain, Register};

/// The grant and the reservation of one client under `bypass`.
#[derive(LogicBlock, Default)]
pub(super) struct BypassClient {
    pub clock: Signal<In, Domain>,
    pub same_cycle: Signal<In, Bit>,
    pub req: Signal<In, Bit>,
    pub stays: Signal<In, Bit>,
    pub ahead: Bus<In>,
    pub waits_k: Bus<In>,
    pub blocks_k: Bus<In>,
    pub free_k: Bus<In>,
    pub waits: Signal<Out, Bit>,
    pub blocks: Signal<Out, Bit>,
    pub free: Signal<Out, Bit>,
    pub gnt: Signal<Out, Bit>,
    grant: Register<Bit>,
    reserved: Register<Bit>,
    first: Signal<Local, Bit>,
}

cell!(BypassClient: clock, same_cycle, req, stays, ahead, waits_k, blocks_k, free_k);

impl BypassClient {
    pub fn new(d0: &[bool]) -> Self {
        Self {
            ahead: Bus::per_neighbour(d0.len()),
            waits_k: Bus::per_neighbour(d0.len()),
            blocks_k: Bus::per_neighbour(d0.len()),
            free_k: Bus::per_neighbour(d0.len()),
            ..Self::default()
        }
    }
}

impl Logic for BypassClient {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, grant, reserved);
        self.blocks.next = self.req.val() & (self.grant.q.val() | self.reserved.q.val());

        comment!("Free: a holder, or an unblocked waiter. The first among the free is granted.");
        self.free.next = self.req.val() & (self.grant.q.val() | !self.blocks_k.val().any());
        self.first.next = self.free.val() & (self.ahead.val() | !self.free_k.val()).all();
        self.grant.d.next = self.first.val() & self.stays.val();
        if self.same_cycle.val() {
            self.gnt.next = self.first.val();
        } else {
            self.gnt.next = self.grant.q.val();
        }

        comment!("The oldest waiter around reserves, so nobody passes it again.");
        self.waits.next = self.req.val() & !self.gnt.val();
        self.reserved.d.next = self.waits.val() & (self.ahead.val() | !self.waits_k.val()).all();
    }
}
