//! `simulate` and `explore` on stream designs.

use serde_json::{Value, json};

use super::{designs, folder};
use crate::simulate::{column, samples};

fn of_each(report: &Value, key: &str) -> Vec<f64> {
    report["nodes"].as_array().unwrap().iter().map(|node| node[key].as_f64().unwrap()).collect()
}

#[test]
fn a_stimulus_gives_an_exact_trace_and_waveform() {
    let folder = folder();
    let stimulus = "\
        1000 0000 1 00  # cpu takes bank1 at once
        1100 0100 1 10  # dma wants it too, and its done is ignored
        1110 1000 1 10  # video reads bank2 beside cpu's last turn
        1110 0000 2 10  # cpu's next job waits for video
        1111 0010 2 00  # dma gives up its bank, but not the bus
        1001 1001 2 11
        1010 0000 3 00  # a position past the end\n";
    folder.write("s.txt", stimulus);
    let line = "forkless simulate mixed.toml --stimulus s.txt --trace t.csv --vcd t.vcd --json";
    let outcome = folder.run(line).exits(0);
    assert_eq!(outcome.stderr, "");
    assert!(folder.read("t.csv").starts_with("cycle,node,req,done,gnt,pick\n0,cpu,1,0,1,1\n"));
    let by_cycle = |index, between| -> Vec<_> {
        column(&folder, "t.csv", index).chunks(4).map(|cycle| cycle.join(between)).collect()
    };
    assert_eq!(by_cycle(4, ""), ["1000", "1000", "1010", "0110", "0110", "1001", "1010"]);
    assert_eq!(by_cycle(5, ",")[..2], ["1,00,,", "1,10,,"]);
    assert_eq!(of_each(&outcome.json(), "meals"), [3.0, 1.0, 2.0, 1.0]);
    assert_eq!(of_each(&outcome.json(), "max_wait"), [2.0, 2.0, 0.0, 1.0]);
    assert_eq!(outcome.json()["mean_concurrency"], 12.0 / 7.0);

    let wave = |path: &[&str]| samples(&folder, "t.vcd", path);
    assert_eq!(wave(&["top", "nodes", "cpu", "pick"]), ["01", "01", "01", "10", "10", "10", "11"]);
    assert_eq!(wave(&["top", "nodes", "dma", "pick"])[..2], ["00", "01"]);
    assert_eq!(wave(&["top", "nodes", "dma", "done"]).concat(), "0100000");
    let owners = wave(&["top", "owner"]);
    let owners: Vec<_> = owners.iter().map(|it| u32::from_str_radix(it, 2).unwrap()).collect();
    assert_eq!(owners, [0x10, 0x10, 0x10, 0x20, 0, 0x100, 0]);
    let view = folder.read("t.gtkw");
    assert!(view.contains("top.nodes.dma.done\ntop.nodes.dma.pick[1:0]\n"), "{view}");
}

#[test]
fn a_bad_line_is_refused_with_its_place() {
    let folder = folder();
    for (graph, line, cause) in [
        ("mixed.toml", "1000", "2:5: done is missing"),
        ("mixed.toml", "1000 0000 1", "2:12: the pick of \"dma\" is missing"),
        ("mixed.toml", "100 0000 1 00", "2:4: this has 3 bits, but needs 4"),
        ("mixed.toml", "1000 0x00 1 00", "2:7: unexpected \"x\""),
        ("mixed.toml", "1000 0000 4 00", "2:11: the pick of \"cpu\": \"4\" is no position"),
        ("mixed.toml", "1000 0000 +1 00", "2:11: the pick of \"cpu\": \"+1\" is no position"),
        ("mixed.toml", "1000 0000 1 001", "2:15: the pick of \"dma\": this has 3 bits"),
        ("mixed.toml", "1000 0000 1 00 0", "2:16: unexpected \"0\""),
        ("weighted.toml", "100 000 0", "2:9: unexpected \"0\": a line holds req and done"),
    ] {
        folder.write("s.txt", format!("# a comment\n{line}\n"));
        let outcome = folder.run(&format!("forkless simulate {graph} --stimulus s.txt --trace t"));
        outcome.exits(2).complains(&format!("s.txt:{cause}"));
        assert!(!folder.path("t").exists());
    }
}

