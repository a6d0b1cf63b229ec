//! The arbiter as an engineer meets it: known faults, and its concurrency.

use crate::measure::mean_concurrency;
use crate::support::{Folder, Outcome, project};

const POLICIES: [&str; 2] = ["fcfs", "bypass"];

fn folder_with(files: &[&str]) -> Folder {
    let folder = Folder::new();
    for file in files {
        folder.copy(file, file);
    }
    folder
}

/// Runs one check of the fault bench on `design`: Verilog files and flags for Icarus.
fn run_check(folder: &Folder, check: &str, clients: usize, design: &str) -> Outcome {
    let bench = format!("-P arbiter_faults.N={clients} testbench/arbiter_faults.v");
    folder.run(&format!("iverilog -g2005 -o faults {design} {bench}")).exits(0);
    folder.run(&format!("vvp -n faults +check={check}"))
}

/// Runs one check on the arbiter for `line`: a family with one number, and options.
fn on_generated(check: &str, line: &str) -> Outcome {
    let folder = folder_with(&["testbench/arbiter_faults.v"]);
    folder.run(&format!("forkless generate {line} --design arbiter --name arbiter")).exits(0);
    let clients = line.split([':', ' ']).nth(1).unwrap().parse().unwrap();
    let reset = if line.contains("-low") { "-DRESET_LOW" } else { "" };
    run_check(&folder, check, clients, &format!("{reset} rtl_out/arbiter.v"))
}

fn both_policies_pass(check: &str, lines: &[&str]) {
    for line in lines {
        for policy in POLICIES {
            on_generated(check, &format!("{line} --policy {policy}")).exits(0).says("PASS");
        }
    }
}

/// The check passes an arbiter without faults, and fails the same arbiter with this one.
fn the_check_catches_its_fault(check: &str, clients: usize) {
    let folder = folder_with(&["testbench/arbiter_faults.v", "testbench/arbiter_broken.v"]);
    let with = |fault: &str| {
        let flags = format!("-DRESET_LOW -DN={clients} '-DFAULT=\"{fault}\"'");
        run_check(&folder, check, clients, &format!("{flags} testbench/arbiter_broken.v"))
    };
    with("none").exits(0).says("PASS");
    with(check).exits(1).says(&format!("FAIL {check}"));
}

#[test]
#[ignore = "needs iverilog"]
fn shares_are_even_when_the_clients_are_no_power_of_two() {
    both_policies_pass("even_shares", &["clique:3", "clique:5", "clique:6", "clique:7"]);
    for line in ["ring:5", "ring:7 --order index", "star:6"] {
        on_generated("even_shares", line).exits(0).says("PASS");
    }
    the_check_catches_its_fault("even_shares", 5);
}

#[test]
#[ignore = "needs iverilog"]
fn priority_outlasts_an_idle_cycle() {
    both_policies_pass("idle_memory", &["clique:2", "clique:5"]);
    the_check_catches_its_fault("idle_memory", 5);
}

#[test]
#[ignore = "needs iverilog"]
fn a_grant_stays_when_another_client_starts_asking() {
    both_policies_pass("steady_grant", &["clique:2", "clique:5", "clique:3 --preempt 60"]);
    the_check_catches_its_fault("steady_grant", 5);
}

#[test]
#[ignore = "needs iverilog"]
fn a_gap_in_a_request_neither_loses_nor_doubles_a_grant() {
    both_policies_pass("request_gap", &["clique:2", "clique:3", "clique:3 --preempt 5"]);
    the_check_catches_its_fault("request_gap", 3);
}

#[test]
#[ignore = "needs iverilog"]
fn a_single_client_is_served() {
    both_policies_pass("single_client", &["clique:1", "ring:1 --preempt 1"]);
    the_check_catches_its_fault("single_client", 1);
}

#[test]
#[ignore = "needs iverilog"]
fn no_output_is_unknown_after_one_edge_of_reset() {
    for reset in ["sync-high", "sync-low", "async-high", "async-low"] {
        let line = format!("ring:5 --reset {reset}");
        both_policies_pass("known_outputs", &[&line, &format!("{line} --preempt 3")]);
    }
    the_check_catches_its_fault("known_outputs", 5);
}

