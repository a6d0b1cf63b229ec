//! `--policy fcfs`: rivals are served strictly in their order of arrival.

mod cells;
mod claims;
pub(super) mod model;

use super::arbiter::{self, queue};
use super::cost::trees;
use super::waits::{Pace, along_paths};
use super::{Blueprint, Cost, WaitBounds};
use crate::Result;
use crate::circuit::wiring::Pin::Net;
use crate::circuit::wiring::Reach::{Neighbours, Own, Sides};
use crate::circuit::wiring::{Group, Per, Wiring, own};
use crate::explore::{Findings, Search};
use crate::protocol::Protocol;
use crate::protocol::monitors::{Monitors, Watch};
use crate::protocol::promise::Promise;
use crate::protocol::stream::picks;
use crate::spec::Spec;
#[cfg(test)]
use crate::testing::Levels;
use cells::FcfsClient;
use model::FcfsRule;

pub(super) struct Fcfs;

impl Blueprint for Fcfs {
    fn protocol(&self, spec: &Spec) -> &'static dyn Protocol {
        arbiter::protocol(spec)
    }

    fn wiring(&self, spec: &Spec) -> Wiring {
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

    fn cost(&self, spec: &Spec) -> Cost {
        let (graph, nodes, edges) =
            (&spec.graph, spec.graph.node_count(), spec.graph.edges().len());
        let flip_flops = arbiter::latency(spec) as usize * nodes + edges;
        arbiter::cost(spec, Cost { flip_flops, logic_cells: edges + trees(graph, 2, 1) })
    }

    fn service(&self, _: &Spec) -> &'static str {
        "Rivals are served in order of arrival, and a handover leaves no cycle without a grant."
    }

    fn promises(&self, _: &Spec) -> Vec<&'static Promise> {
        claims::PROMISES.into()
    }

    fn claim(&self, monitors: &mut Monitors, watch: &Watch) {
        claims::claim(monitors, watch);
    }

    fn twin(&self, _: &Spec) -> Option<Spec> {
        None
    }

    fn wait_bounds(&self, spec: &Spec) -> WaitBounds {
        let (latency, slot) = (arbiter::latency(spec), |j| arbiter::prompt_slot(spec, j));
        along_paths(&spec.graph, &Pace { latency, slot: &slot, passing: None })
    }

    fn explore(&self, search: &Search) -> Result<Findings> {
        arbiter::explore(search, &FcfsRule(search.spec), model::checks(search.spec))
    }

    #[cfg(test)]
    fn replay(&self, spec: &Spec, inputs: &[Levels]) -> Vec<Levels> {
        arbiter::replay(spec, &FcfsRule(spec), inputs)
    }
}
