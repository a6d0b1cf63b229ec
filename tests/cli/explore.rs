//! `forkless explore`.

use serde_json::json;

use crate::support::{Folder, VARIANTS};

#[test]
fn every_design_is_safe_and_free_of_starvation() {
    for variant in VARIANTS {
        let outcome = Folder::new().run(&format!("forkless explore ring:5 {variant} --json"));
        let report = outcome.exits(0).json();
        assert_eq!(report["safe"], true);
        assert_eq!(report["starvation_free"], true);
        assert_eq!(report.get("worst_wait"), Some(&json!(null)));
    }
}

#[test]
fn polled_states_are_pairs_of_activity_and_priority() {
    let outcome = Folder::new().run("forkless explore ring:5 --timing polled").exits(0);
    outcome.says("570 reachable states").says("holds  exclusion");
}

#[test]
fn each_node_gets_its_exact_worst_wait() {
    let folder = Folder::new();
    folder.write("bus.txt", "cpu dma\ndma video\n");
    let line = "forkless explore bus.txt --design arbiter --hold 2";
    folder.run(line).exits(0).says("exactly 7 cycles").says("dma              4");
    let report = folder.run(&format!("{line} --json")).exits(0).json();
    assert_eq!(report["worst_wait"], 7);
    assert_eq!(report["nodes"][1], json!({ "name": "dma", "worst_wait": 4 }));
}

#[test]
fn preemption_bounds_the_wait_with_no_assumption_on_the_clients() {
    let outcome = Folder::new().run("forkless explore path:2 --timing polled --preempt 3").exits(0);
    outcome.says("clients may never let go").says("exactly 5 cycles");
}

#[test]
fn a_failure_exits_1_with_a_shortest_counterexample() {
    let folder = Folder::new();
    let outcome = folder.run("forkless explore ring:3 --flaw cyclic-priority").exits(1);
    outcome
        .says("FAILS  starvation_freedom")
        .says("Input in each cycle: - 111 - 000")
        .says("From cycle 2 on, the run repeats for ever")
        .complains("the design breaks starvation_freedom, acyclic");

    let report = folder.run("forkless explore path:2 --flaw no-handshake --json").exits(1).json();
    assert_eq!(report["safe"], false);
    assert_eq!(report["properties"][0]["name"], "exclusion");
    assert_eq!(report["properties"][0]["counterexample"]["nodes"], json!(["1", "2"]));
}

#[test]
fn limits_and_misuse_exit_2_and_say_what_to_do() {
    for (arguments, cause) in [
        ("ring:5 --max-states 100 --json", "more than 100 reachable states. Raise --max-states"),
        ("ring:5 --max-states 0", "--max-states"),
        ("ring:100000", "100000 nodes, and the most is 16. Use `forkless prove`"),
        ("clique:16", "`forkless prove`"),
        ("ring:16 --design arbiter", "steps between its states"),
        ("ring:5 --hold 4294967295", "`forkless prove`"),
        ("path:2 --preempt 4294967295 --design arbiter", "`forkless prove`"),
        ("path:3 --flaw cyclic-priority", "needs a graph with a cycle"),
        ("ring:3 --flaw no-handshake --timing polled", "only to --timing clocked"),
        ("ring:3 --flaw fixed-priority --design arbiter", "--design local and hub"),
    ] {
        let outcome = Folder::new().run(&format!("forkless explore {arguments}"));
        assert_eq!(outcome.exits(2).complains(cause).stdout, "");
    }
}
