//! `forkless simulate`.
