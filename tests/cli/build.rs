//! `forkless build`.

#![cfg(unix)]

mod bench;
mod bitstream;
mod boards;
mod demo;
mod fakes;
mod flow;
mod promises;
