//! The wiring of each design.

use super::arbiter::{ArbiterEdge, BypassClient, FcfsClient};
use super::controller::{HubCommand, HubEdge, LocalController};
use super::philosopher::{Handshake, Philosopher};
use super::preempt::TurnLimit;
use crate::circuit::wiring::Pin::{Net, Tied};
use crate::circuit::wiring::Reach::{Neighbours, NodeJ, NodeK, Own, Shared, SideJ, SideK, Sides};
use crate::circuit::wiring::{Group, Per, Pin, Port, Wiring};
use crate::spec::Spec;
use crate::{Design, Policy};

/// The cells and nets that `spec` asks for.
pub(crate) fn wiring(spec: &Spec) -> Wiring {
    let mut wiring = if spec.is_arbiter() { arbiter(spec) } else { diners(spec) };
    wiring.groups.retain(|group| group.per.count(&spec.graph) > 0);
    wiring
}

fn input(name: &'static str, per: Per, about: &'static str) -> Port {
    Port { name, is_input: true, per, about }
}

fn output(name: &'static str, per: Per, about: &'static str) -> Port {
    Port { name, is_input: false, per, about }
}

/// A pin on the node's own wire of the net of the same name.
fn own(name: &'static str) -> (&'static str, Pin) {
    (name, Net(Own, name))
}

/// A pin on the design's one wire of the same name.
fn shared(name: &'static str) -> (&'static str, Pin) {
    (name, Net(Shared, name))
}

fn diners(spec: &Spec) -> Wiring {
    let clocked = ("clocked", Tied(spec.is_clocked()));
    let mut ports = vec![
        input("choice", Per::Node, "1 switch activity, 0 stay"),
        input("choice_valid", Per::Design, "a choice is offered"),
        output("choice_ready", Per::Design, "an offer would be taken"),
        output("hungry", Per::Node, "waiting"),
        output("eating", Per::Node, "at work; neither means thinking"),
        output("cmd_stay", Per::Node, "the command !0: keep waiting"),
        output("cmd_switch", Per::Node, "the command !1: start eating"),
    ];
    let handshake = Group {
        module: "handshake",
        instance: "u_handshake",
        about: "Paces the choices. A transfer is one step of every philosopher.",
        per: Per::Design,
        make: Box::new(|_| Box::<Handshake>::default()),
        pins: vec![clocked, shared("choice_valid"), shared("choice_ready"), shared("transfer")],
    };
    let philosophers = Group {
        module: "philosopher",
        instance: "u_philosopher",
        about: "The philosopher S: thinking, then hungry (h), then eating (e).",
        per: Per::Node,
        make: Box::new(|_| Box::<Philosopher>::default()),
        pins: vec![
            shared("transfer"),
            own("choice"),
            own("cmd_switch"),
            ("cmd_revoke", spec.preempt.map_or(Tied(false), |_| Net(Own, "cmd_revoke"))),
            own("hungry"),
            own("eating"),
        ],
    };
    let mut groups = vec![handshake, philosophers];
    groups.extend(if spec.design == Design::Hub { hub(clocked) } else { local(clocked) });
    if let Some(limit) = spec.preempt {
        ports.push(output("cmd_revoke", Per::Node, "the eater goes back to hungry"));
        let pins = [
            clocked,
            shared("transfer"),
            ("req", Tied(true)),
            ("holds", Net(Own, "eating")),
            ("waits_k", Net(Neighbours, "hungry")),
            ("revoke", Net(Own, "cmd_revoke")),
        ];
        groups.push(turn_limit(limit, pins));
    }
    Wiring { ports, groups }
}

