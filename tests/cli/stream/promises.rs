//! For each promise in a stream design's header, a design that breaks it. The generated testbench
//! must fail that design, and `prove --verilog` must refute it.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{WEIGHTED, designs, generated};
use crate::prove::property;
use crate::support::{Folder, Outcome};

/// A sound design inside a module that tampers with its ports, so that no cell's text matters.
struct Mutant {
    /// The arguments of the design that it should be.
    claims: &'static str,
    /// The arguments of the design inside, if they differ.
    inside: Option<&'static str>,
    /// Declarations for `wiring` to use.
    logic: &'static str,
    /// What some inputs inside get, and some outputs give. `sound_gnt` is the `gnt` inside.
    wiring: &'static [(&'static str, &'static str)],
    breaks: &'static [&'static str],
}

const SOUND: Mutant =
    Mutant { claims: "banks:3x2 --hold 2", inside: None, logic: "", wiring: &[], breaks: &[] };

/// Keeps a grant to the end of its job, but otherwise bit 0 goes first, and then bit 1.
const FIXED_PRIORITY: &str = "reg [2:0] held;
    wire [2:0] first = |(held & req) ? held & req : req & -req;
    always @(posedge clk) held <= rst ? 3'd0 : first & ~done;";

const MUTANTS: [Mutant; 19] = [
    Mutant { wiring: &[("pick", "pick ^ 3'd1")], breaks: &["exclusion", "owner"], ..SOUND },
    Mutant {
        claims: "ring:4 --handshake stream",
        inside: Some("path:4 --handshake stream"),
        breaks: &["exclusion"],
        ..SOUND
    },
    Mutant {
        // It forgets that the reader of a bank is a rival of whoever picks it.
        claims: "mixed.toml",
        wiring: &[("req", "req & 4'b1011"), ("gnt", "sound_gnt | req & 4'b0100")],
        breaks: &["exclusion"],
        ..SOUND
    },
    Mutant {
        logic: "reg was_reset = 0; always @(posedge clk) if (rst) was_reset <= 1;",
        wiring: &[("rst", "rst && !was_reset")],
        breaks: &["reset"],
        ..SOUND
    },
    Mutant {
        claims: "banks:3x2 --reset async-high",
        inside: Some("banks:3x2"),
        breaks: &["reset"],
        ..SOUND
    },
    Mutant {
        wiring: &[("gnt", "sound_gnt | {2'd0, req == 0}")],
        breaks: &["no_unasked_grant"],
        ..SOUND
    },
    Mutant {
        wiring: &[("gnt", "sound_gnt | {3{rst}}")],
        breaks: &["exclusion", "no_unasked_grant"],
        ..SOUND
    },
    Mutant { wiring: &[("done", "3'b111")], breaks: &["grant_stays"], ..SOUND },
    Mutant {
        // It lets a client wait for one that wants another bank.
        wiring: &[("pick", "3'd0")],
        breaks: &["no_delay", "handover"],
        ..SOUND
    },
    Mutant { wiring: &[("owner", "sound_owner & 6'b011111")], breaks: &["owner"], ..SOUND },
    Mutant {
        claims: "clique:3 --handshake stream --hold 2",
        logic: FIXED_PRIORITY,
        wiring: &[("gnt", "first")],
        breaks: &["order_of_arrival", "handover", "starvation_freedom", "max_wait"],
        ..SOUND
    },
    Mutant {
        claims: "clique:3 --handshake stream --policy bypass",
        logic: FIXED_PRIORITY,
        wiring: &[("gnt", "first")],
        breaks: &["starvation_freedom"],
        ..SOUND
    },
    Mutant {
        claims: "clique:3 --handshake stream --policy round-robin --hold 2",
        logic: FIXED_PRIORITY,
        wiring: &[("gnt", "first")],
        breaks: &["served_once", "starvation_freedom", "max_wait"],
        ..SOUND
    },
    Mutant {
        claims: "clique:3 --handshake stream --policy round-robin",
        logic: "reg ended; always @(posedge clk) ended <= !rst && |(gnt & done);",
        wiring: &[("req", "ended && &req ? 3'd0 : req")],
        breaks: &["no_idle_cycle"],
        ..SOUND
    },
    Mutant {
        // A client whose req stays high keeps its place.
        wiring: &[("done", "3'd0")],
        breaks: &["order_of_arrival", "starvation_freedom", "max_wait"],
        ..SOUND
    },
    Mutant {
        claims: "multicast:3x2 --preempt 2",
        inside: Some("multicast:3x2 --preempt 3"),
        breaks: &["order_of_arrival", "max_wait"],
        ..SOUND
    },
    Mutant {
        claims: "clique:3 --handshake stream --policy bypass --preempt 2",
        inside: Some("clique:3 --handshake stream --policy bypass"),
        breaks: &["starvation_freedom", "max_wait"],
        ..SOUND
    },
    Mutant {
        claims: "weighted.toml",
        inside: Some("clique:3 --handshake stream"),
        breaks: &["grant_stays"],
        ..SOUND
    },
    Mutant {
        claims: "weighted.toml --hold 1",
        inside: Some("heavier.toml"),
        breaks: &["order_of_arrival", "max_wait"],
        ..SOUND
    },
];