#[test]
fn a_stimulus_that_neglects_a_duty_draws_a_warning() {
    let folder = folder();
    for (stimulus, warning) in [
        ("1000 0000 0 00\n1000 0000 1 00", "in cycle 1 the stimulus changes the pick of cpu"),
        ("0100 0000 0 10\n0100 0000 0 11", "in cycle 1 the stimulus changes the pick of dma"),
        (&"0100 0000 0 10\n".repeat(4), "in cycle 3 the stimulus keeps dma at work longer"),
    ] {
        folder.write("s.txt", stimulus);
        folder.run("forkless simulate mixed.toml --stimulus s.txt").exits(0).complains(warning);
    }
}

#[test]
fn work_is_held_to_the_shortest_hold_and_the_error_says_whose_it_is() {
    let simulate = |flags| folder().run(&format!("forkless simulate mixed.toml {flags}"));
    simulate("--work 3").exits(0);
    simulate("--work 1..4").exits(2).complains("the hold of \"dma\" promises at most 3");
    simulate("--work 3 --hold 2").exits(2).complains("--hold promises at most 2");
}

#[test]
fn random_clients_break_no_promise_and_wait_no_longer_than_explore_and_info_say() {
    let folder = folder();
    for design in designs() {
        let run = |line: &str| folder.run(&format!("forkless {line} {design} --json")).exits(0);
        let random = run("simulate --ask 0.9 --withdraw 0.05 --cycles 300 --runs 64").json();
        let explored = run("explore").json();
        assert_eq!((&explored["safe"], &explored["starvation_free"]), (&json!(true), &json!(true)));
        assert!(of_each(&random, "meals").iter().all(|&meals| meals > 100.0), "{design}");
        if !explored["worst_wait"].is_null() {
            let (worst, bounds) =
                (of_each(&explored, "worst_wait"), of_each(&random, "wait_bound"));
            for (j, seen) in of_each(&random, "max_wait").into_iter().enumerate() {
                assert!(seen <= worst[j] && worst[j] <= bounds[j], "{design}, bit {j}");
            }
        }
    }
    folder.run("forkless explore banks:3x2 --hold 2").exits(0).says("exactly 4 cycles");
}

#[test]
fn under_full_load_no_cycle_is_lost_and_shares_follow_weight_or_preempt() {
    let folder = folder();
    let limits = "[clients]\na = { writes = ['bus'], preempt = 4 }\nb = ['bus']\nc = ['bus']\n";
    folder.write("cut.toml", limits);
    // Cycle 0 is idle, and then come 600 turns.
    for (design, key, shares) in [
        ("weighted.toml --work 2", "meals", [180.0, 60.0, 60.0]),
        ("weighted.toml --work 2 --policy bypass", "meals", [180.0, 60.0, 60.0]),
        ("cut.toml --preempt 1 --release 0", "at_work", [400.0, 100.0, 100.0].map(|it| it / 601.0)),
    ] {
        let line = format!("forkless simulate {design} --handshake stream --ask 1 --cycles 601");
        let report = folder.run(&format!("{line} --json")).exits(0).json();
        let is_close = |found: f64, due: f64| (found - due).abs() < 1e-9;
        assert!(is_close(report["mean_concurrency"].as_f64().unwrap(), 600.0 / 601.0), "{report}");
        let mut pairs = of_each(&report, key).into_iter().zip(shares);
        assert!(pairs.all(|(found, due)| is_close(found, due)), "{design}: {report}");
    }
}

#[test]
fn random_picks_are_uniform_and_never_empty() {
    let folder = folder();
    let line = "forkless simulate mixed.toml --ask 1 --work 1 --cycles 9000 --trace t.csv";
    folder.run(line).exits(0);
    let [gnt, pick] = [4, 5].map(|index| column(&folder, "t.csv", index));
    for (j, words) in [(0, ["0", "1", "2"]), (1, ["01", "10", "11"])] {
        let turns = (j..gnt.len()).step_by(4).filter(|&row| gnt[row] == "1");
        let picks: Vec<_> = turns.map(|row| pick[row].as_str()).collect();
        let counts = words.map(|word| picks.iter().filter(|&&it| it == word).count());
        assert_eq!(counts.iter().sum::<usize>(), picks.len());
        assert!(counts.iter().all(|&count| count * 10 > picks.len() * 3), "{counts:?}");
    }
}
