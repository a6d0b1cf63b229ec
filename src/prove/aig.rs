//! And-inverter graphs with latches: the one form that designs, monitors and questions take.

use rustc_hash::FxHashMap;

use crate::circuit::netlist::Lit;

#[derive(Debug, Clone, Copy)]
pub(super) enum Node {
    False,
    /// Free in every cycle.
    Input,
    /// False in cycle 0, and then what its operand was a cycle ago.
    Latch(Lit),
    And(Lit, Lit),
}

/// Wire 0 is constant false, a gate comes after its operands, and no gate is built twice.
#[derive(Debug, Clone)]
pub(super) struct Aig {
    pub nodes: Vec<Node>,
    gates: FxHashMap<(Lit, Lit), Lit>,
}

impl Aig {
    pub fn new() -> Self {
        Self { nodes: vec![Node::False], gates: FxHashMap::default() }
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
        let (a, b) = (a.min(b), a.max(b));
        if a == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if a == Lit::TRUE || a == b {
            return b;
        }
        *self.gates.entry((a, b)).or_insert_with(|| {
            self.nodes.push(Node::And(a, b));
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

    pub fn same(&mut self, a: Lit, b: Lit) -> Lit {
        self.select(a, b, !b)
    }

    pub fn majority(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        let (either, both) = (self.or(b, c), self.and(b, c));
        self.select(a, either, both)
    }

    /// A balanced tree, so that one operand is few gates from the result.
    pub fn all(&mut self, bits: &[Lit]) -> Lit {
        match bits {
            [] => Lit::TRUE,
            [only] => *only,
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let (low, high) = (self.all(low), self.all(high));
                self.and(low, high)
            }
        }
    }

    pub fn all_of<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Lit,
    ) -> Lit {
        let bits: Vec<Lit> = items.into_iter().map(|item| test(self, item)).collect();
        self.all(&bits)
    }

    /// Whether two unsigned numbers, lowest bit first, are equal.
    pub fn equal(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        let bit = |bits: &[Lit], index| bits.get(index).copied().unwrap_or(Lit::FALSE);
        self.all_of(0..a.len().max(b.len()), |aig, index| aig.same(bit(a, index), bit(b, index)))
    }

    /// Counts the `step`s in a row in which `counts` held. Gives the count, and whether it stands
    /// at `last`, after which it may wrap.
    pub fn counter(&mut self, step: Lit, counts: Lit, last: u64) -> (Vec<Lit>, Lit) {
        let places = 0..u64::BITS - last.leading_zeros();
        let count: Vec<Lit> = places.clone().map(|_| self.latch(false)).collect();
        let mut carry = Lit::TRUE;
        for &bit in &count {
            let sum = !self.same(bit, carry);
            let stepped = self.and(counts, sum);
            let next = self.select(step, stepped, bit);
            self.feed(bit, next);
            carry = self.and(carry, bit);
        }
        let last: Vec<Lit> = places.map(|place| Lit::from(last >> place & 1 == 1)).collect();
        let reached = self.equal(&count, &last);
        (count, reached)
    }

    /// Each latch, with its next value.
    pub fn latches(&self) -> impl Iterator<Item = (Lit, Lit)> {
        self.nodes.iter().enumerate().filter_map(|(wire, node)| match node {
            Node::Latch(next) => Some((Lit::of(wire), *next)),
            _ => None,
        })
    }

    /// The wires that `roots` depend on, ascending: in this cycle, or with `history` in any.
    pub fn cone(&self, roots: impl IntoIterator<Item = Lit>, history: bool) -> Vec<usize> {
        let mut seen = vec![false; self.nodes.len()];
        let mut pending: Vec<Lit> = roots.into_iter().collect();
        while let Some(lit) = pending.pop() {
            if !std::mem::replace(&mut seen[lit.wire()], true) {
                match self.nodes[lit.wire()] {
                    Node::And(a, b) => pending.extend([a, b]),
                    Node::Latch(next) if history => pending.push(next),
                    _ => {}
                }
            }
        }
        (1..seen.len()).filter(|&wire| seen[wire]).collect()
    }

    /// Copies one cycle of the logic behind `roots` from `other`. `leaf` gives what stands for each
    /// of its inputs and latches.
    pub fn embed(
        &mut self,
        other: &Self,
        roots: impl IntoIterator<Item = Lit>,
        mut leaf: impl FnMut(&mut Self, Lit) -> Lit,
    ) -> Image {
        let mut image = Image::blank(other);
        for wire in other.cone(roots, false) {
            image.0[wire] = Some(match other.nodes[wire] {
                Node::And(a, b) => self.and(image.of(a), image.of(b)),
                _ => leaf(self, Lit::of(wire)),
            });
        }
        image
    }

    /// Binary AIGER with the one output `bad`, and the wires that its inputs stand for. Of the
    /// logic that `bad` does not depend on, it has only what lies behind `also`.
    pub fn aiger(&self, bad: Lit, also: &[Lit]) -> (Vec<u8>, Vec<usize>) {
        let (mut inputs, mut latches, mut gates) = (Vec::new(), Vec::new(), Vec::new());
        let mut order = self.cone(also.iter().copied().chain([bad]), true);
        for &wire in &order {
            match self.nodes[wire] {
                Node::Latch(next) => latches.push(next),
                Node::And(a, b) => gates.push([Lit::of(wire), a, b]),
                _ => inputs.push(wire),
            }
        }
        order.sort_by_key(|&wire| match self.nodes[wire] {
            Node::False | Node::Input => 0,
            Node::Latch(_) => 1,
            Node::And(..) => 2,
        });
        let mut numbers = vec![0; self.nodes.len()];
        for (index, &wire) in order.iter().enumerate() {
            numbers[wire] = 2 * (index + 1);
        }
        let number = |lit: Lit| numbers[lit.wire()] + usize::from(lit.is_inverted());
        let counts = [order.len(), inputs.len(), latches.len(), 1, gates.len()];
        let mut text = format!("aig {}\n", counts.map(|count| count.to_string()).join(" "));
        text.extend(latches.into_iter().chain([bad]).map(|lit| format!("{}\n", number(lit))));
        let mut bytes = text.into_bytes();
        for [gate, a, b] in gates.into_iter().map(|lits| lits.map(number)) {
            for mut gap in [gate - a.max(b), a.abs_diff(b)] {
                while gap >= 0x80 {
                    bytes.push(gap as u8 | 0x80);
                    gap >>= 7;
                }
                bytes.push(gap as u8);
            }
        }
        (bytes, inputs)
    }
}

pub(super) fn flipped(lit: Lit, flip: bool) -> Lit {
    if flip { !lit } else { lit }
}

/// Where the wires of one graph lie in another.
pub(super) struct Image(Vec<Option<Lit>>);

impl Image {
    pub fn blank(source: &Aig) -> Self {
        let mut wires = vec![None; source.nodes.len()];
        wires[0] = Some(Lit::FALSE);
        Self(wires)
    }

