//! Buttons and LEDs.

use rust_hdl::prelude::*;

use crate::circuit::register::{Domain, Register};

/// Synchronises a button. Bounces do no harm: a press only ever asks.
#[derive(LogicBlock, Default)]
pub(super) struct Button {
    pub clock: Signal<In, Domain>,
    pub active_low: Signal<In, Bit>,
    pub pad: Signal<In, Bit>,
    pub step: Signal<In, Bit>,
    pub pressed: Signal<Out, Bit>,
    sampled: Register<Bit>,
    settled: Register<Bit>,
    seen: Register<Bit>,
}

impl Logic for Button {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sampled, settled, seen);
        self.sampled.d.next = self.pad.val() ^ self.active_low.val();
        self.settled.d.next = self.sampled.q.val();
        comment!("A short press is kept for the next step.");
        self.seen.d.next = self.settled.q.val() | (self.seen.q.val() & !self.step.val());
        self.pressed.next = self.seen.q.val();
    }
}

/// Drives an LED of either polarity.
#[derive(LogicBlock, Default)]
pub(super) struct Led {
    pub active_low: Signal<In, Bit>,
    pub lit: Signal<In, Bit>,
    pub pad: Signal<Out, Bit>,
}

impl Logic for Led {
    #[hdl_gen]
    fn update(&mut self) {
        self.pad.next = self.lit.val() ^ self.active_low.val();
    }
}
