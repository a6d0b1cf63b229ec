//! What the search checks.

/// A theorem or lemma of the paper, or a promise of the arbiter. The gravest come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Property {
    Exclusion,
    StarvationFreedom,
    FirstComeFirstServed,
    Preemption,
    Acyclic,
    // The philosophers.
    NonIntrusive,
    EatersAreSinks,
    HungryDominateThinkers,
    Idempotent,
    ActivityOrder,
    DominatedWaits,
    WaitsForEater,
    NoNewDominator,
    TopContinues,
    NoNewEatingNeighbour,
    NoNewTransitiveDominator,
    CompatibleVectors,
    // The arbiter.
    NoUnaskedGrant,
    GrantStays,
    OneCycle,
    PriorityFollowsArrival,
    GrantsFollowPriority,
    Handover,
    Reservation,
    FreeWaiterGranted,
}

impl Property {
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    pub fn statement(self) -> &'static str {
        match self {
            Self::Exclusion => "neighbours never hold the resource together",
            Self::StarvationFreedom => "nobody waits for ever",
            Self::FirstComeFirstServed => "of two neighbours, the first to wait is served first",
            Self::Preemption => "the resource is taken after H contested turns",
            Self::Acyclic => "the priority has no cycle",
            Self::NonIntrusive => "thinkers and eaters follow their own choice",
            Self::EatersAreSinks => "every neighbour dominates an eater",
            Self::HungryDominateThinkers => "the hungry dominate their thinking neighbours",
            Self::Idempotent => "a cycle without a choice changes nothing",
            Self::ActivityOrder => "each goes from thinking to hungry to eating",
            Self::DominatedWaits => "a hungry node that is dominated stays hungry",
            Self::WaitsForEater => "a hungry node beside an eater stays hungry",
            Self::NoNewDominator => "a hungry node gains no dominator",
            Self::TopContinues => "a hungry top node stays top until it eats",
            Self::NoNewEatingNeighbour => "no neighbour of a hungry top node starts to eat",
            Self::NoNewTransitiveDominator => "a hungry node gains no dominator at any distance",
            Self::CompatibleVectors => "the two ends of an edge agree on its direction",
            Self::NoUnaskedGrant => "a grant follows a request",
            Self::GrantStays => "a grant stays with its request, unless preempted",
            Self::OneCycle => "a request with no rival is granted in one cycle",
            Self::PriorityFollowsArrival => "of two waiting neighbours, the earlier dominates",
            Self::GrantsFollowPriority => "nobody is granted past a waiter that is ahead",
            Self::Handover => "the first waiter is granted as soon as no neighbour works",
            Self::Reservation => "the waiters with none ahead hold the reservations",
            Self::FreeWaiterGranted => "the free waiters with no free one ahead are granted",
        }
    }
}
