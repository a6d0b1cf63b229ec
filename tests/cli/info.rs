//! `forkless info`.

use serde_json::json;

use crate::support::Folder;

/// Names that mean something in DOT, in a label or to a terminal.
const AWKWARD: [&str; 16] = [
    "node",
    "a -> b",
    "say \"hi\"",
    "ends in \\",
    "two \\\\",
    "\\\"",
    "<\\",
    "joined\\\nline",
    "two\n#lines",
    "\\N",
    "<b>&amp;</b>",
    "%1",
    "a:n",
    "*/ // x",
    "\u{1b}[2J",
    "Кэш 1",
];

/// A folder with a path through the awkward names in `graph.json`.
fn awkward_folder() -> Folder {
    let folder = Folder::new();
    folder.write_path_graph("graph.json", &AWKWARD);
    folder
}

#[test]
fn text_gives_the_size_the_cost_the_shares_the_waits_and_the_bit_order() {
    let run = Folder::new().run("forkless info ring:5 --design arbiter --hold 2").exits(0);
    let run = run.says("5 clients, 5 conflicts, max degree 2, connected");
    let run = run.says("10 flip-flops, in about");
    let run = run.says("1/5 with --order index, 2/5 with --order tuned");
    run.says("at most 13 cycles (exact)").says("  0     1    13  2, 5\n");
}

#[test]
fn json_has_the_same_facts() {
    let run = Folder::new().run("forkless info path:3 --design arbiter --hold 2 --json").exits(0);
    let info = run.json();
    assert_eq!([&info["nodes"], &info["edges"], &info["max_degree"]], [3, 2, 2]);
    assert_eq!(info["flip_flops"], 5);
    assert_eq!(info["names"], json!(["1", "2", "3"]));
    assert_eq!(info["shares"]["tuned"], json!({"fraction": "1/2", "value": 0.5, "exact": true}));
    assert_eq!(info["wait_bounds"], json!({"exact": true, "cycles": [7, 4, 7]}));
}

#[test]
fn a_wait_bound_says_what_it_rests_on_and_whether_it_is_exact() {
    let info = |line: &str| Folder::new().run(&format!("forkless info {line}")).exits(0);
    info("ring:5").says("no bound without --hold or --preempt");
    assert!(info("ring:5 --json").json()["wait_bounds"].is_null());
    info("ring:5 --hold 9 --preempt 2").says("(exact), however long the clients would work");
    info("ring:5 --design arbiter --hold 2 --preempt 2").says("the clients would work\n");
    info("ring:5 --design arbiter --hold 2 --preempt 3").says("if no client works over 2 turns");
    info("ring:5 --design arbiter --policy bypass --hold 2").says("perhaps not reached");
}

#[test]
fn the_readers_notes_are_shown() {
    let folder = Folder::new();
    folder.write("bus.txt", "cpu dma\ndma cpu\nuart\n");
    let info = folder.run("forkless info bus.txt --json").exits(0).json();
    assert_eq!(info["format"], "edges");
    let run = folder.run("forkless info bus.txt").exits(0).says("bus.txt, read as edges");
    run.says("in 2 unconnected parts").says(info["notes"][0].as_str().unwrap());
}

#[test]
fn a_big_graph_fits_a_screen_unless_all_is_asked_for() {
    let folder = Folder::new();
    let short = folder.run("forkless info star:5000").exits(0).says("and 4991 more");
    let short = short.says("Bits 6 to 4993 are left out");
    assert!(short.stdout.lines().count() < 30 && short.stdout.lines().all(|line| line.len() < 100));
    let all = folder.run("forkless info star:5000 --all").exits(0).says(", 4999, 5000\n");
    assert!(all.stdout.lines().count() > 5000);
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let run = awkward_folder().run("forkless info graph.json").exits(0).says("two\\n#lines");
    assert!(!run.stdout.contains('\u{1b}'));
}

#[test]
fn arrows_follow_the_initial_priority() {
    let arrows = |order: &str| {
        let run =
            Folder::new().run(&format!("forkless info path:3 --dot --order {order}")).exits(0);
        let arrows = run.stdout.lines().filter(|line| line.contains("->"));
        arrows.collect::<String>().replace([' ', '"'], "")
    };
    assert_eq!(arrows("index"), "2->1;3->2;");
    assert_eq!(arrows("tuned"), "2->1;2->3;");
    Folder::new().run("forkless info path:3 --dot --json").exits(2);
}

#[test]
fn a_drawing_reads_back_as_the_same_graph_in_the_same_bit_order() {
    let folder = awkward_folder();
    folder.write("lone.txt", "z y\nlone\nb z\n");
    for graph in ["graph.json", "lone.txt", "grid:4x3", "ring:1"] {
        let info = |line: &str| folder.run(&format!("forkless info {line} --order tuned")).exits(0);
        let drawing = info(&format!("{graph} --dot")).stdout;
        folder.write("drawing.dot", &drawing);
        assert_eq!(info("drawing.dot --dot").stdout, drawing);
        let names = |graph: &str| info(&format!("{graph} --json")).json()["names"].take();
        assert_eq!(names("drawing.dot"), names(graph));
    }
}

#[test]
fn a_name_that_dot_cannot_carry_draws_a_warning() {
    let folder = Folder::new();
    folder.write("graph.json", r#"{"nodes": [{"id": "a\rb"}], "links": []}"#);
    folder.run("forkless info graph.json --dot").exits(0).complains("will not read back");
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_draws_every_name_as_text() {
    let folder = awkward_folder();
    folder.write("drawing.dot", folder.run("forkless info graph.json --dot").exits(0).stdout);
    let run = folder.run("dot -Tsvg drawing.dot").exits(0);
    assert_eq!(run.stderr, "");
    assert_eq!(run.stdout.matches("class=\"edge\"").count(), AWKWARD.len() - 1);
    let drawn = |line: &str| {
        let text = roxmltree::Document::parse(line).unwrap();
        text.root_element().text().unwrap().to_owned()
    };
    let mut labels: Vec<_> =
        run.stdout.lines().filter(|l| l.starts_with("<text")).map(drawn).collect();
    let mut names = AWKWARD.map(|name| name.replace('\n', "\\n").replace('\u{1b}', "\\u{1b}"));
    labels.sort();
    names.sort();
    assert_eq!(labels, names);
}
