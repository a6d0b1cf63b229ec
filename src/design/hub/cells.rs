//! The hub H, as a cell for each edge and one for each node.

use rust_hdl::prelude::*;

use crate::circuit::bus::Bus;
use crate::circuit::register::{Domain, Register};

/// One edge {j, k} of the hub's priority map D.
#[derive(LogicBlock, Default)]
pub(super) struct HubEdge {
    pub clock: Signal<In, Domain>,
    pub hungry_j: Signal<In, Bit>,
    pub eating_j: Signal<In, Bit>,
    pub hungry_k: Signal<In, Bit>,
    pub eating_k: Signal<In, Bit>,
    pub clear_j: Signal<Out, Bit>,
    pub clear_k: Signal<Out, Bit>,
    d: Register<Bit>,
    j_ahead: Signal<Local, Bit>,
}

cell!(HubEdge: clock, hungry_j, eating_j, hungry_k, eating_k);

impl HubEdge {
    pub fn new(d0: &[bool]) -> Self {
        Self { d: Register::new(d0[0]), ..Self::default() }
    }
}

impl Logic for HubEdge {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, d);
        comment!("The hungry dominate the thinking; equals keep their order.");
        if self.d.q.val() {
            self.j_ahead.next = self.hungry_j.val() | !self.hungry_k.val();
        } else {
            self.j_ahead.next = self.hungry_j.val() & !self.hungry_k.val();
        }
        self.clear_j.next = self.j_ahead.val() & !self.eating_k.val();
        self.clear_k.next = !self.clear_j.val() & !self.eating_j.val();
        comment!("d_H: an eater yields to its neighbour.");
        self.d.d.next = self.eating_k.val() | (self.clear_j.val() & !self.eating_j.val());
    }
}

/// One node of the hub's command map c.
#[derive(LogicBlock, Default)]
pub(super) struct HubCommand {
    pub clock: Signal<In, Domain>,
    pub clocked: Signal<In, Bit>,
    pub hungry: Signal<In, Bit>,
    pub clear: Bus<In>,
    pub cmd_stay: Signal<Out, Bit>,
    pub cmd_switch: Signal<Out, Bit>,
    c_stay: Register<Bit>,
    c_switch: Register<Bit>,
    ready: Signal<Local, Bit>,
    held: Signal<Local, Bit>,
}

cell!(HubCommand: clock, clocked, hungry, clear);

impl HubCommand {
    pub fn new(d0: &[bool]) -> Self {
        Self { clear: Bus::per_neighbour(d0.len()), ..Self::default() }
    }
}

impl Logic for HubCommand {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, c_stay, c_switch);
        comment!("g_H: !1 if hungry, top and no neighbour eats; else !0 if hungry.");
        self.ready.next = self.hungry.val() & self.clear.val().all();
        self.held.next = self.hungry.val() & !self.ready.val();
        self.c_stay.d.next = self.held.val();
        self.c_switch.d.next = self.ready.val();
        if self.clocked.val() {
            self.cmd_stay.next = self.c_stay.q.val();
            self.cmd_switch.next = self.c_switch.q.val();
        } else {
            self.cmd_stay.next = self.held.val();
            self.cmd_switch.next = self.ready.val();
        }
    }
}
