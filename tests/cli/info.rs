//! `forkless info`.
