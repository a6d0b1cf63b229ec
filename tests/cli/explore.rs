//! `forkless explore`.
