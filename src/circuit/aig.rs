//! The one gate builder: and-inverter graphs with latches.
//!
//! The lowered design, the simulator's clients, the monitors and the prover's questions all take
//! this form. A [`Lit`] is a wire's number, doubled, plus one if inverted.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// A wire or its inverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn of(wire: usize) -> Self {
        Self(2 * wire as u32)
    }

    pub fn wire(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }
}

impl From<bool> for Lit {
    fn from(level: bool) -> Self {
        Self(level.into())
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub(crate) fn flipped(lit: Lit, flip: bool) -> Lit {
    if flip { !lit } else { lit }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Node {
    False,
    /// Free in every cycle.
    Input,
    /// False in cycle 0, and then what its operand was a cycle ago.
    Latch(Lit),
    And(Lit, Lit),
}

/// Wire 0 is constant false, and a gate comes after its operands.
#[derive(Debug, Clone)]
pub(crate) struct Aig {
    pub nodes: Vec<Node>,
    /// The gates so far, unless the graph is [`Self::plain`].
    known: Option<FxHashMap<(Lit, Lit), Lit>>,
}

impl Aig {
    /// For a solver: no gate is built twice, and wide gates are shallow trees.
    pub fn new() -> Self {
        Self { known: Some(FxHashMap::default()), ..Self::plain() }
    }

    /// For the simulator: gates stay as they are written, so that the instances of a cell stay
    /// alike, and wide gates are chains, which fuse best.
    pub fn plain() -> Self {
        Self { nodes: vec![Node::False], known: None }
    }

    fn add(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        Lit::of(self.nodes.len() - 1)
    }

    pub fn input(&mut self) -> Lit {
        self.add(Node::Input)
    }

    /// A register, to be given its next value with [`Self::feed`].
    pub fn latch(&mut self, initial: bool) -> Lit {
        flipped(self.add(Node::Latch(Lit::FALSE)), initial)
    }

    pub fn feed(&mut self, latch: Lit, next: Lit) {
        self.nodes[latch.wire()] = Node::Latch(flipped(next, latch.is_inverted()));
    }

    /// `value` as it was a cycle ago, and false in cycle 0.
    pub fn past(&mut self, value: Lit) -> Lit {
        if value == Lit::FALSE { value } else { self.add(Node::Latch(value)) }
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.min(b), a.max(b));
        if low == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if low == Lit::TRUE || a == b {
            return high;
        }
        let Some(known) = &mut self.known else { return self.add(Node::And(a, b)) };
        *known.entry((low, high)).or_insert_with(|| {
            self.nodes.push(Node::And(low, high));
            Lit::of(self.nodes.len() - 1)
        })
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn implies(&mut self, a: Lit, b: Lit) -> Lit {
        self.or(!a, b)
    }

    pub fn select(&mut self, test: Lit, high: Lit, low: Lit) -> Lit {
        if high == low {
            return high;
        }
        let (high, low) = (self.and(test, high), self.and(!test, low));
        self.or(high, low)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        !self.same(a, b)
    }

    pub fn same(&mut self, a: Lit, b: Lit) -> Lit {
        self.select(a, b, !b)
    }

    pub fn majority(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        let (both, either) = (self.and(a, b), self.or(a, b));
        let carried = self.and(either, c);
        self.or(both, carried)
    }

    pub fn all(&mut self, bits: &[Lit]) -> Lit {
        if self.known.is_none() || bits.len() <= 2 {
            return bits.iter().fold(Lit::TRUE, |all, &bit| self.and(all, bit));
        }
        let (low, high) = bits.split_at(bits.len() / 2);
        let (low, high) = (self.all(low), self.all(high));
        self.and(low, high)
    }

    pub fn all_of<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Lit,
    ) -> Lit {
        let bits: Vec<Lit> = items.into_iter().map(|item| test(self, item)).collect();
        self.all(&bits)
    }

    pub fn any_of<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Lit,
    ) -> Lit {
        !self.all_of(items, |aig, item| !test(aig, item))
    }

    /// Whether two unsigned numbers, lowest bit first, are equal.
    pub fn equal(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        let bit = |bits: &[Lit], index| bits.get(index).copied().unwrap_or(Lit::FALSE);
        self.all_of(0..a.len().max(b.len()), |aig, index| aig.same(bit(a, index), bit(b, index)))
    }

    /// Whether an unsigned number, lowest bit first, is `value`.
    pub fn is_number(&mut self, bits: &[Lit], value: u64) -> Lit {
        let places = 0..u64::BITS - value.leading_zeros();
        self.equal(
            bits,
            &places.map(|place| Lit::from(value >> place & 1 == 1)).collect::<Vec<_>>(),
        )
    }

    /// `bits` plus one if `carry` is high, in as many bits.
    pub fn increment(&mut self, bits: &[Lit], mut carry: Lit) -> Vec<Lit> {
        let add = |&bit: &Lit| {
            let sum = self.xor(bit, carry);
            carry = self.and(carry, bit);
            sum
        };
        bits.iter().map(add).collect()
    }

    /// The latches of a count that goes up to `last`, and whether it stands there. It may then wrap.
    pub fn count_to(&mut self, last: u64) -> (Vec<Lit>, Lit) {
        let count: Vec<Lit> =
            (last.leading_zeros()..u64::BITS).map(|_| self.latch(false)).collect();
        let reached = self.is_number(&count, last);
        (count, reached)
    }

    /// Feeds `count`: at each `step` it goes up if `counts` holds, and else back to 0.
    pub fn advance(&mut self, count: &[Lit], step: Lit, counts: Lit) {
        for (&bit, sum) in count.iter().zip(self.increment(count, Lit::TRUE)) {
            let stepped = self.and(counts, sum);
            let next = self.select(step, stepped, bit);
            self.feed(bit, next);
        }
    }

    /// Counts the `step`s in a row in which `counts` held, as [`Self::count_to`] `last`.
    pub fn counter(&mut self, step: Lit, counts: Lit, last: u64) -> (Vec<Lit>, Lit) {
        let (count, reached) = self.count_to(last);
        self.advance(&count, step, counts);
        (count, reached)
    }

    /// Each latch, with its next value.
    pub fn latches(&self) -> impl Iterator<Item = (Lit, Lit)> {
        self.nodes.iter().enumerate().filter_map(|(wire, node)| match node {
            Node::Latch(next) => Some((Lit::of(wire), *next)),
            _ => None,
        })
    }
}
