//! `--design local`: the paper's philosophers, each with a controller of its own.

mod cells;

use super::cost::trees;
use super::philosophers::{self, clocked};
use super::{Blueprint, Cost};
use crate::Design;
use crate::circuit::wiring::Pin::Net;
use crate::circuit::wiring::Reach::Neighbours;
use crate::circuit::wiring::{Group, Per, Wiring, own};
use crate::spec::Spec;
use cells::LocalController;

pub(super) const BLUEPRINT: Blueprint = philosophers::blueprint(wiring, cost, Design::Hub);

fn wiring(spec: &Spec) -> Wiring {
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

fn cost(spec: &Spec) -> Cost {
    let (graph, edges) = (&spec.graph, spec.graph.edges().len());
    let controller = Cost { flip_flops: 2 * edges, logic_cells: 4 * edges + trees(graph, 1, 1) };
    philosophers::cost(spec, controller)
}
