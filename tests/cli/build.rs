//! `forkless build`.
