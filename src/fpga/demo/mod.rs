//! The board demo: a design, clients that use it, and LEDs and a serial line that show them.

mod clients;
mod panel;
pub(crate) mod print;
mod serial;
mod timing;

use crate::spec::Spec;

/// A pin of the board, and a port of the demo.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Pad {
    pub name: String,
    pub role: PadRole,
}

/// What the demo does with a [`Pad`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PadRole {
    Clock,
    /// Lit while this node is at work.
    Led(usize, LedDrive),
    /// Makes this node ask.
    Button {
        node: usize,
        active_low: bool,
    },
    Tx,
    Tied(bool),
}

/// How an LED is lit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LedDrive {
    High,
    Low,
    /// Through this channel of the UltraPlus constant-current driver.
    Rgb(usize),
}

/// The frequency of the internal oscillator, which clocks a demo without a clock pad.
pub(crate) const OSCILLATOR_HZ: u32 = 12_000_000;

/// A design on a board.
#[derive(Clone, Copy)]
pub(crate) struct Demo<'a> {
    pub spec: &'a Spec,
    /// The buttons are in the order of their nodes.
    pub pads: &'a [Pad],
    /// At least 1 MHz.
    pub clock_hz: u32,
    /// The clients act once in this many cycles, at least 2.
    pub step_cycles: u32,
}

impl Demo<'_> {
    /// The rate of the serial line, if there is one. A whole divisor gives it within 2%.
    pub fn baud(&self) -> Option<u32> {
        let has_line = self.pads.iter().any(|pad| pad.role == PadRole::Tx);
        has_line.then_some(if self.clock_hz >= 3_000_000 { 115_200 } else { 9_600 })
    }

    /// An estimate of the iCE40 logic cells, the design's included.
    pub fn logic_cells(&self) -> usize {
        let serial = usize::from(self.baud().is_some());
        let (each_client, shared) = (3 + 2 * serial, 90 + 50 * serial);
        self.spec.cost().logic_cells + each_client * self.spec.graph.node_count() + shared
    }
}
