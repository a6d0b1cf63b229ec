//! `forkless graphs`.
