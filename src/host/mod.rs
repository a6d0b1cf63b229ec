//! The machine that forkless runs on: files, child processes, progress, and what goes wrong.

pub(crate) mod cleanup;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod progress;
pub(crate) mod tools;
