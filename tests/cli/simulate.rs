//! `forkless simulate`, as a user runs it.

use crate::support::{Folder, Outcome, VARIANTS};

const AWKWARD_NAMES: [&str; 8] =
    ["=1+1", "a b", "a_b", "$end", "x\n#5", "say \"hi\", ok", "кэш", "\u{1b}[2J"];

/// A path through [`AWKWARD_NAMES`], as `odd.json`.
fn with_awkward_names() -> Folder {
    let folder = Folder::new();
    folder.write_path_graph("odd.json", &AWKWARD_NAMES);
    folder
}

pub fn column(folder: &Folder, file: &str, index: usize) -> Vec<String> {
    let mut reader = csv::Reader::from_path(folder.path(file)).unwrap();
    reader.records().map(|row| row.unwrap()[index].to_owned()).collect()
}

/// The value of the signal at `path` in the middle of each cycle.
pub fn samples(folder: &Folder, file: &str, path: &[&str]) -> Vec<String> {
    let text = folder.read(file);
    let mut parser = vcd::Parser::new(text.as_bytes());
    let code = parser.parse_header().unwrap().find_var(path).unwrap().code;
    let (mut value, mut samples) = (String::from("x"), Vec::new());
    for command in parser {
        match command.unwrap() {
            vcd::Command::ChangeScalar(changed, new) if changed == code => value = new.to_string(),
            vcd::Command::ChangeVector(changed, new) if changed == code => value = new.to_string(),
            vcd::Command::Timestamp(time) if time % 10 == 5 => samples.push(value.clone()),
            _ => {}
        }
    }
    samples
}

#[test]
fn one_diner_follows_the_papers_table() {
    let folder = Folder::new();
    folder.write("in.txt", "# the one diner\n-\n1\n-\n0 # stay\n-\n0\n\n-\n0\n-\n1\n-");
    for design in ["local", "hub"] {
        let line =
            format!("forkless simulate ring:1 --design {design} --stimulus in.txt --trace t");
        let outcome = folder.run(&line).exits(0).says("1      ..--######.");
        assert_eq!(outcome.stderr, "");
        assert!(folder.read("t").starts_with("cycle,node,input,activity,command\n0,1,-,t,pass\n"));
        assert_eq!(column(&folder, "t", 2).concat(), "-1-0-0-0-1-");
        assert_eq!(column(&folder, "t", 3).concat(), "tthheeeeeet");
        assert_eq!(column(&folder, "t", 4)[2..6], ["pass", "switch", "switch", "pass"]);
    }
}

