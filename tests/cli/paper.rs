//! `forkless paper`.
