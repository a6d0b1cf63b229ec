//! `--policy round-robin`, beside a hand-written circuit and OpenTitan's arbiter.
//!
//! The constants are a stated baseline, measured once with Yosys 0.23 and nextpnr-ice40 0.4.

use rayon::prelude::*;

use crate::circuits::{Figures, figures, ratios, row};
use crate::measure::{Synthesised, evenness, mean_concurrency};
use crate::{heading, verdict};

const POLICY: &str = "--policy round-robin";

const CLIQUES: [&str; 3] = ["clique:8", "clique:16", "clique:32"];

/// `prim_arbiter_tree`, made to hold a grant until the request drops.
const OPENTITAN: [Figures; 3] = [(46, 183.), (101, 134.), (206, 119.)];

const GRAPHS: [&str; 4] = ["ring:64", "grid:8x8", "crossbar:4x4", "crossbar:8x8"];

const HAND_WRITTEN: [Figures; 4] = [(462, 113.), (503, 107.), (183, 136.), (877, 81.)];

/// Mean clients at work under [`LOAD`]: hand-written, and by fixed priority, which can starve.
const AT_WORK: [(f64, f64); 4] = [(15.4, 15.5), (13.9, 14.2), (2.55, 2.8), (5.6, 6.6)];

const LOAD: &str = "--ask 0.05 --work 1..15";

pub fn run() {
    circuits(&CLIQUES, "OpenTitan `prim_arbiter_tree`", &OPENTITAN);
    circuits(&GRAPHS, "hand-written", &HAND_WRITTEN);
    clients_at_work();
    shares();
}

fn circuits(graphs: &[&str], peer: &str, theirs: &[Figures]) {
    let measure = |graph| figures(&Synthesised::generated(&format!("{graph} {POLICY}")));
    let ours: Vec<Figures> = graphs.par_iter().map(measure).collect();
    let (cells, mhz) = ratios(&ours, theirs);
    let met = verdict(cells <= 1.0 && mhz >= 1.0);
    heading(&[&["cells / MHz"], graphs, &["cells", "MHz", "target"]].concat());
    row("**round-robin**", &ours, graphs.len(), &format!(" {cells:.3} | {mhz:.3} | {met} |"));
    row(peer, theirs, graphs.len(), " | | |");
    println!();
}

fn clients_at_work() {
    heading(&["mean clients at work", "`round-robin`", "hand-written", "target", "of greedy's"]);
    for (graph, (hand_written, greedy)) in GRAPHS.into_iter().zip(AT_WORK) {
        let ours = mean_concurrency(&format!("{graph} {POLICY} {LOAD}"));
        // The baseline has three digits.
        let scale = if ours < 10.0 { 100.0 } else { 10.0 };
        let met = verdict((ours * scale).round() / scale >= hand_written);
        let share = 100.0 * ours / greedy;
        println!("| `{graph}` | {ours:.2} | {hand_written} | {met} | {share:.0}% |");
    }
    println!();
}

/// The target is for jobs of one length. With mixed ones, some clients find more gaps than others.
fn shares() {
    let jobs = ["jobs of 1", "of 4", "of 8", "target 0.9", "of 1..4", "of 1..15"];
    heading(&[&["least served over most served"], &jobs[..]].concat());
    for graph in GRAPHS {
        let measure =
            |work| evenness(&format!("{graph} {POLICY} --work {work} --runs 64 --cycles 4000"));
        let [one, four, eight, short, long] =
            ["1..1", "4..4", "8..8", "1..4", "1..15"].map(measure);
        let met = verdict(one.min(four).min(eight) >= 0.9);
        println!(
            "| `{graph}` | {one:.2} | {four:.2} | {eight:.2} | {met} | {short:.2} | {long:.2} |"
        );
    }
}
