//! `--design hub`: the paper's philosophers around one controller.

mod cells;

use super::cost::trees;
use super::philosophers::search::Diners;
use super::philosophers::{self, claims, clocked};
use super::{Blueprint, Cost, WaitBounds};
use crate::circuit::wiring::Pin::Net;
use crate::circuit::wiring::Reach::{NodeJ, NodeK, SideJ, SideK, Sides};
use crate::circuit::wiring::{Group, Per, Wiring, own};
use crate::explore::{Findings, Search};
use crate::protocol::Protocol;
use crate::protocol::choice::Choice;
use crate::protocol::monitors::{Monitors, Watch};
use crate::protocol::promise::Promise;
use crate::spec::Spec;
#[cfg(test)]
use crate::testing::Levels;
use crate::{Design, Result};
use cells::{HubCommand, HubEdge};

pub(super) struct Centralised;

impl Blueprint for Centralised {
    fn protocol(&self, _: &Spec) -> &'static dyn Protocol {
        &Choice
    }

    fn wiring(&self, spec: &Spec) -> Wiring {
        let edges = Group {
            module: "hub_edge",
            instance: "u_edge",
            about: "One edge {j, k} of the hub's priority map D; d means that j dominates k. \
                A hungry end is clear when this edge lets it eat.",
            per: Per::Edge,
            only: None,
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
            only: None,
            make: Box::new(|d0| Box::new(HubCommand::new(d0))),
            pins: vec![
                clocked(spec),
                own("hungry"),
                ("clear", Net(Sides, "clear")),
                own("cmd_stay"),
                own("cmd_switch"),
            ],
        };
        philosophers::wiring(spec, vec![edges, commands])
    }

    fn cost(&self, spec: &Spec) -> Cost {
        let (graph, edges) = (&spec.graph, spec.graph.edges().len());
        philosophers::cost(
            spec,
            Cost { flip_flops: edges, logic_cells: 2 * edges + trees(graph, 1, 2) },
        )
    }

    fn service(&self, _: &Spec) -> &'static str {
        philosophers::SERVICE
    }

    fn promises(&self, _: &Spec) -> Vec<&'static Promise> {
        claims::PROMISES.into()
    }

    fn claim(&self, monitors: &mut Monitors, watch: &Watch) {
        claims::claim(monitors, watch);
    }

    fn twin(&self, spec: &Spec) -> Option<Spec> {
        Some(Spec { design: Design::Local, ..spec.clone() })
    }

    fn wait_bounds(&self, spec: &Spec) -> WaitBounds {
        philosophers::wait_bounds(spec)
    }

    fn explore(&self, search: &Search) -> Result<Findings> {
        search.examine(&Diners::new(search.spec))
    }

    #[cfg(test)]
    fn replay(&self, spec: &Spec, inputs: &[Levels]) -> Vec<Levels> {
        crate::model::port_trace(spec, inputs)
    }
}
