//! The local controller, one for each node.

use rust_hdl::prelude::*;

use crate::circuit::bus::Bus;
use crate::circuit::register::{BusRegister, Domain, Register};

/// The local controller L_j, with its dominance vector d_j and its command c_j.
#[derive(LogicBlock, Default)]
pub(super) struct LocalController {
    pub clock: Signal<In, Domain>,
    pub clocked: Signal<In, Bit>,
    pub hungry: Signal<In, Bit>,
    pub eating: Signal<In, Bit>,
    pub hungry_k: Bus<In>,
    pub eating_k: Bus<In>,
    pub cmd_stay: Signal<Out, Bit>,
    pub cmd_switch: Signal<Out, Bit>,
    d: BusRegister,
    c_stay: Register<Bit>,
    c_switch: Register<Bit>,
    ahead: Bus<Local>,
    clear: Bus<Local>,
    ready: Signal<Local, Bit>,
    held: Signal<Local, Bit>,
}

cell!(LocalController: clock, clocked, hungry, eating, hungry_k, eating_k);

impl LocalController {
    pub fn new(d0: &[bool]) -> Self {
        Self {
            hungry_k: Bus::per_neighbour(d0.len()),
            eating_k: Bus::per_neighbour(d0.len()),
            d: BusRegister::per_neighbour(d0),
            ahead: Bus::per_neighbour(d0.len()),
            clear: Bus::per_neighbour(d0.len()),
            ..Self::default()
        }
    }
}

impl Logic for LocalController {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, d, c_stay, c_switch);
        comment!("The hungry dominate the thinking; equals keep their order.");
        if self.hungry.val() {
            self.ahead.next = self.d.q.val() | !self.hungry_k.val();
        } else {
            self.ahead.next = self.d.q.val() & !self.hungry_k.val();
        }
        self.clear.next = self.ahead.val() & !self.eating_k.val();

        comment!("d_L: an eater yields to its neighbours.");
        if self.eating.val() {
            self.d.d.next = self.eating_k.val();
        } else {
            self.d.d.next = self.eating_k.val() | self.clear.val();
        }

        comment!("g_L: !1 if hungry, top and no neighbour eats; else !0 if hungry.");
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
