//! Builds the logic behind the wires that are asked for, and no other.
//!
//! An X spreads as it does in a simulator, so `x ^ x` is X, and it becomes a free value only where
//! it is stored or seen.

use super::flatten::{Driver, Flat, FlipFlop};
use crate::Result;
use crate::circuit::aig::{Aig, Lit, flipped};

/// A wire's value, which means nothing while it is `unknown`.
#[derive(Clone, Copy)]
struct Ternary {
    value: Lit,
    unknown: Lit,
}

impl Ternary {
    fn is_constant(&self) -> bool {
        self.value.wire() == 0 && self.unknown == Lit::FALSE
    }
}

const X: Ternary = Ternary { value: Lit::FALSE, unknown: Lit::TRUE };

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    /// Its operands are being built.
    Open,
    Built(Ternary),
}

pub(super) struct Gates<'a> {
    pub flat: Flat<'a>,
    pub aig: Aig,
    visits: Vec<Visit>,
    /// Flip-flops whose inputs are yet to be built, each with its latch.
    unfed: Vec<(FlipFlop, Lit)>,
}

impl<'a> Gates<'a> {
    pub fn new(flat: Flat<'a>) -> Self {
        let low = Visit::Built(Ternary { value: Lit::FALSE, unknown: Lit::FALSE });
        Self { flat, aig: Aig::new(), visits: vec![low], unfed: Vec::new() }
    }

    /// The node for `wire`, with any value for an X.
    pub fn node(&mut self, wire: Lit) -> Result<Lit> {
        let Ternary { value, unknown } = self.build(wire)?;
        if unknown == Lit::FALSE {
            return Ok(value);
        }
        let any = self.aig.input();
        Ok(self.aig.select(unknown, any, value))
    }

    /// It keeps its own stack, since a user's logic may be of any depth.
    fn build(&mut self, root: Lit) -> Result<Ternary> {
        self.visits.resize(self.flat.drivers.len(), Visit::Unseen);
        let mut stack = vec![root.wire()];
        while let Some(&wire) = stack.last() {
            let known = |value| Ternary { value, unknown: Lit::FALSE };
            let built = match (self.visits[wire], self.flat.drivers[wire]) {
                (Visit::Built(built), _) => built,
                (_, Driver::Nothing | Driver::Unknown) => X,
                (_, Driver::Outside) => known(self.aig.input()),
                (_, Driver::Refused(cause)) => return Err(self.refusal(&stack, cause)),
                (_, Driver::FlipFlop(flip_flop)) => {
                    let latch = self.aig.latch(false);
                    self.unfed.push((flip_flop, latch));
                    known(latch)
                }
                (Visit::Open, Driver::Select(operands)) => self.select(operands),
                (Visit::Open, Driver::IfConstant(operand)) => {
                    Some(self.built(operand)).filter(Ternary::is_constant).unwrap_or(X)
                }
                (Visit::Unseen, driver) => {
                    self.visits[wire] = Visit::Open;
                    for operand in driver.operands().iter().map(|it| it.wire()) {
                        stack.push(operand);
                        if matches!(self.visits[operand], Visit::Open) {
                            let cause = "is a latch, or is in a combinational loop";
                            return Err(self.refusal(&stack, cause));
                        }
                    }
                    continue;
                }
            };
            self.visits[wire] = Visit::Built(built);
            stack.pop();
        }
        Ok(self.built(root))
    }

    /// Names the wire on top of `stack`, or the nearest that it leads to.
    fn refusal(&self, stack: &[usize], cause: &str) -> crate::Error {
        let path = stack.iter().rev().filter(|&&wire| matches!(self.visits[wire], Visit::Open));
        self.flat.refusal(stack.last().into_iter().chain(path).copied(), cause)
    }

    fn built(&self, wire: Lit) -> Ternary {
        let Visit::Built(built) = self.visits[wire.wire()] else {
            unreachable!("operands are built first")
        };
        Ternary { value: flipped(built.value, wire.is_inverted()), ..built }
    }

    fn select(&mut self, operands: [Lit; 3]) -> Ternary {
        let [test, high, low] = operands.map(|wire| self.built(wire));
        let value = self.aig.select(test.value, high.value, low.value);
        let mut unknown = self.aig.select(test.value, high.unknown, low.unknown);
        if test.unknown != Lit::FALSE {
            let same = self.aig.same(high.value, low.value);
            let agree = self.aig.all(&[same, !high.unknown, !low.unknown]);
            unknown = self.aig.select(test.unknown, !agree, unknown);
        }
        Ternary { value, unknown }
    }

    /// Builds the inputs of every flip-flop met so far, and of those that they lead to.
    ///
    /// While `unclocked`, no clock edge comes: only an asynchronous reset acts.
    pub fn feed(&mut self, clk: Lit, reset: Lit, unclocked: Lit) -> Result<()> {
        while let Some((FlipFlop { clock, clear, next, output }, latch)) = self.unfed.pop() {
            let (clock, clear) = (self.node(clock)?, self.node(clear)?);
            if clock != clk {
                let cause = "is not clocked by the rising edge of clk";
                return Err(self.flat.refusal([output.wire()], cause));
            }
            if ![0, reset.wire()].contains(&clear.wire()) {
                let cause = "has an asynchronous reset other than the port";
                return Err(self.flat.refusal([output.wire()], cause));
            }
            let mut next = self.node(next)?;
            if clear != reset && unclocked != Lit::FALSE {
                next = self.aig.select(unclocked, latch, next);
            }
            self.aig.feed(latch, next);
        }
        Ok(())
    }
}
