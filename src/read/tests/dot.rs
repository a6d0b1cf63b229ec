//! The DOT language.

use super::*;

#[test]
fn syntax_that_adds_no_node_is_skipped() {
    all_read(
        PATH,
        &[
            "graph { a -- b -- c }",
            "STRICT DiGraph \"g\" { NODE [shape=box]; Edge [a=b; c=d][e=f] a->b b->c; }",
            "# 1 \"x\"\n/* d -- e */ graph { a -- b // -- f\n b -- c # -- g\n }",
            "graph { rankdir = LR; a:p:ne -- b:\"q\" -- c:s [label=\"] -- z\", w=-.5] }",
            "graph { a [label=<<b>x -- <i>y</i></b>>]; <a> -- b -- c }",
            "graph { \"\" + \"a\" -- \"\\\nb\" -- \"c\" /* */ + \"\" }",
            "graph {\n\tsubgraph cluster { label=\"x\"; a -- b }\n\tb -- c\n};",
        ],
    );
    each_reads(&[
        (r#"graph { "a\"b" -- "c\\" -- "d\n" -- "node" }"#, r#"a"b|c\\|d\n|node: 01 12 23"#),
        ("graph { 1.5--Кэш -1 }", "1.5|Кэш|-1: 01"),
    ]);
    each_warns(&[("graph { a -> b -> c }", PATH, "read -> as this graph's --")]);
}

#[test]
fn a_subgraph_at_an_end_stands_for_its_nodes() {
    each_reads(&[
        ("graph { a -- {b c} -- d }", "a|b|c|d: 01 02 13 23"),
        ("graph { a, b -- c, d }", "a|b|c|d: 02 03 12 13"),
        ("graph { a -- { b -- { c } } }", "a|b|c: 01 02 12"),
        ("graph { subgraph s { a } b -- subgraph s { c } }", "a|b|c: 01 12"),
        ("graph { subgraph s { a } -- b; subgraph s { c } }", "a|b|c: 01"),
        ("graph { subgraph s {} -- a -- b -- subgraph s { c } }", "a|b|c: 01 02 12"),
        ("graph { subgraph s { a } { b -- subgraph s { c } } }", "a|b|c: 12"),
        ("graph { a -- {} -- b }", "a|b:"),
    ]);
}

#[test]
fn broken_dot_is_refused() {
    each_fails(&[
        ("graph {\n  a -- ;\n}", "f:2:8: expected a node or a subgraph, not \";\""),
        ("graph { a -- b", "f:1:7: this \"{\" is never closed"),
        ("graph { a -- \"b }", "f:1:14: this string is never closed"),
        ("graph { a /* }", "comment is never closed"),
        ("graph { a [label=<<b>] }", "never closed"),
        ("graph { a } graph { b }", "a second graph"),
        ("graph { a } b -- c }", "expected the end of the file"),
        ("graph { dma-0 -- cpu }", "\"dma-0\" needs quotes"),
        ("graph { 2nd -- cpu }", "\"2nd\" needs quotes"),
        ("graph { node -- a }", "after the keyword \"node\""),
        ("digraph g", "expected \"{\""),
        ("graph {}", "no nodes"),
    ]);
}

#[test]
fn what_only_looks_like_an_edge_is_not_lost_in_silence() {
    each_fails(&[
        ("digraph { a <-> b }", "f:1:13: \"<->\" is no edge"),
        ("graph { a<-->b }", "\"<-->\" is no edge"),
        ("graph { a <=> b }", "\"<=>\" is no edge"),
        ("digraph { a <- b; c -> d }", "\"<-\" is no edge"),
        ("graph { a — b }", "\"—\" is no edge"),
        ("graph { c -- cluster0; subgraph cluster0 { a b } }", "not the members"),
    ]);
    each_warns(&[
        ("digraph { a→b }", "a→b:", "is one node"),
        ("graph { subgraph s { a } b -- s }", "a|b|s: 12", "not the members"),
        ("graph { subgraph cluster { a cluster } b -- cluster }", "a|cluster|b: 12", "the members"),
        ("graph { subgraph cluster { a b } b -- c [ltail=cluster] }", "a|b|c: 12", "to a cluster"),
    ]);
    all_read(PATH, &["graph { a -- b -- c [label=<->] }"]);
}

#[test]
fn nesting_stops_at_the_limit() {
    let nested = |depth| format!("graph {{ {} a {} }}", "{".repeat(depth), "}".repeat(depth));
    all_read("a:", &[nested(64)]);
    each_fails(&[(nested(65), "limit of 64 deep")]);
}
