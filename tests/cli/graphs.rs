//! Reading graphs, as every command does. The forms of each format are unit tests of the readers.

mod graphviz;
mod limits;

use serde_json::{Value, json};

use crate::support::{Folder, Outcome, project};

fn figures(info: &Value) -> Value {
    json!([info["nodes"], info["edges"], info["max_degree"]])
}

fn info(path: &std::path::Path) -> Outcome {
    Outcome::of(Folder::new().command("forkless info --json").arg(path)).exits(0)
}

#[test]
fn the_examples_read_without_a_warning() {
    for (name, expected) in [
        ("soc.toml", [6, 5, 4]),
        ("banks.edges", [5, 6, 4]),
        ("crossbar.dot", [6, 9, 3]),
        ("junction.csv", [8, 20, 5]),
    ] {
        let outcome = info(&project("examples/graphs").join(name));
        assert_eq!((figures(&outcome.json()), &*outcome.stderr), (json!(expected), ""), "{name}");
    }
}

/// The corpus is optional: a folder of public files, with their figures in `EXPECTED.tsv`.
#[test]
fn public_files_give_their_listed_figures() {
    let Some(folder) = std::env::var_os("FORKLESS_CORPUS").map(std::path::PathBuf::from) else {
        return eprintln!("skipped: FORKLESS_CORPUS is not set");
    };
    let list = std::fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap();
    assert!(list.lines().count() > 1);
    for line in list.lines().skip(1) {
        let cells: Vec<&str> = line.split('\t').collect();
        let expected: Vec<u64> = cells[1..4].iter().map(|cell| cell.parse().unwrap()).collect();
        let path = folder.join(cells[0]);
        assert_eq!(figures(&info(&path).json()), json!(expected), "{line}");

        let mut piped = Folder::new().command("forkless info - --json");
        piped.current_dir(&folder).stdin(std::fs::File::open(path).unwrap());
        assert_eq!(figures(&Outcome::of(&mut piped).exits(0).json()), json!(expected), "{line}");
    }
}

#[test]
fn standard_input_is_read_and_named_in_errors() {
    let folder = Folder::new();
    let piped = |text: &str, line: &str| {
        folder.write("input", text);
        Outcome::of(folder.command(line).stdin(std::fs::File::open(folder.path("input")).unwrap()))
    };
    let outcome = piped("graph { b -- a }", "forkless info - --json").exits(0);
    assert_eq!(outcome.json()["names"], json!(["b", "a"]));
    let outcome = piped("graph {\n  a -- ;\n}", "forkless info -").exits(2);
    assert_eq!(
        outcome.stderr,
        "error: <stdin>:2:8: expected a node or a subgraph, not \";\"\n  \
         2 |   a -- ;\n    |        ^\n"
    );
    piped("", "forkless info -").exits(2).complains("empty");
}

#[test]
fn the_format_option_and_the_extension_settle_a_doubt() {
    let folder = Folder::new();
    for name in ["g", "G.ADJLIST"] {
        folder.write(name, "a b c\nb d\n");
    }
    folder
        .run("forkless info g")
        .exits(2)
        .complains("--format edges")
        .complains("--format adjlist");
    assert_eq!(folder.run("forkless info g --format edges --json").json()["edges"], 2);
    assert_eq!(folder.run("forkless info g --format adjlist --json").json()["edges"], 3);
    assert_eq!(folder.run("forkless info G.ADJLIST --json").json()["edges"], 3);
    folder.run("forkless info ring:5 --format dot").exits(2).complains("is a family");
}

#[test]
fn a_warning_names_the_flag_that_settles_it_and_is_an_error_when_strict() {
    let folder = Folder::new();
    folder.write("uses.txt", "cpu: sram0 rom\ndma: sram0 sram1\nvideo: sram1\n");
    folder.write("times.csv", "from/to;02;05;08\n02;X;3;-1\n05;0;X;4\n08;-1;2;X\n");
    folder.write("zero.csv", "from/to,02,05,08\n02,,0,\n05,0,,4\n08,,2,\n");
    for (file, hint, flags) in [
        ("uses.txt", "--format uses", "--format uses"),
        ("times.csv", "--free", "--free=-1"),
        ("times.csv", "--free", "--free -1 --free="),
        ("zero.csv", "--free", "--free="),
    ] {
        let info = folder.run(&format!("forkless info {file} --json")).exits(0).complains(hint);
        assert!(info.json()["warnings"].to_string().contains(hint), "{file}");
        folder.run(&format!("forkless generate {file} --strict")).exits(2).complains(hint);

        let info = folder.run(&format!("forkless info {file} {flags} --strict --json"));
        let info = info.exits(0).json();
        assert_eq!((figures(&info), &info["warnings"]), (json!([3, 2, 2]), &json!([])), "{flags}");
    }
    assert_eq!(folder.list(".").len(), 3);

    folder.run("forkless generate times.csv --free=-1 --out .").exits(0);
    assert!(folder.read("times.v").contains("--free=-1"));
    folder.run("forkless info ring:5 --free 0").exits(2).complains("is a family");
}

#[test]
fn info_says_what_was_detected_merged_and_dropped() {
    let folder = Folder::new();
    folder.write("g.csv", "To;From\na;b\nb;a\nb;b\n");
    let outcome = folder.run("forkless info g.csv").exits(0).complains("warning: g.csv:4: dropped");
    outcome
        .says("semicolons")
        .says("line 1 is a header")
        .says("merged 1 duplicate")
        .says("1 self loop");
}

#[test]
fn a_mistyped_family_or_file_gets_a_hint() {
    let folder = Folder::new();
    folder.write("graphs/banks.edges", "a b");
    folder.write("bus:2", "a b");
    for (argument, hint) in [
        ("rign:5", "did you mean \"ring:5\"?"),
        ("Grid:2x3", "did you mean \"grid:2x3\"?"),
        ("ring5", "did you mean \"ring:5\"?"),
        ("mesh:4x4", "did you mean \"grid:4x4\"?"),
        ("XBar:4x4", "did you mean \"crossbar:4x4\"?"),
        ("cycle:5", "did you mean \"ring:5\"?"),
        ("chain:5", "did you mean \"path:5\"?"),
        ("complete:5", "did you mean \"clique:5\"?"),
        ("ring", "as in ring:5"),
        ("ring:2.5", "a whole number"),
        ("torus:4", "the families are ring:N"),
        ("graphs/bank.edges", "no such file; did you mean \"banks.edges\"?"),
        ("graphs/banks", "did you mean \"banks.edges\"?"),
        ("ring5.dot", "cannot read ring5.dot: no such file"),
        ("graphs", "it is a folder"),
    ] {
        folder.run(&format!("forkless info {argument}")).exits(2).complains(hint);
    }
    folder.run("forkless info bus:2").exits(0).says("2 nodes");
}

#[test]
fn what_forkless_writes_reads_back_as_the_same_graph() {
    let names = ["z", "a */ b", "`x\\", "q\\\"", "two\nlines", "=1+1", "<b>", "node", "Кэш", "7"];
    let edges: Vec<_> = names.windows(2).skip(1).collect();
    let folder = Folder::new();
    folder.write("odd.json", json!({"nodes": names, "edges": edges}).to_string());
    for graph in ["odd.json", "grid:3x4"] {
        let drawing =
            |source: &str| folder.run(&format!("forkless info {source} --dot")).exits(0).stdout;
        let original = drawing(graph);
        folder.write("again.dot", &original);
        assert_eq!(drawing("again.dot"), original);
        folder.run(&format!("forkless generate {graph} --name again --out .")).exits(0);
        assert_eq!(drawing("again.json"), original);
    }
}
