//! A state packed into one number, which is all that the search keeps of it.

pub(crate) type Key = u128;

/// A register of a state.
pub(crate) trait Packable: Copy {
    fn to_bits(self) -> u32;
    fn from_bits(bits: u32) -> Self;
}

/// Goes through the registers of a state, to pack or to unpack them. A state thus lists them once.
pub(crate) trait Codec {
    /// `values` take `width` bits each.
    fn fields<T: Packable>(&mut self, values: &mut [T], width: u32);

    /// Counters that go no higher than `limit`.
    fn counters(&mut self, values: &mut [u32], limit: Option<u32>) {
        self.fields(values, limit.map_or(0, |limit| limit.ilog2() + 1));
    }
}

#[derive(Default)]
pub(crate) struct Pack {
    pub key: Key,
    /// The key is whole only if this is at most `Key::BITS`.
    pub width: u32,
}

impl Codec for Pack {
    #[inline]
    fn fields<T: Packable>(&mut self, values: &mut [T], width: u32) {
        if values.is_empty() {
            return;
        }
        // The last value goes in first, so that the first comes out first.
        let push = |bits: Key, value: &T| bits << width | Key::from(value.to_bits() & mask(width));
        self.key |= values.iter().rfold(0, push).unbounded_shl(self.width);
        self.width += width * values.len() as u32;
    }
}

pub(crate) struct Unpack(pub Key);

impl Codec for Unpack {
    fn fields<T: Packable>(&mut self, values: &mut [T], width: u32) {
        for value in values {
            *value = T::from_bits(self.0 as u32 & mask(width));
            self.0 >>= width;
        }
    }
}

#[inline]
fn mask(width: u32) -> u32 {
    !u32::MAX.unbounded_shl(width)
}

impl Packable for bool {
    fn to_bits(self) -> u32 {
        self.into()
    }

    fn from_bits(bits: u32) -> Self {
        bits == 1
    }
}

impl Packable for u32 {
    fn to_bits(self) -> u32 {
        self
    }

    fn from_bits(bits: u32) -> Self {
        bits
    }
}
