//! A graph with checked options and its initial priority: all that the later stages need.

pub(crate) mod options;
mod settings;
mod timescale;

use crate::graph::order::{self, Ranking};
use crate::spec::options::spelling;
use crate::text::names::counted;
use crate::{Design, Error, Graph, Options, Order, Policy, Reset, Result, Timing};

pub(crate) use settings::Settings;

/// What is to be built.
#[derive(Debug, Clone)]
pub(crate) struct Spec {
    pub graph: Graph,
    pub design: Design,
    /// Each of these is `None` if it does not apply to the design.
    pub timing: Option<Timing>,
    pub policy: Option<Policy>,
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
        let is_arbiter = options.design == Design::Arbiter;
        let order = options.order.unwrap_or(default_order(options.design));
        Ok(Self {
            ranking: order::ranking(&graph, order),
            graph,
            design: options.design,
            timing: (!is_arbiter).then(|| options.timing.unwrap_or_default()),
            policy: is_arbiter.then(|| options.policy.unwrap_or_default()),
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

    /// Whether a step takes two cycles.
    pub fn is_clocked(&self) -> bool {
        self.timing == Some(Timing::Clocked)
    }

    /// The most turns that client `j` promises to take for a job.
    pub fn hold_of(&self, _j: usize) -> Option<u32> {
        self.hold
    }

    /// The most turns in a row that client `j` gets beside a waiter.
    pub fn preempt_of(&self, _j: usize) -> Option<u32> {
        self.preempt
    }

    /// The most turns in a row that client `j` can have while a rival waits.
    pub fn turn_limit_of(&self, j: usize) -> Option<u64> {
        self.hold_of(j).into_iter().chain(self.preempt_of(j)).min().map(u64::from)
    }

    /// The greatest of the clients' limits of one kind.
    pub fn longest(&self, limit: fn(&Self, usize) -> Option<u32>) -> Option<u32> {
        self.graph.nodes().filter_map(|j| limit(self, j)).max()
    }

    /// Such as "8 turns", or "its own hold" if the clients differ in the limit that `key` names.
    pub fn limit_in_words(&self, limit: fn(&Self, usize) -> Option<u32>, key: &str) -> String {
        let shared =
            limit(self, 0).filter(|&it| self.graph.nodes().all(|j| limit(self, j) == Some(it)));
        shared.map_or_else(|| format!("its own {key}"), |turns| counted(turns, "turn"))
    }

    /// Whether some client can be preempted.
    pub fn preempts(&self) -> bool {
        self.preempt.is_some()
    }

    /// Whether some client's turns are limited.
    pub fn limits_turns(&self) -> bool {
        self.graph.nodes().any(|j| self.turn_limit_of(j).is_some())
    }

    /// The command-line flags that give these options, defaults left out.
    pub fn flags(&self) -> Vec<String> {
        [
            ("design", (self.design != Design::default()).then(|| spelling(self.design))),
            ("timing", self.timing.filter(|&it| it != Timing::default()).map(spelling)),
            ("policy", self.policy.filter(|&it| it != Policy::default()).map(spelling)),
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
        let variant = self.policy.map(spelling).or(self.timing.map(spelling)).unwrap_or_default();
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
