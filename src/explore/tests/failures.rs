//! Every check can fail, and what it then shows is a real run.

use super::super::Property::*;
use super::super::{diners, promises};
use super::*;
use crate::Policy;
use crate::model::Cmd;
use crate::model::dynamics::Law;

fn flawed(line: &str, flaw: Flaw) -> Report {
    explore(&spec(line), Some(flaw), DEFAULT_MAX_STATES, &()).unwrap()
}

fn examined(subject: &impl Subject, spec: &Spec) -> Report {
    examine(subject, spec, DEFAULT_MAX_STATES, &()).unwrap()
}

fn broken(report: &Report) -> Vec<Property> {
    report.failures().map(|(property, _)| property).collect()
}

/// The counterexample as a word for each node: `.` idle, `-` waiting, `#` at work.
fn picture(report: &Report, property: Property) -> String {
    let cycles = &report.counterexample(property).unwrap().cycles;
    let word = |j: usize| cycles.iter().map(|cycle| cycle.status[j].symbol()).collect::<String>();
    (0..cycles[0].status.len()).map(word).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_cyclic_initial_priority_deadlocks() {
    for variant in &VARIANTS[2..4] {
        let report = flawed(&format!("ring:4 {variant}"), Flaw::CyclicPriority);
        assert_eq!(broken(&report), [StarvationFreedom, Acyclic]);
        assert_eq!(picture(&report, StarvationFreedom), ".- .- .- .-");
        assert_eq!(report.counterexample(StarvationFreedom).unwrap().repeats_from, Some(1));
    }
    for policy in ["fcfs", "bypass"] {
        let spec = spec(&format!("ring:3 --design arbiter --policy {policy} --hold 1"));
        let mut arbiter = Promises::new(&spec);
        arbiter.model.D0 = vec![true, false, true];
        let report = examined(&arbiter, &spec);
        assert_eq!(broken(&report), [StarvationFreedom, Acyclic]);
        assert_eq!(picture(&report, StarvationFreedom), "- - -");
        assert_eq!(report.worst_waits, None);
    }
}

#[test]
fn a_rule_that_never_turns_an_edge_starves_someone() {
    let report = flawed("path:2", Flaw::FixedPriority);
    let expected =
        [StarvationFreedom, FirstComeFirstServed, EatersAreSinks, HungryDominateThinkers];
    assert_eq!(broken(&report), expected);
    assert_eq!(picture(&report, StarvationFreedom), "..-- ....");
}

#[test]
fn back_to_back_choices_without_the_handshake_break_the_clocked_design() {
    for variant in &VARIANTS[..2] {
        let report = flawed(&format!("path:2 {variant}"), Flaw::NoHandshake);
        assert_eq!(picture(&report, Exclusion), ".-# .-#");
        for property in [NonIntrusive, Idempotent, DominatedWaits, WaitsForEater] {
            assert!(broken(&report).contains(&property), "{property:?}");
        }
    }
}

#[test]
fn chandy_and_misra_lose_the_two_properties_that_the_paper_claims() {
    let report = flawed("star:3 --timing polled", Flaw::ChandyMisra);
    assert_eq!(picture(&report, TopContinues), "..-- .-## ...-");
    assert_eq!(picture(&report, FirstComeFirstServed), ".--- ..-# .-##");
    for graph in shapes(4) {
        let spec = spec_on(graph, "--timing polled");
        let report = explore(&spec, Some(Flaw::ChandyMisra), DEFAULT_MAX_STATES, &()).unwrap();
        assert!(broken(&report).iter().all(|&p| p != Exclusion && p != StarvationFreedom));
    }
}

/// The higher number always has priority, but only over the hungry.
struct Greedy;

impl Law for Greedy {
    fn top(&self, graph: &Graph, _: &[bool], a: &[Act], j: usize) -> bool {
        graph.neighbours(j).iter().all(|&k| k < j || a[k] != Act::Hungry)
    }

    fn update(&self, _: &Graph, _: &mut [bool], _: &[Act]) {}
}

#[test]
fn starvation_is_found_where_others_take_turns_for_ever() {
    let spec = spec("star:3 --design hub --timing polled");
    let mut diners = Diners::new(&spec);
    diners.model = Dynamics::with_law(&spec, &Greedy);
    let report = examined(&diners, &spec);
    let run = report.counterexample(StarvationFreedom).unwrap();
    let repeats = run.repeats_from.unwrap();
    assert_eq!(run.nodes, [0]);

    let mut states = vec![diners.model.initial()];
    for (at, cycle) in run.cycles.iter().enumerate() {
        states.push(diners.model.after(&states[at], cycle.input.as_deref()));
    }
    assert_eq!(states[repeats], states[run.cycles.len()]);
    let round = &states[repeats..];
    assert!(round.iter().all(|x| x.a[0] == Act::Hungry));
    for rival in [1, 2] {
        assert!(round.iter().any(|x| x.a[rival] == Act::Eating));
        assert!(round.iter().any(|x| x.a[rival] != Act::Eating));
    }
}

#[test]
fn without_preemption_one_holder_locks_its_neighbour_out() {
    for variant in VARIANTS {
        let spec = spec(&format!("path:2 {variant} --preempt 2"));
        let plain = crate::testing::spec(&format!("path:2 {variant}"));
        let report = if spec.is_arbiter() {
            let mut arbiter = Promises::new(&spec);
            arbiter.model = Arbiter::new(&plain);
            examined(&arbiter, &spec)
        } else {
            let mut diners = Diners::new(&spec);
            diners.model = Dynamics::new(&plain);
            examined(&diners, &spec)
        };
        assert_eq!(broken(&report)[..2], [StarvationFreedom, Preemption], "{variant}");
    }
}

#[test]
fn preempting_a_turn_early_is_caught() {
    let paper = spec("path:2 --preempt 3");
    let mut diners = Diners::new(&paper);
    diners.model.preempt = Some(2);
    assert_eq!(broken(&examined(&diners, &paper)), [NonIntrusive, ActivityOrder]);

    let spec = spec("path:2 --design arbiter --preempt 3");
    let mut arbiter = Promises::new(&spec);
    arbiter.model.preempt = Some(2);
    assert!(broken(&examined(&arbiter, &spec)).contains(&GrantStays));
}

#[test]
fn neither_policy_keeps_the_other_s_promises() {
    let fcfs = spec("path:4 --design arbiter");
    let mut arbiter = Promises::new(&fcfs);
    arbiter.model.policy = Policy::Bypass;
    assert_eq!(broken(&examined(&arbiter, &fcfs)), [FirstComeFirstServed, GrantsFollowPriority]);

    let bypass = spec("path:4 --design arbiter --policy bypass");
    let mut arbiter = Promises::new(&bypass);
    arbiter.model.policy = Policy::Fcfs;
    assert_eq!(broken(&examined(&arbiter, &bypass)), [Reservation, FreeWaiterGranted]);
}

/// Turns every edge in every step, and lets nobody eat.
struct Restless;

impl Law for Restless {
    fn update(&self, _: &Graph, priority: &mut [bool], _: &[Act]) {
        priority.iter_mut().for_each(|d| *d = !*d);
    }

    fn command(&self, _: &Graph, _: &[bool], a: &[Act], c: &mut [Cmd]) {
        (0..a.len()).for_each(|j| c[j] = if a[j] == Act::Hungry { Cmd::Stay } else { Cmd::Pass });
    }
}

#[test]
fn a_priority_that_keeps_turning_breaks_the_lemmas_on_dominators() {
    let spec = spec("path:2 --design hub --timing polled");
    let mut diners = Diners::new(&spec);
    diners.model = Dynamics::with_law(&spec, &Restless);
    let broken = broken(&examined(&diners, &spec));
    for property in [Idempotent, NoNewDominator, TopContinues, NoNewTransitiveDominator] {
        assert!(broken.contains(&property), "{property:?}");
    }
}

#[test]
fn dominance_vectors_that_disagree_are_caught() {
    let spec = spec("path:2");
    let mut diners = Diners::new(&spec);
    diners.model.D0 = vec![true, true];
    let broken = broken(&examined(&diners, &spec));
    assert!(broken.contains(&CompatibleVectors) && broken.contains(&Exclusion), "{broken:?}");
}

/// The properties that a made-up step breaks.
fn broken_by<S: Subject>(subject: &S, now: S::Facts, input: Set, next: S::Facts) -> Vec<Property> {
    let mut broken = Vec::new();
    subject.check_step(&now, input, &next, |property, nodes| {
        broken.extend((nodes != 0).then_some(property));
    });
    broken
}

#[test]
fn a_new_eater_beside_a_hungry_top_node_is_caught() {
    let spec = spec("path:2");
    let facts = |hungry, eating| diners::Facts { hungry, eating, top: 0b01, ..Default::default() };
    let broken = broken_by(&Diners::new(&spec), facts(0b11, 0), 0, facts(0b01, 0b10));
    assert_eq!(broken, [NoNewEatingNeighbour]);
}

#[test]
fn wrong_grants_are_caught() {
    let spec = spec("path:2 --design arbiter");
    let arbiter = Promises::new(&spec);
    let facts = |gnt, arrow| promises::Facts {
        gnt,
        dominators: set::dominators([arrow]),
        ..Default::default()
    };
    let step = |req, gnt, arrow| broken_by(&arbiter, facts(0, (0, 1)), req, facts(gnt, arrow));
    assert_eq!(step(0b11, 0b01, (0, 1)), []);
    assert!(step(0b00, 0b01, (0, 1)).contains(&NoUnaskedGrant));
    assert_eq!(step(0b01, 0b00, (0, 1)), [OneCycle, Handover]);
    assert_eq!(step(0b11, 0b00, (1, 0)), [PriorityFollowsArrival, Handover]);

    let mut both = arbiter.initial();
    both.model.gnt = vec![true, true];
    let mut broken = Vec::new();
    arbiter.inspect(&both, |property, nodes| broken.extend((nodes != 0).then_some(property)));
    assert_eq!(broken, [Exclusion]);
}
