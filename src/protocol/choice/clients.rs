//! Philosophers' choices: at random for the simulator, and on a board.

use rust_hdl::prelude::*;

use crate::circuit::aig::Lit;
use crate::circuit::wiring::{Group, Per, own, shared};
use crate::protocol::Players;
use crate::protocol::crowd::Crowd;

/// A hungry philosopher chooses at random, which must not matter.
pub(super) fn drive(crowd: &mut Crowd) {
    crowd.design.drive("choice_valid", vec![Lit::TRUE]);
    let [hungry, eating, ready] =
        ["hungry", "eating", "choice_ready"].map(|port| crowd.design.read(port));
    let nodes = crowd.spec.graph.nodes();
    let choose = |j: usize| {
        let aig = &mut crowd.design.aig;
        let (thinking, turn) = (aig.and(!hungry[j], !eating[j]), aig.and(eating[j], ready[0]));
        let (finish, ask) = (crowd.finishes(j, thinking, turn), crowd.toss(crowd.habits.ask, j));
        crowd.design.aig.select(eating[j], finish, ask)
    };
    let choices = nodes.map(choose).collect();
    crowd.design.drive("choice", choices);
}

pub(super) fn players() -> Players {
    let choosers = Group {
        module: "client",
        instance: "u_client",
        about: "A philosopher's choices.",
        per: Per::Node,
        only: None,
        make: Box::new(|_| Box::<DinerClient>::default()),
        pins: vec![own("start"), own("stop"), shared("last_turn"), own("eating"), own("choice")],
    };
    // Steps are at least two cycles apart, so each one is a transfer.
    let paced_by = Some("choice_valid");
    Players { groups: vec![choosers], activity: ["hungry", "eating"], paced_by }
}

/// Makes the choices of one philosopher.
#[derive(LogicBlock, Default)]
struct DinerClient {
    pub start: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    pub last_turn: Signal<In, Bit>,
    pub eating: Signal<In, Bit>,
    pub choice: Signal<Out, Bit>,
}

cell!(DinerClient: start, stop, last_turn, eating);

impl Logic for DinerClient {
    #[hdl_gen]
    fn update(&mut self) {
        if self.eating.val() {
            self.choice.next = self.stop.val() | self.last_turn.val();
        } else {
            self.choice.next = self.start.val();
        }
    }
}
