//! Edge lists and adjacency lists.

use super::*;

#[test]
fn any_separator_splits_a_line() {
    all_read(
        PATH,
        &[
            "a b\nb c",
            "  a   b \n\tb\t\tc\t\n",
            "a\tb\nb\tc",
            "a,b\nb,c",
            "a , b\nb,\tc",
            "a;b\nb;c;",
            "a b;\nb c;",
            "a,b;\nb,c;",
            "a|b\nb|c",
            "a\u{a0}b\nb c",
            "a -- b\nb -> c",
            "sep=;\na;b\nb;c",
            "\"sep=|\"\na|b\nb|c",
            "a,b\n,\n,,,\n\nb,c\n",
            ",,\n,a,b\n,b,c",
            "a\nb\nc\na,b\nb,c\nb c",
            "| from | to |\n|---|---|\n| a | b |\n| b | c |",
        ],
    );
    each_warns(&[
        ("a b\nb,c", PATH, "\"a b\" was read as an edge"),
        ("a b\nc,d\ne;f\ng\th", "a|b|c|d|e|f|g|h: 01 23 45 67", "was read as an edge"),
        ("N 1,N 2\nN 3", "N 1|N 2|N 3: 01", "\"N 3\" was read as one name"),
    ]);
}

#[test]
fn names_stay_whole() {
    each_reads(&[
        ("Bank 1,Кэш 2\n内存,Bank 1", "Bank 1|Кэш 2|内存: 01 02"),
        ("Doe, J;Roe, K", "Doe, J|Roe, K: 01"),
        ("a,1\tb;2", "a,1|b;2: 01"),
        ("\"a b\" \"c,\"\"d\"\"\"", "a b|c,\"d\": 01"),
        ("'a b' “c d”\nit's 'a b'", "a b|c d|it's: 01 02"),
        ("C# F#\nF# a#b", "C#|F#|a#b: 01 12"),
        ("Bank #1,Bank #2", "Bank #1|Bank #2: 01"),
        ("Bank #A,Bank #B", "Bank #A|Bank #B: 01"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}", "(0, 0)|(0, 1)|(1, 1): 01 12"),
        ("a|1 b|2", "a|1|b|2: 01"),
        ("=1+1 <script>\nwire `x", "=1+1|<script>|wire|`x: 01 23"),
        ("<script>,a */ b", "<script>|a */ b: 01"),
        ("graph node\nc e\np edge", "graph|node|c|e|p|edge: 01 23 45"),
        ("a,b\nlone,\nalone", "a|b|lone|alone: 01"),
        ("x y\ny z", "x|y|z: 01 12"),
    ]);
}

#[test]
fn comments_and_further_columns_are_skipped() {
    all_read(
        PATH,
        &[
            "# one, two\na b # x, y\n  % z\n// w\nb c #v",
            "a,b # x; y\nb,c\t# z",
            "a b 3\nb c 0.5",
            "a b 3\nb c",
            "a b 0,5\nb c 1,5",
            "a;b;0,5\nb;c;1,5",
            "a b {}\nb c {'weight': 2, 'color': 'red'}",
            "a,b,{'weight': 2}\nb,c,{}",
            "source,target,color\na,b,#FFC0CB\nb,c,\"x\ny\"",
            "# edges from a to c\na b\nb c",
        ],
    );
    all_read(NUMBERED_PATH, &["1 2 1\n2 3 1", "1 2 7\n2 3 9", "1 2 0.5\n2 3"]);
    each_warns(&[
        ("a b red\nb c blue", PATH, "\"red\" was ignored"),
        ("a,b,0\nb,c,1", PATH, "weight zero"),
        ("a,b #note\nb,c", PATH, "start of a comment"),
        ("1 2 5\n2 3 7\n3 1 4", "1|2|3: 01 02 12", "--format matrix"),
    ]);
}

