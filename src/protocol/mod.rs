//! What a set of ports means, whichever design stands behind them.
//!
//! Each folder is one [`Protocol`]. The files beside them are the terms in which a protocol speaks
//! to the stages: [`promise`]s, [`monitors`] that watch them, a [`crowd`] of random clients, and
//! [`frame`]s of a run.

pub(crate) mod choice;
pub(crate) mod crowd;
pub(crate) mod frame;
pub(crate) mod monitors;
pub(crate) mod preempt;
pub(crate) mod promise;
pub(crate) mod registered;
pub(crate) mod stream;

use crate::circuit::aig::Lit;
use crate::circuit::lower::Loose;
use crate::circuit::wiring::Port;
use crate::spec::Spec;
use crowd::Crowd;
use frame::{Frame, LineReading, RowWriter};
use monitors::{Duty, Monitors, Watch};
use promise::Promise;

/// Everything that the stages ask of a set of ports.
pub(crate) struct Protocol {
    /// Every port but the clock and the reset.
    pub ports: fn(&Spec) -> Vec<Port>,
    pub vocabulary: Vocabulary,
    /// How a client uses the ports, for the header.
    pub usage: fn(&Spec) -> String,

    /// What every design with these ports promises, beside what [`promise`] has for all.
    pub promises: fn(&Spec) -> Vec<&'static Promise>,
    /// What starvation freedom assumes of the clients beside letting go, in words.
    pub liveness_assumes: fn(&Spec) -> Option<&'static str>,
    /// What wait bounds assume beside `--hold`, in words.
    pub bounds_assume: fn(&Spec) -> Option<&'static str>,
    /// Reads the ports, and claims the promises that are cheap enough for every simulation.
    pub watch: fn(&mut Monitors) -> Watch,
    /// Claims the other promises. Gives what must hold again and again for nobody to starve.
    pub claim: fn(&mut Monitors, &Watch) -> Vec<Lit>,
    /// What the clients owe.
    pub duties: fn(&mut Monitors, &Watch) -> Vec<Duty>,

    /// Drives every input with random clients.
    pub drive: fn(&mut Crowd),
    /// Reads a line of a stimulus.
    pub read_line: for<'a> fn(&Spec, &'a str) -> LineReading<'a>,
    /// The line of a stimulus that gives a frame its inputs.
    pub write_line: fn(&Spec, &Frame) -> String,
    /// The columns of a trace, after the cycle and the node.
    pub trace_columns: fn(&Spec) -> &'static str,
    /// Writes those columns for each node in turn.
    pub trace: fn(&Spec, &Frame, RowWriter),

    /// The templates that extend the shared ones of the same names with what knows the ports.
    pub testbench: &'static str,
    pub formal: &'static str,
    pub demo: &'static str,
    /// The cells that the template of the board demo places.
    pub players: fn(&Spec) -> Vec<Loose>,
}

/// A protocol's own words, and the facts that messages need.
pub(crate) struct Vocabulary {
    /// What stands behind a bit of the ports.
    pub client: &'static str,
    /// What joins two of them in the graph.
    pub conflict: &'static str,
    /// The plural for a client's being served.
    pub meals: &'static str,
    /// Idle, waiting and at work.
    pub statuses: [&'static str; 3],
    /// The port that is high for a client that wants the resource.
    pub wants: &'static str,
    /// The port that two rivals must never have high together.
    pub holds: &'static str,
    /// The port on which a client says that its work ends, if there is one.
    pub ends: Option<&'static str>,
    /// Whether the user paces the turns. If not, each is a clock cycle.
    pub turns_are_steps: bool,
    /// Why a client cannot give up waiting, if it cannot.
    pub cannot_withdraw: Option<&'static str>,
}
