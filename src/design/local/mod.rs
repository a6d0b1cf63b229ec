//! `--design local`: the paper's philosophers, each with a controller of its own.

mod cells;

use super::cost::trees;
use super::philosophers::search::Diners;
use super::philosophers::{self, claims, clocked};
use super::{Blueprint, Cost, WaitBounds};
use crate::circuit::wiring::Pin::Net;
use crate::circuit::wiring::Reach::Neighbours;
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
use cells::LocalController;

pub(super) struct Distributed;

impl Blueprint for Distributed {
    fn protocol(&self, _: &Spec) -> &'static dyn Protocol {
        &Choice
    }

    fn wiring(&self, spec: &Spec) -> Wiring {
        let controllers = Group {
            module: "controller",
            instance: "u_controller",
            about: "The local controller L_j. Each vector has a bit for each neighbour k, \
                and d is the dominance vector: j dominates k.",
            per: Per::Node,
            only: None,
            make: Box::new(|d0| Box::new(LocalController::new(d0))),
            pins: vec![
                clocked(spec),
                own("hungry"),
                own("eating"),
                ("hungry_k", Net(Neighbours, "hungry")),
                ("eating_k", Net(Neighbours, "eating")),
                own("cmd_stay"),
                own("cmd_switch"),
            ],
        };
        philosophers::wiring(spec, vec![controllers])
    }

    fn cost(&self, spec: &Spec) -> Cost {
        let (graph, edges) = (&spec.graph, spec.graph.edges().len());
        philosophers::cost(
            spec,
            Cost { flip_flops: 2 * edges, logic_cells: 4 * edges + trees(graph, 1, 1) },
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
        Some(Spec { design: Design::Hub, ..spec.clone() })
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
