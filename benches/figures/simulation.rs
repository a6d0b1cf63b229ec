//! `forkless simulate` beside Verilator, on the same Verilog with the same clients.
//!
//! Both keep meals and waits and check exclusion. They also roll the same random bits, so before
//! anything is timed their statistics are held against each other.

use std::time::Instant;

use forkless::Graph;
use rayon::prelude::*;

use crate::support::{Folder, project};
use crate::usage::Usage;
use crate::{heading, verdict};

/// The node-cycles in a timed single run: a million cycles of `ring:64`.
const SINGLE: usize = 64_000_000;
/// The runs, and their node-cycles, when many are timed.
const RUNS: usize = 2048;
const MANY: usize = 1 << 32;
const TRIES: usize = 3;
const ROUNDS: usize = 7;
const IRREGULAR: &str = "irregular.col";

/// Seconds for one design.
struct Times {
    compile: f64,
    verilator: f64,
    one_run: f64,
    one_thread: f64,
    /// How many times faster than one thread; and the same for two processes that share nothing,
    /// which is all that the machine can give.
    gains: [f64; 2],
}

pub fn run() {
    let mut rows = Vec::new();
    for graph in ["ring:64", "grid:16x16", IRREGULAR] {
        for design in ["local", "arbiter"] {
            rows.push((format!("`{graph}` | {design}"), measure(graph, design, None)));
        }
    }
    for graph in ["ring:64", "grid:16x16", "banks:8x8", "banks:16x16"] {
        rows.push((format!("`{graph}` | stream"), measure(graph, "stream", None)));
    }
    let by_words = measure("ring:64", "arbiter", Some("ring_by_words.v"));
    rows.push(("`ring:64` | arbiter, rewritten in whole words".into(), by_words));

    let rate = |node_cycles: usize, seconds: f64| node_cycles as f64 / seconds / 1e6;
    println!("Rates are millions of node-cycles a second. Many runs ({RUNS}):\n");
    heading(&[
        "graph",
        "design",
        "Verilator",
        "one thread",
        "ratio",
        "target 30",
        "two threads",
        "target 1.7",
        "two processes",
    ]);
    for (row, times) in &rows {
        let (theirs, ours) = (rate(SINGLE, times.verilator), rate(MANY, times.one_thread));
        let (ratio, [gain, most]) = (ours / theirs, times.gains);
        let (fast, parallel) = (verdict(ratio >= 30.0), verdict(gain >= 1.7));
        println!(
            "| {row} | {theirs:.0} | {ours:.0} | {ratio:.0} | {fast} | x {gain:.2} | {parallel} \
             | x {most:.2} |"
        );
    }

    println!("\nOne run of {} million node-cycles:\n", SINGLE / 1_000_000);
    heading(&[
        "graph",
        "design",
        "Verilator: compile + run, s",
        "forkless, s",
        "ratio",
        "target 3",
        "rate",
        "of Verilator's",
    ]);
    for (row, &Times { compile, verilator, one_run, .. }) in
        rows.iter().map(|(row, times)| (row, times))
    {
        let ratio = (compile + verilator) / one_run;
        println!(
            "| {row} | {compile:.1} + {verilator:.2} | {one_run:.3} | {ratio:.0} | {} | {:.0} | x {:.1} |",
            verdict(ratio >= 3.0),
            rate(SINGLE, one_run),
            verilator / one_run,
        );
    }
}

/// 128 nodes and about 256 edges between any of them, in DIMACS.
fn irregular() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let edges = (0..256).map(|_| (rng.usize(..128), rng.usize(..128)));
    let graph = Graph::new((1..=128).map(|node| node.to_string()), edges).unwrap();
    let edges: String =
        graph.edges().iter().map(|(j, k)| format!("e {} {}\n", j + 1, k + 1)).collect();
    format!("p edge 128 {}\n{edges}", graph.edges().len())
}

/// Verilator gets the emitted Verilog, or else the file `rewritten`.
fn measure(source: &str, design: &str, rewritten: Option<&str>) -> Times {
    let folder = Folder::new();
    folder.write(IRREGULAR, irregular());
    let flag = if design == "stream" { "--handshake" } else { "--design" };
    let arguments = format!("{source} {flag} {design}");
    folder.run(&format!("forkless generate {arguments} --name dut --out .")).exits(0);
    let graph = Graph::read(folder.path("dut.json")).unwrap();
    let nodes = graph.node_count();
    folder.write(
        "edges.txt",
        graph.edges().iter().map(|(j, k)| format!("{j} {k}\n")).collect::<String>(),
    );

    let manifest: serde_json::Value = serde_json::from_str(&folder.read("dut.json")).unwrap();
    let field = manifest["clients"][0]["pick_width"].as_u64();
    let planes = if design == "stream" { 2 + field.unwrap_or(0) } else { 1 };
    let mut defines = format!("-DNODES={nodes} -DPLANES={planes} -D{}", design.to_uppercase());
    defines.extend(field.map(|bits| format!(" -DFIELD={bits}")));
    let copy = |from: &str, to: &str| {
        std::fs::copy(project("benches/figures/verilator").join(from), folder.path(to)).unwrap();
    };
    copy("bench.v", "bench.v");
    copy("harness.cpp", "harness.cpp");
    rewritten.inspect(|file| copy(file, "dut.v"));

    let compile = Usage::of(&mut folder.command(&format!(
        "verilator --cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast --noassert \
         {defines} -CFLAGS '{defines} -march=native' -MAKEFLAGS OPT_FAST=-O3 \
         -Wno-fatal --top-module bench -o harness bench.v dut.v harness.cpp"
    )));
    let harness = format!(
        "{} {} edges.txt",
        shlex::try_quote(&folder.path("obj_dir/harness").to_string_lossy()).unwrap(),
        SINGLE / nodes
    );
    let simulate = format!("forkless simulate {arguments} --json");
    let one_run = format!("{simulate} --cycles {}", SINGLE / nodes);
    assert_eq!(
        folder.run(&harness).exits(0).stdout,
        as_the_harness_prints(&folder.run(&one_run).exits(0).json())
    );

    let seconds = |line: &str| Usage::best_of(TRIES, || folder.command(line)).seconds;
    let many = |runs: usize, threads: usize| {
        format!("{simulate} --runs {runs} --cycles {} --threads {threads}", MANY / RUNS / nodes)
    };
    let together = |lines: &[String]| {
        let start = Instant::now();
        lines.par_iter().for_each(|line| _ = Usage::of(&mut folder.command(line)));
        start.elapsed().as_secs_f64()
    };
    // By turns and summed: on a shared machine, one core has a lucky moment more often than two.
    let ways = [vec![many(RUNS, 1)], vec![many(RUNS, 2)], vec![many(RUNS / 2, 1); 2]];
    let rounds = [(); ROUNDS].map(|()| ways.each_ref().map(|lines| together(lines)));
    let total = |way: usize| rounds.iter().map(|round| round[way]).sum::<f64>();
    Times {
        compile: compile.seconds,
        verilator: seconds(&harness),
        one_run: seconds(&one_run),
        one_thread: seconds(&many(RUNS, 1)),
        gains: [total(0) / total(1), total(0) / total(2)],
    }
}

fn as_the_harness_prints(results: &serde_json::Value) -> String {
    let line = |node: &serde_json::Value| {
        let mean_wait = node["mean_wait"].as_f64().unwrap();
        format!("{} {} {mean_wait:.4}\n", node["meals"], node["max_wait"])
    };
    let nodes: String = results["nodes"].as_array().unwrap().iter().map(line).collect();
    format!("{}\n{nodes}", results["violations"])
}
