//! Random clients, built from gates so that they run in the same lanes as the design.

use super::dice::Die;
use super::logic::Logic;
use crate::circuit::netlist::Lit;
use crate::spec::Spec;

/// How every client behaves. Chances are from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Clients {
    /// An idle client's chance to ask, in each step.
    pub ask: f64,
    pub work: Work,
    /// The chance that a waiting client of the arbiter gives up, in each cycle.
    pub withdraw: f64,
}

/// How many turns a job takes. A preempted job goes on when its client is served again.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Work {
    /// It ends with this chance after each turn, and at the latest when `--hold` says.
    Release(f64),
    /// Uniform from `least` to `most`, both included. `most` must not exceed `--hold`.
    Turns { least: u32, most: u32 },
}

/// The dice that the clients share, and the input wires that carry each node's rolls.
pub(super) struct Rolls {
    pub dice: Vec<Die>,
    nodes: usize,
}

/// The die behind a chance, unless it is a certainty.
fn coin(chance: f64) -> Option<Die> {
    (0.0 < chance && chance < 1.0).then(|| Die::Coin((chance * 2f64.powi(64)) as u64))
}

impl Rolls {
    /// A client looks at one coin in a cycle, so equal chances can share one.
    pub fn new(clients: &Clients, nodes: usize) -> Self {
        let work = match clients.work {
            Work::Release(chance) => coin(chance),
            Work::Turns { least, most } => (least < most).then(|| Die::UpTo(most - least)),
        };
        let mut dice = Vec::new();
        for die in [coin(clients.ask), work, coin(clients.withdraw)].into_iter().flatten() {
            if !dice.contains(&die) {
                dice.push(die);
            }
        }
        Self { dice, nodes }
    }

    pub fn planes(&self) -> usize {
        self.dice.iter().map(|die| die.planes()).sum()
    }

    /// Bit `plane` of what `die` shows to `node`.
    fn bit(&self, logic: &Logic, die: Die, plane: usize, node: usize) -> Lit {
        if !self.dice.contains(&die) || plane >= die.planes() {
            return Lit::FALSE;
        }
        let before: usize = self.dice.iter().take_while(|&&d| d != die).map(|d| d.planes()).sum();
        logic.input((before + plane) * self.nodes + node)
    }

    fn toss(&self, logic: &Logic, chance: f64, node: usize) -> Lit {
        match coin(chance) {
            Some(die) => self.bit(logic, die, 0, node),
            None if chance >= 1.0 => Lit::TRUE,
            None => Lit::FALSE,
        }
    }
}

/// Builds one node's client.
pub(super) struct Client<'a> {
    pub spec: &'a Spec,
    pub clients: &'a Clients,
    pub rolls: &'a Rolls,
    pub node: usize,
}

impl Client<'_> {
    /// The `req` of a client of the arbiter. It is a register, low in cycle 0.
    pub fn request(&self, logic: &mut Logic, gnt: Lit) -> Lit {
        let req = logic.register(false);
        let turn = logic.and(req, gnt);
        let finish = self.finishes(logic, !req, turn);
        let leave = logic.select(gnt, finish, self.toss(logic, self.clients.withdraw));
        let next = logic.select(req, !leave, self.toss(logic, self.clients.ask));
        logic.feed(req, next);
        req
    }

    /// The `choice` of a philosopher. A hungry one chooses at random, which must not matter.
    pub fn choice(&self, logic: &mut Logic, hungry: Lit, eating: Lit, ready: Lit) -> Lit {
        let (thinking, turn) = (logic.and(!hungry, !eating), logic.and(eating, ready));
        let finish = self.finishes(logic, thinking, turn);
        logic.select(eating, finish, self.toss(logic, self.clients.ask))
    }

    fn toss(&self, logic: &Logic, chance: f64) -> Lit {
        self.rolls.toss(logic, chance, self.node)
    }

    /// Whether the job ends if this cycle is a turn.
    fn finishes(&self, logic: &mut Logic, idle: Lit, turn: Lit) -> Lit {
        match self.clients.work {
            Work::Turns { least, most } => self.last_turn(logic, idle, turn, most, most - least),
            Work::Release(chance) => {
                let limit = self.spec.hold.map(|hold| self.last_turn(logic, idle, turn, hold, 0));
                logic.or(self.toss(logic, chance), limit.unwrap_or(Lit::FALSE))
            }
        }
    }

    /// Counts a job's turns to `most`, from a random head start of up to `spread`.
    fn last_turn(&self, logic: &mut Logic, idle: Lit, turn: Lit, most: u32, spread: u32) -> Lit {
        let end = most - 1;
        let width = (u32::BITS - end.leading_zeros()) as usize;
        let count: Vec<Lit> = (0..width).map(|_| logic.register(false)).collect();
        // The count stops at the end, so it is there when it has all the ones of the end.
        let ones = count.iter().enumerate().filter(|(plane, _)| end >> plane & 1 == 1);
        let last = ones.fold(Lit::TRUE, |all, (_, &bit)| logic.and(all, bit));
        let mut carry = logic.and(turn, !last);
        for (plane, &bit) in count.iter().enumerate() {
            let start = self.rolls.bit(logic, Die::UpTo(spread), plane, self.node);
            let sum = logic.xor(bit, carry);
            let next = logic.select(idle, start, sum);
            logic.feed(bit, next);
            carry = logic.and(carry, bit);
        }
        last
    }
}
