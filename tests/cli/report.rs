//! `forkless report`.
