//! `--policy round-robin` through every command, and the shares that a user sets.

use serde_json::{Value, json};

use crate::measure::{evenness, mean_concurrency};
use crate::support::Folder;

const POLICY: &str = "--policy round-robin";

/// A triangle with a tail, a clique, and a lone client.
const MIXED: &str = "a b\nb c\na c\nc d\nx y\ny z\nx z\nalone\n";

/// Both kinds of part, under each handshake and kind of limit.
const DESIGNS: [&str; 6] = [
    "mixed.edges --hold 2",
    "mixed.edges --preempt 9 --reset async-low",
    "mixed.edges --handshake stream --hold 9 --reset async-high",
    "mixed.edges --handshake stream --preempt 1 --reset sync-low",
    "clique:40 --preempt 2",
    "path:1 --handshake stream",
];

fn with_mixed_graph() -> Folder {
    let folder = Folder::new();
    folder.write("mixed.edges", MIXED);
    folder
}

#[test]
fn info_gives_the_colours_and_each_policy_that_the_graph_allows() {
    let info = |line: &str| Folder::new().run(&format!("forkless info {line}")).exits(0);
    for (graph, colours) in [("ring:64", 2), ("ring:5", 3), ("crossbar:3x7", 7), ("clique:9", 9)] {
        assert_eq!(info(&format!("{graph} --json")).json()["colours"], colours);
    }
    for handshake in ["--handshake registered", "--handshake stream"] {
        let all = info(&format!("ring:64 --hold 8 {handshake} --json")).json();
        assert_eq!(all["policies"].as_object().unwrap().len(), 3);
        for (policy, figures) in all["policies"].as_object().unwrap() {
            let own =
                info(&format!("ring:64 --hold 8 {handshake} --policy {policy} --json")).json();
            assert_eq!(figures["flip_flops"], own["flip_flops"]);
            assert_eq!(figures["worst_wait"], own["wait_bounds"]["cycles"][0]);
        }
    }
    info("ring:64 --hold 8").says("568 cycles").says("at most 31 cycles");
    let picking = info("banks:2x2 --json").json();
    assert_eq!(Vec::from_iter(picking["policies"].as_object().unwrap().keys()), ["fcfs"]);
    Folder::new().run(&format!("forkless info banks:2x2 {POLICY}")).exits(2).complains("picks");
}

/// The `gnt` of three clients of one bus in each cycle, when everyone in the file always asks.
fn grants_on_the_bus(clients: &str, policy: &str, done: char) -> Vec<[bool; 3]> {
    let (folder, count) = (Folder::new(), clients.lines().count());
    folder.write("bus.toml", format!("[clients]\n{clients}"));
    let line = format!("{} {}\n", "1".repeat(count), done.to_string().repeat(count));
    folder.write("always.txt", line.repeat(200));
    let options = format!("--handshake stream --policy {policy} --stimulus always.txt");
    folder.run(&format!("forkless simulate bus.toml {options} --trace trace.csv")).exits(0);
    let grants: Vec<_> = folder.read("trace.csv").lines().map(|row| row.ends_with(",1")).collect();
    grants[1..].chunks(count).map(|cycle| [cycle[0], cycle[1], cycle[2]]).collect()
}

#[test]
fn three_clients_get_the_shares_that_they_are_given_whatever_a_second_bus_does() {
    let bus = |name: &str, key: &str, figures: &[u32]| -> String {
        let client = |(j, it)| format!("{name}{j} = {{ writes = ['{name}'], {key} = {it} }}\n");
        figures.iter().enumerate().map(client).collect()
    };
    for policy in ["fcfs", "round-robin"] {
        for (key, figures, done) in [("weight", [3, 1, 1], '1'), ("preempt", [12, 4, 4], '0')] {
            let first = bus("first", key, &figures);
            let grants = grants_on_the_bus(&first, policy, done);
            let turns = [0, 1, 2].map(|j| grants[100..].iter().filter(|it| it[j]).count());
            assert_eq!(turns, [60, 20, 20], "{policy} {key}");
            let both = first + &bus("second", key, &[7, 2, 5, 1]);
            assert_eq!(grants_on_the_bus(&both, policy, done), grants, "{policy} {key}");
        }
    }
}

