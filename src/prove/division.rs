//! Gates for `/` and `%`. Yosys's own take it seconds for each operator on integers, as in a round
//! robin's `(last + i) % N`, and settle what a divisor of zero gives.

use super::flatten::{Driver, Flat};
use super::library::YosysCell;
use crate::Result;
use crate::circuit::aig::Lit;

impl Flat<'_> {
    /// Drives the output of a `$div` or `$mod` in instance `at`.
    pub fn divide(&mut self, at: usize, cell: &YosysCell) -> Result<()> {
        let pins = ["A", "B", "Y"].map(|pin| cell.connections.get(pin).map_or(&[][..], |it| it));
        let width = pins.iter().map(|bits| bits.len()).max().unwrap_or(0);
        let [(dividend, dividend_sign), (divisor, divisor_sign)] = [pins[0], pins[1]].map(|bits| {
            let mut word: Vec<Lit> = bits.iter().map(|&bit| self.wire(at, bit)).collect();
            let sign = word.last().copied().filter(|_| cell.is_signed()).unwrap_or(Lit::FALSE);
            word.resize(width, sign);
            (self.negated_if(sign, &word), sign)
        });
        let (quotient, remainder) = self.long_division(&dividend, &divisor);
        let result = if cell.kind == "$div" {
            let sign = self.xor(dividend_sign, divisor_sign);
            self.negated_if(sign, &quotient)
        } else {
            self.negated_if(dividend_sign, &remainder)
        };
        let is_defined =
            divisor.iter().fold(Lit::FALSE, |any, &it| self.select(it, Lit::TRUE, any));
        let unknown = self.fresh(Driver::Unknown);
        pins[2].iter().zip(result).try_for_each(|(&bit, value)| {
            self.drive(at, bit, Driver::Select([is_defined, value, unknown]))
        })
    }

    /// The quotient and the remainder of two unsigned words of one width, bit 0 first.
    fn long_division(&mut self, dividend: &[Lit], divisor: &[Lit]) -> (Vec<Lit>, Vec<Lit>) {
        let mut quotient = vec![Lit::FALSE; dividend.len()];
        let mut rest = quotient.clone();
        for (place, &next) in dividend.iter().enumerate().rev() {
            // The rest has no more bits than have been brought down, so its top one is low.
            rest.rotate_right(1);
            rest[0] = next;
            let (less, borrow) = self.subtract(&rest, divisor);
            quotient[place] = !borrow;
            rest = rest.iter().zip(less).map(|(&it, less)| self.select(borrow, it, less)).collect();
        }
        (quotient, rest)
    }

    /// The difference, and the borrow out of its top bit.
    fn subtract(&mut self, from: &[Lit], taken: &[Lit]) -> (Vec<Lit>, Lit) {
        let (mut difference, mut borrow) = (Vec::new(), Lit::FALSE);
        for (&from, &taken) in from.iter().zip(taken) {
            let differ = self.xor(from, taken);
            difference.push(self.xor(differ, borrow));
            borrow = self.select(differ, taken, borrow);
        }
        (difference, borrow)
    }

    fn negated_if(&mut self, test: Lit, word: &[Lit]) -> Vec<Lit> {
        let (negated, _) = self.subtract(&vec![Lit::FALSE; word.len()], word);
        word.iter().zip(negated).map(|(&bit, negated)| self.select(test, negated, bit)).collect()
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.select(a, !b, b)
    }

    fn select(&mut self, test: Lit, high: Lit, low: Lit) -> Lit {
        self.fresh(Driver::Select([test, high, low]))
    }
}
