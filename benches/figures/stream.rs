//! The `stream` handshake and picks: cells, MHz, and turns a cycle.
//!
//! The constants are a stated baseline, measured once by the same method.

use rayon::prelude::*;

use crate::circuits::{Figures, figures, ratios, row};
use crate::measure::{Synthesised, mean_concurrency};
use crate::{heading, verdict};

const BANKS: [&str; 4] = ["banks:4x4", "banks:8x8", "banks:8x16", "banks:16x16"];
const OTHERS: [&str; 5] = ["ring:64", "grid:8x8", "clique:8", "multicast:4x4", "multicast:8x8"];

const HAND_WRITTEN_BANKS: [Figures; 4] = [(87, 190.), (368, 109.), (446, 108.), (1227, 74.)];
const HAND_WRITTEN_OTHERS: [Figures; 5] =
    [(451, 263.), (535, 162.), (103, 168.), (92, 160.), (411, 93.)];

/// An arbiter at each of [`BANKS`]' banks.
const ROUND_ROBIN: [Figures; 4] = [(119, 157.), (431, 92.), (962, 78.), (1974, 57.)];
const PULP: [Figures; 4] = [(160, 129.), (800, 94.), (1571, 81.), (3151, 63.)];

pub fn against_other_circuits() {
    let table = |graphs: &[&str], hand_written: &[Figures]| {
        let generated = |graph| Synthesised::generated(&format!("{graph} --handshake stream"));
        let ours: Vec<Figures> =
            graphs.par_iter().map(|graph| figures(&generated(graph))).collect();
        heading(&[&["cells / MHz"], graphs].concat());
        row("**forkless**", &ours, graphs.len(), "");
        row("hand-written `fcfs`", hand_written, graphs.len(), "");
        ours
    };
    let banks = table(&BANKS, &HAND_WRITTEN_BANKS);
    row("round robin at each bank", &ROUND_ROBIN, BANKS.len(), "");
    row("PULP at each bank, with `LockIn`", &PULP, BANKS.len(), "");
    println!();
    let all = [banks.clone(), table(&OTHERS, &HAND_WRITTEN_OTHERS)].concat();

    let hand_written = [&HAND_WRITTEN_BANKS[..], &HAND_WRITTEN_OTHERS].concat();
    println!();
    heading(&["over", "cells", "target", "MHz", "target"]);
    for (name, (cells, mhz), (most, least)) in [
        ("hand-written", ratios(&all, &hand_written), (1.0, 1.0)),
        ("PULP", ratios(&banks, &PULP), (0.45, 1.2)),
    ] {
        let (small, fast) = (verdict(cells <= most), verdict(mhz >= least));
        println!("| {name} | {cells:.3} | {most}, {small} | {mhz:.3} | {least}, {fast} |");
    }
}

pub fn against_an_arbiter_at_each_bank() {
    heading(&["turns a cycle", "turns a job", "forkless", "round robin", "ratio", "target 0.97"]);
    for (size, turns) in [(4, 1), (4, 4), (8, 1), (8, 4)] {
        let graph = format!("banks:{size}x{size}");
        let ours = mean_concurrency(&format!("{graph} --ask 1 --work {turns}..{turns}"));
        let theirs = round_robin_at_each_bank(size, turns);
        let (ratio, met) = (ours / theirs, verdict(ours >= 0.97 * theirs));
        println!("| `{graph}` | {turns} | {ours:.2} | {theirs:.2} | {ratio:.3} | {met} |");
    }
}

/// Turns a cycle, for `size` banks and as many clients, each always with a job for a random bank.
/// A bank grants in the cycle of the request, and keeps its client until the job ends.
fn round_robin_at_each_bank(size: usize, turns: u32) -> f64 {
    const CYCLES: u32 = 256_000;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut jobs: Vec<(usize, u32)> = (0..size).map(|_| (rng.usize(..size), turns)).collect();
    let (mut first, mut total) = (vec![0; size], 0u32);
    for _ in 0..CYCLES {
        let asking = jobs.clone();
        for (bank, first) in first.iter_mut().enumerate() {
            let mut in_turn = (*first..size).chain(0..*first);
            let Some(client) = in_turn.find(|&client| asking[client].0 == bank) else { continue };
            total += 1;
            jobs[client].1 -= 1;
            *first = client;
            if jobs[client].1 == 0 {
                (jobs[client], *first) = ((rng.usize(..size), turns), client + 1);
            }
        }
    }
    f64::from(total) / f64::from(CYCLES)
}