#[test]
#[ignore = "needs iverilog"]
fn an_asynchronous_reset_does_not_wait_for_a_clock() {
    let lines = ["clique:3 --reset async-low", "clique:3 --reset async-high --preempt 2"];
    both_policies_pass("clockless_reset", &lines);
    on_generated("clockless_reset", "clique:3 --reset sync-low").exits(1).says("needs no clock");
    the_check_catches_its_fault("clockless_reset", 3);
}

#[test]
#[ignore = "needs iverilog"]
fn with_preemption_no_holder_locks_the_others_out() {
    let lines = ["clique:5 --preempt 3", "ring:5 --preempt 3", "star:4 --preempt 1"];
    both_policies_pass("no_lockout", &lines);
    on_generated("no_lockout", "clique:5").exits(1).says("FAIL no_lockout");
}

#[test]
fn concurrency_is_that_of_hand_written_arbiters() {
    for (graph, expected) in [
        ("ring:64", [14.6, 15.0]),
        ("grid:8x8", [9.6, 13.1]),
        ("crossbar:4x4", [1.7, 2.5]),
        ("crossbar:8x8", [2.7, 5.6]),
    ] {
        for (policy, expected) in POLICIES.into_iter().zip(expected) {
            let found =
                mean_concurrency(&format!("{graph} --policy {policy} --ask 0.05 --work 1..15"));
            assert!(found >= 0.97 * expected, "{graph}, {policy}: {found}, not {expected}");
        }
    }
}

#[test]
fn a_saturated_ring_is_busy_by_default_and_crawls_in_index_order() {
    let saturated = "ring:64 --ask 1 --work 8..8";
    assert!(mean_concurrency(saturated) >= 28.0);
    assert!(mean_concurrency(&format!("{saturated} --order index")) < 1.0);
}

#[test]
fn the_shares_that_info_gives_are_those_of_the_circuit() {
    for graph in ["ring:5", "ring:8", "crossbar:2x3", "star:4"] {
        let info = Folder::new().run(&format!("forkless info {graph} --json")).exits(0).json();
        for order in ["index", "tuned"] {
            // A round is three cycles of work and one of handover.
            let at_work = mean_concurrency(&format!("{graph} --order {order} --ask 1 --work 3..3"));
            let found = at_work * 4.0 / 3.0 / info["nodes"].as_f64().unwrap();
            let share = info["shares"][order]["value"].as_f64().unwrap();
            assert!((found - share).abs() < 0.005, "{graph}, {order}: {found}, not {share}");
        }
    }
}

#[test]
fn the_manuals_timing_diagram_is_what_the_circuit_does() {
    let page = std::fs::read_to_string(project("docs/choosing.md")).unwrap();
    for (column, policy) in POLICIES.into_iter().rev().enumerate() {
        let levels = |line: &str| -> Vec<u8> {
            let wave = line.split_whitespace().nth_back(column).unwrap();
            wave.chars().step_by(2).map(|level| u8::from(level == '‾')).collect()
        };
        // Each client's req, then its gnt.
        let waves: Vec<_> = page.lines().filter(|line| line.contains('‾')).map(levels).collect();
        let (mut stimulus, mut trace) = (String::new(), String::from("cycle,node,req,gnt\n"));
        for cycle in 0..waves[0].len() {
            for (node, client) in (1..).zip(waves.chunks(2)) {
                stimulus += &client[0][cycle].to_string();
                trace += &format!("{cycle},{node},{},{}\n", client[0][cycle], client[1][cycle]);
            }
            stimulus += "\n";
        }
        let folder = Folder::new();
        folder.write("req.txt", stimulus);
        let options = format!("--policy {policy} --stimulus req.txt --trace trace.csv");
        folder.run(&format!("forkless simulate path:4 --design arbiter {options}")).exits(0);
        assert_eq!(folder.read("trace.csv"), trace, "{policy}");
    }
}
