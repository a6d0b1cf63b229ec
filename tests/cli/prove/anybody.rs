//! Another's arbiter, with no wrapper: `--policy any`, `--port`, `--param`, `--tie`, two files.

use super::files::refuted;
use super::{assert_all_proved, names, property};
use crate::support::{Folder, Outcome};

const RIGHT: &str = "forkless prove clique:4 --policy any --reset async-low \
    --verilog lowest.v --verilog rotating.v --param N=4 --param SCHEME=ROTATING --tie flush_i=0 \
    --port clk=clk_i --port rst=rst_ni --port req=req_i --port gnt=gnt_o";

/// Runs [`RIGHT`] with `old` replaced by `new`.
fn changed(old: &str, new: &str, flags: &str) -> Outcome {
    let folder = Folder::new();
    for file in ["lowest.v", "rotating.v"] {
        folder.copy(&format!("examples/other_arbiter/{file}"), file);
    }
    assert!(RIGHT.contains(old), "{old}");
    folder.run(&format!("{} {flags}", RIGHT.replace(old, new)))
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn any_asks_for_every_promise_but_an_order() {
    let outcome = assert_all_proved(changed("", "", "--json --hold 2"));
    let expected = "exclusion reset no_unasked_grant grant_stays one_cycle starvation_freedom \
                    cover_served";
    assert_eq!(names(&outcome).join(" "), expected);
    assert_eq!(outcome.json()["name"], "rotating");
    changed("", "", "")
        .says("rotating in lowest.v, rotating.v")
        .says("(arbiter, any order)")
        .says("assumes that flush_i is tied to 0");
    assert!(refuted(&changed("any", "fcfs", "--json")).contains(&"order_of_arrival".into()));

    assert_all_proved(changed("", "", "--json --hold 2 --max-wait 10"));
    assert_eq!(refuted(&changed("", "", "--json --hold 2 --max-wait 9")), ["max_wait"]);
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn parameters_and_ties_decide_the_verdict() {
    for (old, new, broken) in [
        ("=ROTATING", "=FIXED", "starvation_freedom"),
        ("--param SCHEME=ROTATING", "", "starvation_freedom"),
        ("flush_i=0", "flush_i=1", "grant_stays"),
        ("--tie flush_i=0", "", "grant_stays"),
        ("--reset async-low", "--reset async-high", "reset"),
    ] {
        let outcome = changed(old, new, "--json").exits(1);
        assert_eq!(property(&outcome, broken)["status"], "refuted", "{old} to {new}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_hookup_that_does_not_fit_is_refused() {
    for (old, new, complaint) in [
        ("--verilog lowest.v", "", "give each its own --verilog"),
        ("--port gnt=gnt_o", "", "rotating has no output gnt; its ports are: clk_i, flush_i"),
        ("gnt=gnt_o", "grant=gnt_o", "the ports are clk, rst_n, req, gnt"),
        ("gnt=gnt_o", "gnt=flush_i", "give flush_i two jobs"),
        ("gnt=gnt_o", "req=gnt_o", "--port req is given twice"),
        ("clk=clk_i", "rst_n=clk_i", "is given twice"),
        ("N=4", "N=3", "the input req_i of rotating has 3 bits, but the graph needs 4"),
        ("N=4", "M=4", "rotating has no parameter M"),
        ("N=4", "N=3 --param N=4", "--param N is given twice"),
        ("flush_i=0", "flush_i=2", "has 1 bit, too few for 2"),
        ("flush_i=0", "flush=0", "rotating has no input flush"),
        ("flush_i=0", "flush_i=x", "no number"),
    ] {
        assert_eq!(changed(old, new, "").exits(2).complains(complaint).stdout, "");
    }
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn any_goes_with_streams_and_picks() {
    let folder = Folder::new();
    for (graph, policy) in [("path:3 --handshake stream", "bypass"), ("banks:2x2", "fcfs")] {
        folder
            .run(&format!("forkless generate {graph} --policy {policy} --name a --out ."))
            .exits(0);
        let line = format!("forkless prove {graph} --policy any --verilog a.v --json");
        let outcome = assert_all_proved(folder.run(&line));
        assert!(!names(&outcome).contains(&"order_of_arrival".into()));
    }
}

#[test]
fn any_is_only_for_anothers_file() {
    let folder = Folder::new();
    folder.run("forkless generate ring:3 --design arbiter --out .").exits(0);
    for (line, complaint) in [
        ("prove ring:3", "--policy any needs a graph and --verilog"),
        ("prove ring_3.v", "--policy any needs a graph and --verilog"),
        ("prove ring:3 --design hub --verilog ring_3.v", "applies only to --design arbiter"),
        ("generate ring:3", "invalid value 'any'"),
        ("simulate ring:3", "invalid value 'any'"),
    ] {
        folder.run(&format!("forkless {line} --policy any")).exits(2).complains(complaint);
    }
    folder.run("forkless prove ring:3 --port req=a").exits(2).complains("--verilog");
}
