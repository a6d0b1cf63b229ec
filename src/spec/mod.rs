//! A graph with checked options and its initial priority: all that the later stages need.

pub(crate) mod options;
mod settings;
mod timescale;

use crate::graph::order::{self, Ranking};
use crate::spec::options::spelling;
use crate::{Design, Error, Graph, Options, Order, Policy, Reset, Result, Timing};

pub(crate) use settings::Settings;

/// What is to be built.
#[derive(Debug, Clone)]
pub(crate) struct Spec {
    pub graph: Graph,
    pub design: Design,
    /// Means nothing for the arbiter.
    pub timing: Timing,
    /// Means nothing unless the design is the arbiter.
    pub policy: Policy,
    pub order: Order,
    pub preempt: Option<u32>,
    pub hold: Option<u32>,
    pub reset: Reset,
    pub timescale: Option<String>,
    /// The initial priority D⁰.
    pub ranking: Ranking,
    /// How the user gave the options, for a command that is to give them again.
    pub settings: Settings,
}

impl Spec {
    pub fn new(graph: Graph, options: &Options) -> Result<Self> {
        check(options)?;
        if graph.has_client_details() {
            return Err(Error::input("no design takes picks, or limits or weights of a client"));
        }
        let order = options.order.unwrap_or(default_order(options.design));
        Ok(Self {
            ranking: order::ranking(&graph, order),
            graph,
            design: options.design,
            timing: options.timing.unwrap_or_default(),
            policy: options.policy.unwrap_or_default(),
            order,
            preempt: options.preempt,
            hold: options.hold,
            reset: options.reset,
            settings: Settings::default(),
            timescale: options.timescale.as_deref().map(timescale::checked).transpose()?,
        })
    }

    /// What a file's `[options]` and a command's flags ask for.
    pub fn with_settings(graph: Graph, settings: Settings) -> Result<Self> {
        let options = settings.options(&graph)?;
        let spec = Self::new(graph, &options).map_err(|error| settings.blame(error))?;
        Ok(Self { settings, ..spec })
    }

    pub fn is_arbiter(&self) -> bool {
        self.design == Design::Arbiter
    }

    /// Whether a step takes two cycles.
    pub fn is_clocked(&self) -> bool {
        !self.is_arbiter() && self.timing == Timing::Clocked
    }

    /// The most turns in a row that a client can have while a neighbour waits.
    pub fn turn_limit(&self) -> Option<u32> {
        self.hold.into_iter().chain(self.preempt).min()
    }

    /// The command-line flags that give these options, defaults left out.
    pub fn flags(&self) -> Vec<String> {
        [
            ("design", (self.design != Design::default()).then(|| spelling(self.design))),
            ("timing", (self.timing != Timing::default()).then(|| spelling(self.timing))),
            ("policy", (self.policy != Policy::default()).then(|| spelling(self.policy))),
            ("order", (self.order != default_order(self.design)).then(|| spelling(self.order))),
            ("preempt", self.preempt.map(|turns| turns.to_string())),
            ("hold", self.hold.map(|turns| turns.to_string())),
            ("reset", (self.reset != Reset::default()).then(|| spelling(self.reset))),
            ("timescale", self.timescale.clone()),
        ]
        .into_iter()
        .filter_map(|(flag, value)| Some([format!("--{flag}"), value?]))
        .flatten()
        .collect()
    }

    /// The design in a few words, such as "arbiter, fcfs" or "hub, polled, preempt 4".
    pub fn summary(&self) -> String {
        let variant = if self.is_arbiter() { spelling(self.policy) } else { spelling(self.timing) };
        let preempt = self.preempt.map(|turns| format!(", preempt {turns}")).unwrap_or_default();
        format!("{}, {variant}{preempt}", spelling(self.design))
    }
}

fn default_order(design: Design) -> Order {
    if design == Design::Arbiter { Order::Tuned } else { Order::Index }
}

fn check(options: &Options) -> Result<()> {
    let arbiter = options.design == Design::Arbiter;
    let fault = if arbiter && options.timing.is_some() {
        "--timing applies to --design local and hub; the arbiter acts in every cycle"
    } else if !arbiter && options.policy.is_some() {
        "--policy applies only to --design arbiter"
    } else if options.preempt == Some(0) {
        "--preempt must be at least 1 turn"
    } else if options.hold == Some(0) {
        "--hold must be at least 1 turn"
    } else {
        return Ok(());
    };
    Err(Error::input(fault))
}