#[test]
fn the_arbiters_trace_and_statistics_are_exact() {
    let folder = Folder::new();
    let utf16 = "\u{feff}10\r\n11\r\n11\r\n01\r\n11\r\n11\r\n11\r\n11".encode_utf16();
    folder.write("in.txt", utf16.flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let line = "forkless simulate path:2 --design arbiter --stimulus in.txt --trace t --json";
    let json = folder.run(line).exits(0).json();
    assert!(folder.read("t").starts_with("cycle,node,req,gnt\n0,1,1,0\n0,2,0,0\n1,1,1,1\n"));
    assert_eq!(column(&folder, "t", 3).concat(), "0010101001010101");
    assert_eq!([&json["cycles"], &json["runs"], &json["violations"]], [8, 1, 0]);
    assert_eq!(json["mean_concurrency"], 0.75);
    // The first node's second wait is still open at the end.
    let figures = |node: usize| {
        ["meals", "max_wait", "mean_wait"].map(|key| json["nodes"][node][key].as_f64().unwrap())
    };
    assert_eq!([figures(0), figures(1)], [[1.0, 4.0, 2.5], [1.0, 3.0, 3.0]]);
}

#[test]
fn a_stimulus_that_breaks_the_rules_draws_warnings() {
    let folder = Folder::new();
    folder.write("in.txt", "1\n1\n1\n0\n-\n0\n-\n0\n");
    let outcome =
        folder.run("forkless simulate ring:1 --stimulus in.txt --hold 1 --trace t --json");
    let outcome = outcome.exits(0).complains("dropped 2 choices").complains("in cycle 7");
    assert!(outcome.json()["nodes"][0]["wait_bound"].is_null());
    assert_eq!(column(&folder, "t", 2).concat(), "-1-0-0-0");
}

#[test]
fn a_large_graph_gets_its_worst_clients_within_a_screen_unless_all_are_asked_for() {
    let folder = Folder::new();
    let names: Vec<_> = (0..17).map(|j| format!("{}{j}", "soc.cluster.".repeat(9))).collect();
    folder.write_path_graph("long.json", &names.iter().map(String::as_str).collect::<Vec<_>>());
    for (graph, count) in [("grid:20x20", 400), ("long.json", 17)] {
        let line = format!("forkless simulate {graph} --design arbiter --hold 9 --cycles 300");
        let run = |flags: &str| folder.run(&format!("{line} {flags}")).exits(0);
        let mut clients = run("--json").json()["nodes"].as_array().unwrap().clone();
        let grants: u64 = clients.iter().map(|client| client["meals"].as_u64().unwrap()).sum();
        let short = run("").says(&format!("10 of {count} clients"));
        let short = short.says(&format!("grants: {grants} in all")).stdout;
        assert!(short.lines().count() <= 24, "{short}");

        clients.sort_by_key(|client| std::cmp::Reverse(client["max_wait"].as_u64()));
        for (row, client) in short.lines().skip(2).zip(&clients[..10]) {
            let cells: Vec<_> = row.split_whitespace().collect();
            let end_of_name = cells[0].rsplit("...").next().unwrap();
            assert!(client["name"].as_str().unwrap().ends_with(end_of_name) && row.len() <= 80);
            assert_eq!(cells[4], client["max_wait"].to_string(), "{short}");
        }
        let all = run("--all").stdout;
        let listed: Vec<_> = all.lines().filter_map(|row| row.split_whitespace().next()).collect();
        assert!(clients.iter().all(|client| listed.contains(&client["name"].as_str().unwrap())));
    }
    folder.run("forkless simulate ring:20 --ask 0").exits(0).says("20 nodes had none");
}

#[test]
fn a_revoked_eater_shows_in_the_trace() {
    let folder = Folder::new();
    folder.run("forkless simulate path:2 --preempt 2 --release 0 --trace t").exits(0);
    assert!(folder.read("t").contains(",e,revoke\n"));
}

#[test]
fn the_seed_alone_decides_the_result() {
    let folder = Folder::new();
    for variant in VARIANTS {
        let run = |flags: &str| {
            let common = "forkless simulate ring:5 --hold 3 --ask 0.3 --cycles 200 --json";
            folder.run(&format!("{common} {variant} {flags}")).exits(0).json()
        };
        let many = run("--runs 1100 --threads 1");
        assert_eq!(many, run("--runs 1100 --threads 3"));
        assert_ne!(many["nodes"], run("--runs 1100 --seed 1")["nodes"]);
        let node = &many["nodes"][0];
        let replay = run(&format!("--run {} --vcd w.vcd", node["max_wait_run"]));
        assert_eq!(replay["nodes"][0]["max_wait"], node["max_wait"]);
        assert!(node["max_wait"].as_u64().unwrap() <= node["wait_bound"].as_u64().unwrap());
    }
}

#[test]
fn bad_input_is_refused_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("short.txt", "101\n10\n");
    folder.write("letter.txt", "1x1\n");
    folder.write("gap.txt", "-\n");
    folder.write("empty.txt", "# nothing\n");
    let before = folder.list("");
    for (flags, message) in [
        ("--stimulus short.txt", "short.txt:2:3: this has 2 bits, but needs 3: one for each node"),
        ("--stimulus letter.txt", "letter.txt:1:2: unexpected \"x\""),
        ("--stimulus gap.txt --design arbiter", "gap.txt:1:1: the arbiter reads req in every"),
        ("--stimulus empty.txt", "no cycles"),
        ("--stimulus missing.txt", "cannot read missing.txt"),
        ("--stimulus gap.txt --seed 1", "cannot be used with"),
        ("--stimulus gap.txt --vcd ./gap.txt", "--stimulus and --vcd are the same file"),
        ("--vcd ./t.csv", "--trace and --vcd are the same file"),
        ("--vcd gap.txt/w.vcd", "gap.txt is not a folder"),
        ("--vcd -", "needs a file's name"),
        ("--runs 2", "--run K"),
        ("--runs 2 --run 1", "cannot be used with"),
        ("--cycles 0", "at least 1"),
        ("--threads 0", "--threads"),
        ("--ask 1.5", "from 0 to 1"),
        ("--ask -0.1", "from 0 to 1"),
        ("--release NaN", "from 0 to 1"),
        ("--work 0..3", "at least 1 turn"),
        ("--work 5..3", "lower number"),
        ("--work 1..3 --release 0.5", "cannot be used with"),
        ("--work 1..5 --hold 4", "--hold promises at most 4"),
        ("--withdraw 0.1", "only to --design arbiter"),
    ] {
        let outcome = folder.run(&format!("forkless simulate path:3 --trace t.csv {flags}"));
        assert_eq!(outcome.exits(2).complains(message).stdout, "");
        assert_eq!(folder.list(""), before);
    }
}

