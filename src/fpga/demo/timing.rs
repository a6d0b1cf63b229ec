//! The demo's reset and pace.

use rust_hdl::prelude::*;

use crate::circuit::bus::{Bus, Fixed, Word};
use crate::circuit::register::{BusRegister, Domain, Register};

/// Long enough, at 12 MHz, for the 100 µs that the internal oscillator takes to settle.
const RESET_CYCLES: u64 = 1500;

/// Holds reset for a while after configuration. Its own registers have no reset.
#[derive(LogicBlock)]
pub(super) struct PowerOn {
    pub clock: Signal<In, Domain>,
    pub rst: Signal<Out, Bit>,
    pub rst_n: Signal<Out, Bit>,
    last: Constant<Bits<11>>,
    count: Register<Bits<11>>,
    done: Register<Bit>,
}

impl Default for PowerOn {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            rst_n: Signal::default(),
            last: Constant::new((RESET_CYCLES - 1).into()),
            count: Register::default(),
            done: Register::default(),
        }
    }
}

impl Logic for PowerOn {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, count, done);
        self.count.d.next = self.count.q.val() + 1;
        self.done.d.next = self.done.q.val() | (self.count.q.val() == self.last.val());
        comment!("From one register, so it has no glitch and ends in step with the clock.");
        self.rst.next = !self.done.q.val();
        self.rst_n.next = self.done.q.val();
    }
}

/// Marks one in every `period` of the enabled cycles, but never the first.
#[derive(LogicBlock, Default)]
pub(super) struct Divider {
    pub clock: Signal<In, Domain>,
    pub enable: Signal<In, Bit>,
    pub due: Signal<Out, Bit>,
    last: Bus<Fixed>,
    count: BusRegister,
    wrapped: Register<Bit>,
    wraps: Signal<Local, Bit>,
}

impl Divider {
    pub fn new(period: u32) -> Self {
        let last = Word::from(period - 1);
        Self { count: BusRegister::counter(&last), last: Bus::holding(last), ..Self::default() }
    }
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, count, wrapped);
        self.wraps.next = self.count.q.val() == self.last.val();
        if self.enable.val() {
            if self.wraps.val() {
                self.count.d.next = 0.into();
            } else {
                self.count.d.next = self.count.q.val() + 1;
            }
            self.wrapped.d.next = self.wraps.val();
        } else {
            self.count.d.next = self.count.q.val();
            self.wrapped.d.next = self.wrapped.q.val();
        }
        self.due.next = self.wrapped.q.val();
    }
}
