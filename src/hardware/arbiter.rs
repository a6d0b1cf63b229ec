//! The request/grant arbiter: a cell for each edge, and a client cell for each policy.

use rust_hdl::prelude::*;

use crate::circuit::bus::Bus;
use crate::circuit::register::{Domain, Register};

/// The order of arrival on one edge {j, k}: the paper's rule that the hungry dominate the thinking.
#[derive(LogicBlock, Default)]
pub(super) struct ArbiterEdge {
    pub clock: Signal<In, Domain>,
    pub asks_j: Signal<In, Bit>,
    pub asks_k: Signal<In, Bit>,
    pub ahead_j: Signal<Out, Bit>,
    pub ahead_k: Signal<Out, Bit>,
    d: Register<Bit>,
}

impl ArbiterEdge {
    pub fn new(d0: &[bool]) -> Self {
        Self { d: Register::new(d0[0]), ..Self::default() }
    }
}

impl Logic for ArbiterEdge {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, d);
        comment!("A majority: an end that asks alone goes ahead; else the order stands.");
        self.d.d.next = (self.asks_j.val() & !self.asks_k.val())
            | (self.d.q.val() & self.asks_j.val())
            | (self.d.q.val() & !self.asks_k.val());
        self.ahead_j.next = self.d.q.val();
        self.ahead_k.next = !self.d.q.val();
    }
}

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

/// The grant and the reservation of one client under `bypass`.
#[derive(LogicBlock)]
pub(super) struct BypassClient {
    pub clock: Signal<In, Domain>,
    pub req: Signal<In, Bit>,
    pub revoke: Signal<In, Bit>,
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
}

impl BypassClient {
    pub fn new(d0: &[bool]) -> Self {
        Self {
            clock: Signal::default(),
            req: Signal::default(),
            revoke: Signal::default(),
            ahead: Bus::per_neighbour(d0.len()),
            waits_k: Bus::per_neighbour(d0.len()),
            blocks_k: Bus::per_neighbour(d0.len()),
            free_k: Bus::per_neighbour(d0.len()),
            waits: Signal::default(),
            blocks: Signal::default(),
            free: Signal::default(),
            gnt: Signal::default(),
            grant: Register::default(),
            reserved: Register::default(),
        }
    }
}

impl Logic for BypassClient {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, grant, reserved);
        self.waits.next = self.req.val() & !self.grant.q.val();

        comment!("The oldest waiter around reserves, so nobody passes it again.");
        self.reserved.d.next = self.waits.val() & (self.ahead.val() | !self.waits_k.val()).all();
        self.blocks.next =
            (self.req.val() & self.grant.q.val()) | (self.waits.val() & self.reserved.q.val());

        comment!("Free: a holder, or an unblocked waiter. The first among the free is granted.");
        self.free.next = self.req.val() & (self.grant.q.val() | !self.blocks_k.val().any());
        self.grant.d.next =
            self.free.val() & !self.revoke.val() & (self.ahead.val() | !self.free_k.val()).all();
        self.gnt.next = self.grant.q.val();
    }
}
