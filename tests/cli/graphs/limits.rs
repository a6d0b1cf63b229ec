//! Inputs at and past the limits, and small ones that expand.

use forkless::Graph;

use crate::support::Folder;

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[track_caller]
fn refuses(text: &str, limit: &str) {
    let folder = Folder::new();
    folder.write("g", text);
    let outcome = folder.run("forkless generate g").exits(2).complains(limit);
    assert!(outcome.stderr.len() < 1000, "{}", outcome.stderr.len());
    assert_eq!(folder.list("."), ["g"]);
}

#[test]
fn the_limit_on_nodes_is_exact_in_every_format() {
    type Node = fn(usize) -> String;
    let formats: [(&str, Node, &str); 5] = [
        ("", |j| format!("n{j}\n"), ""),
        ("graph {", |j| format!("n{j};"), "}"),
        (
            "{\"edges\": [], \"nodes\": [0",
            |j| if j > 0 { format!(",{j}") } else { "".into() },
            "]}",
        ),
        ("<graphml><graph>", |j| format!("<node id='{j}'/>"), "</graph></graphml>"),
        ("[clients]\n", |j| format!("n{j} = []\n"), ""),
    ];
    for (start, node, end) in formats {
        let text = |count| format!("{start}{}{end}", repeated(count, node));
        assert_eq!(Graph::parse(&text(100_000), None).unwrap().node_count(), 100_000);
        refuses(&text(100_001), "100,000 nodes");
    }
    assert_eq!(Graph::parse("p edge 100000 0", None).unwrap().node_count(), 100_000);
    refuses("p edge 100001 0", "100,000 nodes");
    refuses(&"0 ".repeat(200_000), "100,000 nodes");
}

#[test]
fn the_limit_on_edges_is_exact_and_counts_no_repeat() {
    let side = |prefix: &str| repeated(1000, |j| format!("{prefix}{j} "));
    let text = |more: &str| format!("graph {{ {{{}}} -- {{{}}} {more} }}", side("a"), side("b"));
    assert_eq!(Graph::parse(&text("b0 -- a0"), None).unwrap().edges().len(), 1_000_000);
    refuses(&text("a0 -- a1"), "1,000,000 edges");
}

#[test]
fn small_inputs_that_expand_are_refused() {
    let side = |prefix: &str, count| repeated(count, |j| format!("{prefix}{j} "));
    refuses(
        &format!("graph {{ {{{}}} -- {{{}}} }}", side("a", 40_000), side("b", 40_000)),
        "1,000,000 edges",
    );
    let again = "subgraph s {} -- subgraph s {} ".repeat(10_000);
    refuses(
        &format!("graph {{ subgraph s {{{}}} {again} }}", side("a", 300)),
        "expand past the limit",
    );
    refuses(
        &format!("[clients]\n{}", repeated(20_000, |j| format!("c{j} = ['bus']\n"))),
        "1,000,000 edges",
    );
    refuses("p edge 4000000000 4000000000", "100,000 nodes");
    refuses(
        "<!DOCTYPE x [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><graphml>&b;</graphml>",
        "entities",
    );
    for (start, open) in
        [("graph ", "{"), ("{\"a\":", "["), ("<graphml><data>", "<a>"), ("conflicts=", "[")]
    {
        refuses(&format!("{start}{}", open.repeat(100_000)), "64 deep");
    }
}

#[test]
fn many_readers_of_one_resource_are_no_conflict() {
    let text = format!("[clients]\n{}", repeated(50_000, |j| format!("c{j}.reads = ['rom']\n")));
    assert_eq!(Graph::parse(&(text + "w = ['rom']"), None).unwrap().edges().len(), 50_000);
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("g")).unwrap().set_len((64 << 20) + 1).unwrap();
    folder.run("forkless info g").exits(2).complains("limit of 64 MiB");
}
