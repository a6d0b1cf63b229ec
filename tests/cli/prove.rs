//! `forkless prove`.
