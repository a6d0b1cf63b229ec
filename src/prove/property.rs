//! What can be proved: each property's name, what it says, and what it assumes.

use crate::Policy;
use crate::spec::Spec;
use crate::text::names::counted;

/// A client that asks alone is given this many cycles to be served, before its cover fails.
pub(super) const PATIENCE: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Property {
    Exclusion,
    Reset,
    NoUnaskedGrant,
    GrantStays,
    OneCycle,
    Handshake,
    Activity,
    Commands,
    Preemption,
    OrderOfArrival,
    Handover,
    EatersAreSinks,
    HungryDominateThinkers,
    PriorityRule,
    GrantRule,
    CommandRule,
    HubEqualsLocal,
    AcyclicPriority,
    StarvationFreedom,
    /// No wait is longer than this many cycles.
    MaxWait(u64),
    CoverServed,
}

impl Property {
    /// The properties of a design. Only of `emitted` Verilog are the registers known.
    pub(super) fn all(spec: &Spec, emitted: bool, max_wait: Option<u64>) -> Vec<Self> {
        use Property::*;
        let (arbiter, diners) = (spec.is_arbiter(), !spec.is_arbiter());
        let groups: [(bool, &[Self]); 9] = [
            (true, &[Exclusion, Reset]),
            (arbiter, &[NoUnaskedGrant, GrantStays, OneCycle]),
            (diners, &[Handshake, Activity, Commands]),
            (spec.preempt.is_some(), &[Preemption]),
            (diners || spec.policy == Policy::Fcfs, &[OrderOfArrival, Handover]),
            (emitted, &[PriorityRule, AcyclicPriority]),
            (emitted && arbiter, &[GrantRule]),
            (emitted && diners, &[EatersAreSinks, HungryDominateThinkers, CommandRule]),
            (emitted && diners, &[HubEqualsLocal]),
        ];
        let chosen = groups.into_iter().filter(|(applies, _)| *applies).flat_map(|(_, it)| it);
        let mut all: Vec<Self> = chosen.copied().chain(max_wait.map(MaxWait)).collect();
        all.extend([StarvationFreedom, CoverServed]);
        all.sort();
        all
    }

    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// The name, what it says, and what its failure is. `{}` stands for the nodes concerned.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Exclusion => (
                "exclusion",
                "neighbours never hold the resource in the same cycle",
                "{} conflict, yet both hold the resource",
            ),
            Self::Reset => (
                "reset",
                "from any state, reset leaves every client idle",
                "reset does not bring {} to the initial state",
            ),
            Self::NoUnaskedGrant => (
                "no_unasked_grant",
                "gnt is high only if req was high in the cycle before",
                "{} has gnt, but had no req in the cycle before",
            ),
            Self::GrantStays => (
                "grant_stays",
                "a grant stays while req stays, unless preempted",
                "{} loses its grant, though it kept req high",
            ),
            Self::OneCycle => (
                "one_cycle",
                "a request with no neighbour requesting is granted in the next cycle",
                "{} asked with no neighbour asking, yet has no grant",
            ),
            Self::Handshake => (
                "handshake",
                "choice_ready follows the timing",
                "choice_ready is not what the timing prescribes",
            ),
            Self::Activity => (
                "activity",
                "a philosopher moves only at a transfer, as its choice and command say",
                "{} does not move as its choice and command say",
            ),
            Self::Commands => (
                "commands",
                "just the hungry get !0 or !1, and never !1 beside an eater",
                "{} gets a command that does not fit the activities",
            ),
            Self::Preemption => (
                "preemption",
                "the resource is taken after the last contested turn",
                "{} is not preempted when its contested turns end",
            ),
            Self::OrderOfArrival => (
                "order_of_arrival",
                "nobody is served past a neighbour that has waited longer",
                "of {}, the first has waited longer, yet the second is served",
            ),
            Self::Handover => (
                "handover",
                "the longest waiter around, with no neighbour at work, is served at once",
                "{} was the longest waiter, with no neighbour at work, yet is not served",
            ),
            Self::EatersAreSinks => (
                "eaters_are_sinks",
                "every neighbour of an eater dominates it",
                "of {}, the second ate, yet the first does not dominate it",
            ),
            Self::HungryDominateThinkers => (
                "hungry_dominate_thinkers",
                "the hungry dominate their thinking neighbours",
                "of {}, the first was hungry and the second thinking, yet the second dominates",
            ),
            Self::PriorityRule => (
                "priority_rule",
                "each priority bit starts and turns as its rule says",
                "the priority between {} breaks its rule",
            ),
            Self::GrantRule => (
                "grant_rule",
                "each grant and reservation is the one that the policy prescribes",
                "the grant or the reservation of {} breaks the policy's rule",
            ),
            Self::CommandRule => (
                "command_rule",
                "each command is the one that the paper prescribes",
                "the command for {} is not the paper's",
            ),
            Self::HubEqualsLocal => (
                "hub_equals_local",
                "the Verilog of hub and of local agree at every port",
                "hub and local differ at {}",
            ),
            Self::AcyclicPriority => (
                "acyclic_priority",
                "the priority never has a cycle",
                "the priority has a cycle among {}",
            ),
            Self::StarvationFreedom => {
                ("starvation_freedom", "nobody waits for ever", "{} waits for ever")
            }
            Self::MaxWait(_) => {
                ("max_wait", "no wait is longer than {W}", "{} waits for more than {W}")
            }
            Self::CoverServed => (
                "cover_served",
                "within every assumption, each client can be served",
                "{} asks with no neighbour asking, yet is not served in {W}",
            ),
        }
    }

    fn with_limit(self, text: &str) -> String {
        let limit = if let Self::MaxWait(cycles) = self { cycles } else { PATIENCE as u64 };
        text.replace("{W}", &counted(limit, "cycle"))
    }

    pub fn statement(self) -> String {
        self.with_limit(self.words().1)
    }

    /// What is wrong when this fails at the nodes with these names.
    pub fn breach(self, names: &[impl AsRef<str>]) -> String {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        let nodes = match names.as_slice() {
            [] => "choice_ready".into(),
            [only] => format!("node {only}"),
            [most @ .., last] => format!("nodes {} and {last}", most.join(", ")),
        };
        self.with_limit(self.words().2).replace("{}", &nodes)
    }

    /// What a proof assumes of the clients, beyond one clock edge under reset.
    pub fn assumptions(self, spec: &Spec) -> Vec<String> {
        let diners = !spec.is_arbiter();
        let [pace, holders] = match self {
            Self::StarvationFreedom => [
                diners.then(|| "transfers never stop".into()),
                spec.preempt.is_none().then(|| "every holder lets go".into()),
            ],
            Self::MaxWait(_) => [
                diners.then(|| "choice_valid is tied high".into()),
                spec.hold.map(|turns| format!("nobody holds over {}", counted(turns, "turn"))),
            ],
            _ => [None, None],
        };
        pace.into_iter().chain(holders).collect()
    }
}