impl Mutant {
    /// A folder with the files of the design `x` that it claims to be, and itself as `mutant.v`.
    fn folder(&self) -> Folder {
        let folder = generated(self.claims);
        folder.write("heavier.toml", WEIGHTED.replace("weight = 3", "weight = 4"));
        let inside = self.inside.unwrap_or(self.claims);
        folder.run(&format!("forkless generate {inside} --name sound --out .")).exits(0);

        let manifest: Value = folder.read("x.json").parse().unwrap();
        let (mut ports, mut wires, mut pins, mut outputs) = (vec![], vec![], vec![], vec![]);
        for port in manifest["ports"].as_array().unwrap() {
            let [name, direction] = ["name", "direction"].map(|key| port[key].as_str().unwrap());
            let range = format!("[{}-1:0]", port["width"]);
            let tampered = self.wiring.iter().find(|(port, _)| *port == name).map(|it| it.1);
            ports.push(format!("{direction} {range} {name}"));
            if direction == "input" {
                pins.push(format!(".{name}({})", tampered.unwrap_or(name)));
            } else {
                let sound = format!("sound_{name}");
                wires.push(format!("wire {range} {sound};"));
                pins.push(format!(".{name}({sound})"));
                outputs.push(format!("assign {name} = {};", tampered.unwrap_or(&sound)));
            }
        }
        let module = format!(
            "module x ({});\n{}\n{}\nsound inside_x ({});\n{}\nendmodule\n",
            ports.join(", "),
            wires.join("\n"),
            self.logic,
            pins.join(", "),
            outputs.join("\n"),
        );
        folder.write("mutant.v", folder.read("sound.v") + &module);
        folder
    }
}

fn testbench(folder: &Folder, design: &str) -> Outcome {
    folder
        .run(&format!("iverilog -g2005 -P x_tb.RANDOM_CYCLES=400 -o tb {design} x_tb.v"))
        .exits(0);
    folder.run("vvp -n tb")
}

/// `prove --verilog`, with the longest wait that `info` promises, if it promises one.
fn prove(folder: &Folder, design: &str) -> Outcome {
    let info = folder.run(&format!("forkless info {design} --json")).json();
    let bounds = info["wait_bounds"]["cycles"].as_array().into_iter().flatten();
    let longest = bounds.map(Value::as_u64).collect::<Option<BTreeSet<_>>>();
    let wait = longest.and_then(|mut it| it.pop_last()).map(|it| format!("--max-wait {it}"));
    let flags = format!("--verilog mutant.v --name x --json {}", wait.unwrap_or_default());
    folder.run(&format!("forkless prove {design} {flags}"))
}