#[test]
fn many_work_at_once_and_all_get_their_share() {
    let hand_written =
        [("ring:64", 15.4), ("grid:8x8", 13.9), ("crossbar:4x4", 2.55), ("crossbar:8x8", 5.6)];
    for (graph, expected) in hand_written {
        let found = mean_concurrency(&format!("{graph} {POLICY} --ask 0.05 --work 1..15"));
        assert!(found >= 0.99 * expected, "{graph}: {found}, not {expected}");
        for load in ["--work 1..1", "--work 8..8", "--work 1..1 --handshake stream"] {
            let found = evenness(&format!("{graph} {POLICY} {load} --cycles 2000"));
            assert!(found >= 0.9, "{graph} {load}: {found}");
        }
    }
}

#[test]
fn a_run_can_be_recorded_in_every_form() {
    let folder = with_mixed_graph();
    for design in &DESIGNS[..4] {
        let outputs = "--trace t.csv --vcd w.vcd --report r.html";
        folder.run(&format!("forkless simulate {design} {POLICY} --cycles 50 {outputs}")).exits(0);
        assert_eq!(folder.read("t.csv").lines().count(), 1 + 50 * 8);
        assert!(folder.read("w.vcd").contains("gnt"));
        assert!(folder.read("r.html").contains("\"hasPriority\":false"));
    }
}

#[test]
fn explore_checks_the_promises_of_a_clique() {
    let found = Folder::new().run(&format!("forkless explore clique:3 {POLICY} --hold 2 --json"));
    let found = found.exits(0).json();
    for name in ["served_once", "no_idle_cycle"] {
        let holds = json!({"name": name, "holds": true, "counterexample": null});
        assert!(found["properties"].as_array().unwrap().contains(&holds), "{found}");
    }
    assert_eq!(found["worst_wait"], 7);
}

fn generate(folder: &Folder, design: &str) {
    folder.run(&format!("forkless generate {design} {POLICY} --name x --out .")).exits(0);
}

fn run_testbench(folder: &Folder) -> crate::support::Outcome {
    folder.run("iverilog -g2005 -P x_tb.RANDOM_CYCLES=400 -o tb.vvp x.v x_tb.v").exits(0);
    folder.run("vvp -n tb.vvp")
}

#[test]
#[ignore = "needs Verilator, pyslang and Icarus Verilog"]
fn the_verilog_is_silent_under_lint_and_passes_its_testbench() {
    let folder = with_mixed_graph();
    for design in DESIGNS {
        generate(&folder, design);
        let lint = folder.run("verilator --lint-only -Wall x.v").exits(0);
        assert_eq!(lint.stderr, "", "{design}");
        crate::verilog::slang(&folder, &["-DFORMAL x.v x_tb.v".into()]).exits(0);
        run_testbench(&folder).exits(0).says("PASS");
    }
}

#[test]
#[ignore = "needs Icarus Verilog, yosys and yosys-abc"]
fn the_testbench_and_the_prover_hold_a_clique_to_its_promises() {
    let folder = Folder::new();
    for (handshake, right, wrong, promise) in [
        // After each job the search starts at the lowest bit.
        ("registered", "(start_q + ~asks)", "(|(start_q & asks) ? start_q : -asks)", "served_once"),
        ("stream", "<< 1'b1", "& 0", "served_once"),
        // The search does not wrap while it has a start.
        ("registered", "wins = wraps ?", "wins = ~|start_q ?", "no_idle_cycle"),
        ("stream", "wins = wraps ?", "wins = ~|start_q ?", "no_idle_cycle"),
    ] {
        let design = format!("clique:3 --handshake {handshake}");
        generate(&folder, &design);
        let prove = || folder.run(&format!("forkless prove {design} {POLICY} --verilog x.v"));
        prove().exits(0).says(promise);
        folder.edit("x.v", right, wrong);
        run_testbench(&folder).exits(1).says(&format!("{promise} is broken"));
        prove().exits(1).complains(promise);
    }
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn the_bound_is_proved_on_a_large_graph_and_one_too_low_is_refuted() {
    let folder = with_mixed_graph();
    let prove = |line: &str| folder.run(&format!("forkless prove {line} {POLICY}"));
    prove("grid:8x8 --hold 8 --max-wait 33").exits(0);
    for design in &DESIGNS[..4] {
        prove(&format!("{design} --method local")).exits(0);
    }
    let explored = folder.run(&format!("forkless explore path:4 {POLICY} --hold 2 --json")).json();
    let worst = Value::as_u64(&explored["worst_wait"]).unwrap();
    let within = |cycles| prove(&format!("path:4 --hold 2 --method direct --max-wait {cycles}"));
    within(worst).exits(0);
    within(worst - 1).exits(1).complains("refuted: max_wait");
}
