//! The paper as mathematics.
