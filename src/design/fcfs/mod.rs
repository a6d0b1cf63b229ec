//! `--policy fcfs`: rivals are served strictly in their order of arrival.

mod cells;
mod claims;
pub(super) mod model;

use super::arbiter::{self, queue};
use super::cost::trees;
use super::waits::{Pace, along_paths};
use super::{Blueprint, Cost, Reference, WaitBounds};
use crate::circuit::wiring::Pin::Net;
use crate::circuit::wiring::Reach::{Neighbours, Own, Sides};
use crate::circuit::wiring::{Group, Per, Wiring, own};
use crate::protocol::stream::picks;
use crate::spec::Spec;
use cells::FcfsClient;
use model::FcfsRule;

pub(super) const BLUEPRINT: Blueprint = Blueprint {
    protocol: arbiter::protocol,
    wiring,
    cost,
    service: "Rivals are served in order of arrival, and a handover leaves no cycle without a grant.",
    promises: |_| claims::PROMISES.into(),
    claim: claims::claim,
    twin: None,
    wait_bounds,
    model: Reference::Arbiter(|spec| Box::new(FcfsRule(spec)), model::checks),
};

fn wiring(spec: &Spec) -> Wiring {
    let (stays, asks) = (arbiter::stays(spec).unwrap_or("req"), arbiter::asks(spec));
    let clients = Group {
        module: "client",
        instance: "u_client",
        about: "One client's grant. Each vector has a bit for each neighbour k.",
        per: Per::Node,
        only: None,
        make: Box::new(|d0| Box::new(FcfsClient::new(d0))),
        pins: vec![
            arbiter::same_cycle(spec),
            ("asks", Net(Own, asks)),
            ("asks_k", Net(Neighbours, asks)),
            picks::rivals(&spec.graph),
            ("ahead", Net(Sides, "ahead")),
            own("gnt"),
        ],
    };
    arbiter::wiring(spec, vec![queue::edges(stays), clients], arbiter::NEIGHBOURS_ASK)
}

fn cost(spec: &Spec) -> Cost {
    let (graph, nodes, edges) = (&spec.graph, spec.graph.node_count(), spec.graph.edges().len());
    let flip_flops = arbiter::latency(spec) as usize * nodes + edges;
    arbiter::cost(spec, Cost { flip_flops, logic_cells: edges + trees(graph, 2, 1) })
}

fn wait_bounds(spec: &Spec) -> WaitBounds {
    let (latency, slot) = (arbiter::latency(spec), |j| arbiter::prompt_slot(spec, j));
    along_paths(&spec.graph, &Pace { latency, slot: &slot, passing: None })
}