    pub fn set(&mut self, lit: Lit, value: Lit) {
        self.0[lit.wire()] = Some(flipped(value, lit.is_inverted()));
    }

    pub fn get(&self, lit: Lit) -> Option<Lit> {
        self.0[lit.wire()].map(|value| flipped(value, lit.is_inverted()))
    }

    /// Panics if `lit` was not copied.
    pub fn of(&self, lit: Lit) -> Lit {
        self.get(lit).expect("only what lies behind the roots is asked for")
    }

    pub fn each(&self, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.of(lit)).collect()
    }
}

/// 64 runs of a graph, one in each bit of a word.
pub(super) struct Runs<'a> {
    aig: &'a Aig,
    values: Vec<u64>,
}

impl<'a> Runs<'a> {
    /// Cycle 0, with every input low.
    pub fn new(aig: &'a Aig) -> Self {
        Self { aig, values: vec![0; aig.nodes.len()] }
    }

    pub fn set(&mut self, input: usize, lanes: u64) {
        self.values[input] = lanes;
    }

    pub fn get(&self, lit: Lit) -> u64 {
        if lit.is_inverted() { !self.values[lit.wire()] } else { self.values[lit.wire()] }
    }

    /// Computes the gates from the inputs and the latches.
    pub fn settle(&mut self) {
        for (wire, node) in self.aig.nodes.iter().enumerate() {
            if let Node::And(a, b) = *node {
                self.values[wire] = self.get(a) & self.get(b);
            }
        }
    }

    pub fn clock(&mut self) {
        let next: Vec<_> = self.aig.latches().map(|(q, d)| (q.wire(), self.get(d))).collect();
        next.into_iter().for_each(|(wire, lanes)| self.values[wire] = lanes);
    }
}