fn local(clocked: (&'static str, Pin)) -> Vec<Group> {
    vec![Group {
        module: "controller",
        instance: "u_controller",
        about: "The local controller L_j. Each vector has a bit for each neighbour k, \
                and d is the dominance vector: j dominates k.",
        per: Per::Node,
        make: Box::new(|d0| Box::new(LocalController::new(d0))),
        pins: vec![
            clocked,
            own("hungry"),
            own("eating"),
            ("hungry_k", Net(Neighbours, "hungry")),
            ("eating_k", Net(Neighbours, "eating")),
            own("cmd_stay"),
            own("cmd_switch"),
        ],
    }]
}

fn hub(clocked: (&'static str, Pin)) -> Vec<Group> {
    let edges = Group {
        module: "hub_edge",
        instance: "u_edge",
        about: "One edge {j, k} of the hub's priority map D; d means that j dominates k. \
                A hungry end is clear when this edge lets it eat.",
        per: Per::Edge,
        make: Box::new(|d0| Box::new(HubEdge::new(d0))),
        pins: vec![
            ("hungry_j", Net(NodeJ, "hungry")),
            ("eating_j", Net(NodeJ, "eating")),
            ("hungry_k", Net(NodeK, "hungry")),
            ("eating_k", Net(NodeK, "eating")),
            ("clear_j", Net(SideJ, "clear")),
            ("clear_k", Net(SideK, "clear")),
        ],
    };
    let commands = Group {
        module: "hub_command",
        instance: "u_command",
        about: "One node of the hub's command map c; clear has a bit for each of its edges.",
        per: Per::Node,
        make: Box::new(|d0| Box::new(HubCommand::new(d0))),
        pins: vec![
            clocked,
            own("hungry"),
            ("clear", Net(Sides, "clear")),
            own("cmd_stay"),
            own("cmd_switch"),
        ],
    };
    vec![edges, commands]
}

fn arbiter(spec: &Spec) -> Wiring {
    let ports = vec![
        input("req", Per::Node, "high from asking until done"),
        output("gnt", Per::Node, "straight from registers"),
    ];
    let ahead = ("ahead", Net(Sides, "ahead"));
    // `queue` is the net whose order of arrival the edges keep.
    let (queue, preemption, clients) = match spec.policy {
        Policy::Fcfs => {
            let asks = if spec.preempt.is_some() { "asks" } else { "req" };
            let clients = Group {
                module: "client",
                instance: "u_client",
                about: "One client's grant. Each vector has a bit for each neighbour k.",
                per: Per::Node,
                make: Box::new(|d0| Box::new(FcfsClient::new(d0))),
                pins: vec![
                    ("asks", Net(Own, asks)),
                    ("asks_k", Net(Neighbours, asks)),
                    ahead,
                    own("gnt"),
                ],
            };
            (asks, own("asks"), clients)
        }
        Policy::Bypass => {
            let clients = Group {
                module: "client",
                instance: "u_client",
                about: "One client's grant and reservation. \
                        Each vector has a bit for each neighbour k.",
                per: Per::Node,
                make: Box::new(|d0| Box::new(BypassClient::new(d0))),
                pins: vec![
                    own("req"),
                    ("revoke", spec.preempt.map_or(Tied(false), |_| Net(Own, "revoke"))),
                    ahead,
                    ("waits_k", Net(Neighbours, "waits")),
                    ("blocks_k", Net(Neighbours, "blocks")),
                    ("free_k", Net(Neighbours, "free")),
                    own("waits"),
                    own("blocks"),
                    own("free"),
                    own("gnt"),
                ],
            };
            ("waits", own("revoke"), clients)
        }
    };
    let edges = Group {
        module: "edge",
        instance: "u_edge",
        about: "The order of arrival on one conflict {j, k}; d means that j is ahead of k.",
        per: Per::Edge,
        make: Box::new(|d0| Box::new(ArbiterEdge::new(d0))),
        pins: vec![
            ("asks_j", Net(NodeJ, queue)),
            ("asks_k", Net(NodeK, queue)),
            ("ahead_j", Net(SideJ, "ahead")),
            ("ahead_k", Net(SideK, "ahead")),
        ],
    };
    let mut groups = vec![edges, clients];
    if let Some(limit) = spec.preempt {
        let pins = [
            ("clocked", Tied(false)),
            ("transfer", Tied(true)),
            own("req"),
            ("holds", Net(Own, "gnt")),
            ("waits_k", Net(Neighbours, "req")),
            preemption,
        ];
        groups.push(turn_limit(limit, pins));
    }
    Wiring { ports, groups }
}

fn turn_limit(limit: u32, pins: impl IntoIterator<Item = (&'static str, Pin)>) -> Group {
    Group {
        module: "turn_limit",
        instance: "u_limit",
        about: "Preemption: ends one client's run of turns with a neighbour waiting.",
        per: Per::Node,
        make: Box::new(move |d0| Box::new(TurnLimit::new(d0.len(), limit))),
        pins: pins.into_iter().chain([("single_turn", Tied(limit == 1))]).collect(),
    }
}