#[test]
fn a_header_is_found_and_picks_the_columns() {
    all_read(
        PATH,
        &[
            "source,target\na,b\nb,c",
            "SOURCE TARGET\na b\nb c",
            "\"From\";\"To\"\na;b\nb;c",
            "weight,Target,id,Source\n5,b,1,a\n5,c,2,b",
            ",source,target\n0,a,b\n1,b,c",
            "Source Node,Target Node\na,b\nb,c",
            "w from to\n1 a b\n2 b c",
            "# source target\na b\nb c",
            "#,source,target\n1,a,b\n2,b,c",
            "# Columns: id from to\n7 a b\n8 b c",
            "Conflicts from a to c\n\nsource target\na b\nb c",
            "Conflicts, second draft\nsource target\na b\nb c",
            "Bank conflicts,,\n,,\nExported,today,\n,,\nsource,target,w\na,b,1\nb,c,1",
            "Bank conflicts\n\nsource target\na b\nb c",
            "source,target\na,b\n\u{feff}source,target\nb,c",
            "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"",
            "client,conflicts with\na,b\nb,c",
            "weight,from_bank,to_bank\n5,a,b\n6,b,c",
            "id,task1,task2\n1,a,b\n2,b,c",
            "one,other,cost\na,b,1\nb,c,2",
        ],
    );
    all_read(
        NUMBERED_PATH,
        &[
            "foo,bar\n1,2\n2,3",
            "u v w\n1 2 9\n2 3 9",
            "Title\n\nfoo,bar\n1,2\n2,3",
            "My long title\n\nfoo bar\n1 2\n2 3",
            "# FromNodeId\tToNodeId\n1\t2\n2\t3",
        ],
    );
    each_reads(&[
        ("a source\nsource target\ntarget b", "a|source|target|b: 01 12 23"),
        ("node1 node2\nnode3 node4", "node1|node2|node3|node4: 01 23"),
        ("cpu 1\ndma 2", "cpu|1|dma|2: 01 23"),
        ("cpu dma\ndma 1\n1 2", "cpu|dma|1|2: 01 12 23"),
    ]);
    each_warns(&[
        ("node1,node2\na,b\nb,c", PATH, "read as a header"),
        ("master,peer\na,b", "master|peer|a|b: 01 23", "if it is a header"),
        ("client_a,client_b\na,b\nb,c", PATH, "read as a header"),
        ("d e high\na b 1\nb c 2", PATH, "read as a header"),
        ("task1,task2\na,b", "task1|task2|a|b: 01 23", "if it is a header"),
        ("Report,\n,\na,b", "Report|a|b: 12", "or a title"),
        ("Bank conflicts\na b", "Bank|conflicts|a|b: 01 23", "or a title"),
        ("d,e\nsource,target\na,b\nb,c", PATH, "skipped as a title"),
        ("source target\nsource a", "source|a: 01", "skipped as a header"),
        ("4 2\n1 2\n2 3", "1|2|3|4: 01 12 13", "counts the nodes and edges"),
    ]);
}

#[test]
fn odd_names_draw_a_warning() {
    each_warns(&[
        ("a,\"b, c\"\nb,c", "a|b, c|b|c: 01 23", "reads as a list"),
        ("from,to,w\na,b,1\nTotal,,1", "a|b|Total: 01", "adds up"),
        ("a,NA", "a|NA: 01", "leave the cell empty"),
        ("a-b\nb-c", "a-b|b-c:", "no conflicts were found"),
    ]);
}

#[test]
fn a_line_that_cannot_be_read_is_refused() {
    each_fails(&[
        ("a,b\n\"b,c\nc,d", "f:2:1: this quote is never closed"),
        ("\"a,b\nc,\"d\"", "f:1:1: this quote is not closed"),
        ("\"a\"x,b", "f:1:4: text after a closing quote"),
        ("a,b\n,c", "f:2:1: the first name is missing"),
        ("a,b,1\nc,,2", "f:2:4: the second name is missing"),
        ("My conflict graph\na,b", "f:1:1: other lines are split by commas"),
        ("a,b,x;y\nb,c,z;w", "sep="),
        ("a -- b -- c", "f:1:8: a chain"),
        ("a->b\nb->c", "expected a name"),
        ("(1, 2)\n(2, 3)", "without brackets"),
        ("a 1\nb {}\nb 0", "f:2:3: expected a name"),
        ("id,u,v\n1,5,6\n2,6,7", "may only number the rows"),
        ("note,source,target\nhot, fast,a,b", "4 cells under 3 headings"),
    ]);
}

#[test]
fn rows_that_may_list_neighbours_name_both_readings() {
    for text in [
        "a b c\nb d",
        "a,b,c\nb\nc",
        "1 2 3\n2 4",
        "0 1 2 3\n1 2 3\n2 3\n3",
        "a b d\nb a c\nc b d\nd a c",
        "1 2 4\n2 1 3\n3 2 4\n4 1 3",
        "a b c\nb a c\nc a b",
        "node,neighbours\na,b,c\nb,c",
        "source target\nNode 1 Node 2",
    ] {
        each_fails(&[(text, "--format edges"), (text, "--format adjlist")]);
    }
    let as_format = |format, extension| summary(&load("a b c\nb d", format, extension).unwrap());
    assert_eq!(as_format(Some(Format::Edges), "adjlist"), "a|b|d: 01 12");
    assert_eq!(as_format(Some(Format::Adjlist), ""), "a|b|c|d: 01 02 13");
    assert_eq!(as_format(None, "adjlist"), "a|b|c|d: 01 02 13");
}

#[test]
fn colons_mark_an_adjacency_list() {
    let files = ["a: b c\nb: c\nd:", "a : b c\nb : c\nd", "a: b, c\nb: c\nd:", "a: b,c\nb: c\nd"];
    all_read("a|b|c|d: 01 02 12", &files);
    each_reads(&[("m:0 m:1", "m:0|m:1: 01"), ("m: 0,m: 1", "m: 0|m: 1: 01")]);
}
