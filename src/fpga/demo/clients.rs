//! Pseudo-random clients, and the buttons that prod them.

use rust_hdl::prelude::*;

use crate::circuit::register::{Domain, Register};

/// A shift register with feedback x³¹ + x²⁸ + 1. Its period is prime, so no pace of sampling
/// shortens it.
#[derive(LogicBlock)]
pub(super) struct Noise {
    pub clock: Signal<In, Domain>,
    pub noise: Signal<Out, Bit>,
    taps: Constant<Bits<31>>,
    state: Register<Bits<31>>,
}

impl Default for Noise {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            noise: Signal::default(),
            taps: Constant::new(0x4800_0000.into()),
            state: Register::new(0x2d6e_95c3.into()),
        }
    }
}

impl Logic for Noise {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, state);
        self.noise.next = self.state.q.val().get_bit(0);
        if self.noise.val() {
            self.state.d.next = (self.state.q.val() >> 1) ^ self.taps.val();
        } else {
            self.state.d.next = self.state.q.val() >> 1;
        }
    }
}

/// What one client feels like doing. The noise passes from client to client.
#[derive(LogicBlock, Default)]
pub(super) struct Whim {
    pub clock: Signal<In, Domain>,
    pub noise_in: Signal<In, Bit>,
    pub pressed: Signal<In, Bit>,
    pub noise_out: Signal<Out, Bit>,
    pub start: Signal<Out, Bit>,
    pub stop: Signal<Out, Bit>,
    coin: Register<Bit>,
}

impl Logic for Whim {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, coin);
        comment!("A running sum, where a delay would have each client copy the one before.");
        self.coin.d.next = self.coin.q.val() ^ self.noise_in.val();
        self.noise_out.next = self.coin.q.val();
        comment!("One chance in four to start, and one in two to stop.");
        self.start.next = self.pressed.val() | (self.coin.q.val() & self.noise_in.val());
        self.stop.next = self.coin.q.val();
    }
}
