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
use frame::{Frame, Misread};
use monitors::{Duty, Monitors, Watch};
use promise::Promise;

pub(crate) trait Protocol: Sync {
    /// Every port but the clock and the reset.
    fn ports(&self, spec: &Spec) -> Vec<Port>;

    fn vocabulary(&self) -> &'static Vocabulary;

    /// How a client uses the ports, for the header.
    fn usage(&self, spec: &Spec) -> String;

    /// What every design with these ports promises, beside what [`promise`] has for all.
    fn promises(&self, spec: &Spec) -> Vec<&'static Promise>;

    /// What starvation freedom assumes of the clients beside letting go, in words.
    fn liveness_assumes(&self, spec: &Spec) -> Option<&'static str>;

    /// What wait bounds assume beside `--hold`, in words.
    fn bounds_assume(&self, spec: &Spec) -> Option<&'static str>;

    /// Reads the ports, and claims the promises that are cheap enough for every simulation.
    fn watch(&self, monitors: &mut Monitors) -> Watch;

    /// Claims the other promises. Gives what must hold again and again for nobody to starve.
    fn claim(&self, monitors: &mut Monitors, watch: &Watch) -> Vec<Lit>;

    /// What the clients owe.
    fn duties(&self, monitors: &mut Monitors, watch: &Watch) -> Vec<Duty>;

    /// Drives every input with random clients.
    fn drive(&self, crowd: &mut Crowd);

    /// The bits of each input port, in their order, from a line of a stimulus. Missing ones are 0.
    fn read_line<'a>(&self, spec: &Spec, line: &'a str) -> Result<Vec<Vec<bool>>, Misread<'a>>;

    /// The line of a stimulus that gives `frame` its inputs.
    fn write_line(&self, spec: &Spec, frame: &Frame) -> String;

    /// The columns of a trace, after the cycle and the node.
    fn trace_columns(&self, spec: &Spec) -> &'static str;

    /// Gives `row` those columns for each node in turn.
    fn trace(&self, spec: &Spec, frame: &Frame, row: &mut dyn FnMut(&[&str]));

    fn templates(&self) -> Templates;

    /// The cells that its template of the board demo places.
    fn players(&self, spec: &Spec) -> Vec<Loose>;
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

/// The parts of the testbench, of the FORMAL block and of the board demo that know the ports.
pub(crate) struct Templates {
    pub testbench: &'static str,
    pub formal: &'static str,
    pub demo: &'static str,
}