#[test]
fn names_stay_text_in_every_output() {
    let folder = with_awkward_names();
    let line = "forkless simulate odd.json --design arbiter --cycles 40 --trace t --vcd w.vcd";
    assert!(!folder.run(line).exits(0).stdout.contains('\u{1b}'));
    let names = column(&folder, "t", 1);
    assert_eq!((names[0].as_str(), names.len()), ("'=1+1", 40 * 8));
    assert_eq!(names[1..8], AWKWARD_NAMES[1..]);

    assert!(folder.read("w.vcd").is_ascii());
    let gnt = column(&folder, "t", 3);
    for (node, scope) in ["_1_1", "a_b_10a3f9f2", "a_b", "_end", "x__5"].into_iter().enumerate() {
        let expected: Vec<_> = gnt.iter().skip(node).step_by(8).cloned().collect();
        assert_eq!(samples(&folder, "w.vcd", &["top", "nodes", scope, "gnt"]), expected);
    }
    assert!(folder.read("w.gtkw").contains("\n-x\\n#5\n"));
}

#[test]
fn a_view_is_replaced_only_while_it_is_untouched() {
    let folder = Folder::new();
    folder.run("forkless simulate ring:3 --vcd out/w.vcd").exits(0);
    folder.run("forkless simulate ring:4 --vcd out/w.vcd").exits(0);
    let view = folder.read("out/w.gtkw");
    assert!(view.contains("top.nodes.node_4.eating"));
    for users in [view + "top.choice[3:0]\n", "[*] GTKWave Analyzer\n".into(), String::new()] {
        folder.write("out/w.gtkw", &users);
        folder.run("forkless simulate ring:5 --vcd out/w.vcd").exits(0);
        assert_eq!(folder.read("out/w.gtkw"), users);
    }
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_quietly_and_loses_no_file() {
    let folder = Folder::new();
    for flags in ["--cycles 10000000000", "--cycles 2", "--cycles 5000 --vcd w.vcd"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let line = format!("forkless simulate ring:5 --trace /dev/stdout {flags}");
        assert_eq!(Outcome::of(folder.command(&line).stdout(writer)).exits(0).stderr, "");
    }
    assert!(folder.read("w.vcd").ends_with("#50000\n"));
}

#[test]
#[ignore = "needs gtkwave"]
fn gtkwaves_converter_reads_the_waveform_back() {
    let folder = with_awkward_names();
    folder.run("forkless simulate odd.json --preempt 2 --cycles 80 --vcd w.vcd").exits(0);
    folder.run("vcd2fst w.vcd w.fst").exits(0);
    folder.run("fst2vcd w.fst -o back.vcd").exits(0);
    let path = ["top", "nodes", "_end", "eating"];
    assert!(samples(&folder, "w.vcd", &path).contains(&"1".into()));
    assert_eq!(samples(&folder, "back.vcd", &path), samples(&folder, "w.vcd", &path));
}