#[test]
fn every_promise_in_a_header_has_a_mutant() {
    for design in designs() {
        let verilog = generated(&design).read("x.v");
        let promises = verilog.lines().filter_map(|it| it.strip_prefix("//   - ")?.split_once(':'));
        let promises: Vec<_> = promises.map(|(name, _)| name).collect();
        assert!(promises.len() > 5, "{promises:?}");
        for promise in promises {
            assert!(MUTANTS.iter().any(|it| it.breaks.contains(&promise)), "{promise}");
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_testbench_passes_every_design() {
    for design in designs() {
        testbench(&generated(&design), "x.v").exits(0).says("PASS");
    }
    testbench(&SOUND.folder(), "mutant.v").exits(0).says("PASS");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_testbench_fails_every_mutant() {
    for mutant in MUTANTS {
        let outcome = testbench(&mutant.folder(), "mutant.v");
        let names = |promise: &&str| outcome.stdout.contains(&format!("{promise} is broken"));
        let is_caught = outcome.code == Some(1) && mutant.breaks.iter().all(names);
        assert!(is_caught, "{}, {:?}: {}", mutant.claims, mutant.breaks, outcome.stdout);
    }
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn prove_refutes_every_mutant() {
    prove(&SOUND.folder(), SOUND.claims).exits(0);
    for mutant in MUTANTS {
        let outcome = prove(&mutant.folder(), mutant.claims).exits(1);
        for promise in mutant.breaks {
            let status = &property(&outcome, promise)["status"];
            assert_eq!(status, "refuted", "{promise} of {}, {:?}", mutant.claims, mutant.breaks);
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_testbench_fails_a_design_that_heeds_what_it_should_ignore() {
    let heeds_done = "reg [2:0] seen; always @(posedge clk) seen <= rst ? 3'd0 : done & ~done;";
    for (logic, wiring, fault) in [
        (heeds_done, &[("gnt", "sound_gnt | seen")], "known_outputs"),
        ("", &[("owner", "sound_owner | {2{pick & ~pick}}")], "known_outputs"),
        ("", &[("gnt", "sound_gnt & ~{2'd0, done[0] === 1'b1}")], "independent_of_done"),
    ] {
        let folder = Mutant { logic, wiring, ..SOUND }.folder();
        testbench(&folder, "mutant.v").exits(1).says(&format!("{fault} is broken"));
    }
}

/// Its ties may go either way, so this one breaks no promise until a client closes the loop.
#[test]
#[ignore = "needs yosys"]
fn prove_refuses_a_design_whose_ties_are_settled_by_done() {
    let folder = Folder::new();
    let design = "module x (input clk, rst, input [1:0] req, done, output [1:0] gnt);
          reg [1:0] old;
          reg last;
          wire second = old == 0 ? done[0] : old == 3 ? last : old[1];
          assign gnt = req == 3 ? {second, !second} : req;
          always @(posedge clk) {old, last} <= rst ? 0 : {req & ~(gnt & done), gnt[1]};
        endmodule";
    folder.write("mutant.v", design);
    let check = || prove(&folder, "clique:2 --handshake stream");
    check().exits(2).complains("depends on done in the same cycle");
    folder.edit("mutant.v", "done[0]", "1'b0");
    check().exits(0);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_testbench_finds_a_wait_of_one_cycle_over_the_bound() {
    for (design, bound) in [("banks:3x2 --hold 2", 4), ("multicast:3x2 --preempt 3", 6)] {
        let folder = generated(design);
        let [stated, lower] = [bound, bound - 1].map(|cycles| format!("max_wait[i] = {cycles};"));
        folder.edit("x_tb.v", &stated, &lower);
        let outcome = testbench(&folder, "x.v").exits(1).says("max_wait is broken");
        assert_eq!(outcome.stdout.matches("is broken in").count(), 1, "{}", outcome.stdout);
    }
}
