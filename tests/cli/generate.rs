//! `forkless generate`.
