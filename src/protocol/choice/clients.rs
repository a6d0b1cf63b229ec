//! Philosophers' choices: at random for the simulator, and on a board.

use rust_hdl::prelude::*;

use crate::circuit::aig::Lit;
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

/// Makes the choices of one philosopher.
#[derive(LogicBlock, Default)]
pub(super) struct DinerClient {
    pub start: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    pub last_turn: Signal<In, Bit>,
    pub eating: Signal<In, Bit>,
    pub choice: Signal<Out, Bit>,
}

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
