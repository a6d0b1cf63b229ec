//! Tables that people keep by hand, whose plain reading would lose a conflict.

use super::*;

#[test]
fn a_column_that_lists_conflicts_is_read_whatever_the_others_are_called() {
    let routes = "id,source,destination,conflicts\n\
                  0,sigA,sigB,\"1,2\"\n1,sigB,sigC,\"0\"\n2,sigA,sigC,\"0\"\n3,sigD,sigE,\n";
    all_read("0|1|2|3: 01 02", &[routes]);
    all_read(
        "r0|r1|r2|r3: 01 02",
        &[
            "route,conflicts\nr0,r1 r2\nr1,r0\nr2,r0\nr3,\n",
            "route;conflicts\nr0;r1, r2\nr1;r0\nr2;r0\nr3;-",
            "route,conflicts\nr0,r1;r2\nr1,r0\nr2,r0\nr3,none",
            "route,conflicts\nr0,\"['r1', 'r2']\"\nr1,['r0']\nr2,['r0']\nr3,[]",
            "Route,From,To,Conflicting routes\nr0,A,B,r1/r2\nr1,B,C,r0\nr2,A,C,r0\nr3,D,E,",
            "Yard,,\n,,\nFahrstraße,Konflikte,Länge\nr0,r1 r2,80\nr1,r0,95\nr2,r0,60\nr3,,70",
            "route,conflict 1,conflict 2\nr0,r1,r2\nr1,r0,\nr2,r0,\nr3,,",
            "route,conflicts,opposing\nr0,r1,r2\nr1,r0,\nr2,,r0\nr3,,",
            "conflicts with\tname\nr1 r2\tr0\nr0\tr1\nr0\tr2\n\tr3",
        ],
    );
    each_warns(&[
        ("route,conflicts\na,b c\nb,a\nc,a..b", "a|b|c|a..b: 01 02 23", "has no row"),
        ("id,from,to,locks out\na,s,t,b c\nb,t,u,a\nc,s,u,a", "s|t|u: 01 02 12", "was ignored"),
    ]);
}

#[test]
fn the_words_of_a_header_may_still_be_names() {
    each_reads(&[
        ("master slave", "master|slave: 01"),
        ("job: lock,phase\nphase: lock\nlock:", "job|lock|phase: 01 02 12"),
        ("job,lock,memory\n0,5,0\n5,0,5\n0,5,0", "job|lock|memory: 01 12"),
        ("# conflicts, v2\na,b\nb,a", "a|b: 01"),
        ("client: read,task\nread: task\nwrite: task", "client|read|task|write: 01 02 12 23"),
    ]);
    each_warns(&[
        ("task,lock\nlock,job", "task|lock|job: 01 12", "if it is a header"),
        ("client;conflicts\nclient;a\na;b", "client|conflicts|a|b: 01 02 23", "if it is a header"),
        ("node,neighbour,conflict\na,b,0.5\nb,c,2", PATH, "was ignored"),
        ("master,slave,1\na,b,2", "master|slave|a|b: 01 23", "if it is a header"),
        ("master,master,resource\na,b,1\nb,c,2", PATH, "read as a header"),
        ("0,1,W\n2,1,W", "0|1|2: 01 12", "--format uses"),
        ("Bus conflicts\n\na b\nb a", "Bus|conflicts|a|b: 01 23", "or a title"),
    ]);
}

const INTERGREEN: &str = "from/to;02;05;08\n02;X;3;-1\n05;0;X;4\n08;-1;2;X\n";
const ZERO_SECONDS: &str = "from/to,02,05,08\n02,,0,\n05,0,,4\n08,,2,\n";
const TICKS: &str = ",a,b,c\na,-,✓,✗\nb,✓,-,✗\nc,✗,✗,-\n";
const COMPATIBLE: &str = "compatible,a,b,c\na,1,1,0\nb,1,1,0\nc,0,0,1\n";
const GERMAN: &str = ";a;b;c\na;;ja;nein\nb;ja;;ja\nc;nein;ja;\n";

#[test]
fn marks_that_are_not_plain_name_the_flag() {
    each_warns(&[
        (INTERGREEN, "02|05|08: 01 02 12", "--free"),
        (ZERO_SECONDS, "02|05|08: 12", "--free"),
        (COMPATIBLE, "a|b|c: 01", "--free"),
        (",a,b,c\na,-,0,-\nb,0,-,4\nc,-,2,-", "a|b|c: 12", "--free"),
        ("May run in parallel\n\n,a,b,c\na,,x,\nb,x,,\nc,,,", "a|b|c: 01", "--free"),
        (",a,b,c\na,x,x,\nb,x,x,\nc,,,x", "a|b|c: 01", "--free"),
    ]);
    each_fails(&[
        (TICKS, "\"✓\" and \"✗\" may be opposite marks; pass --free"),
        (",a,b,c\na,,✓,x\nb,✓,,x\nc,x,x,", "may be opposite marks; pass --free"),
        (GERMAN, "not \"ja\" or \"nein\"; pass --free"),
        (
            "phase,a,b,c\na,,red,green\nb,red,,red\nc,green,red,",
            "\"red\" or \"green\"; pass --free",
        ),
    ]);
}

fn with_free(text: &str, marks: &[&str]) -> String {
    let free = marks.iter().map(|&mark| mark.into()).collect();
    outcome(&GraphReader { free, ..GraphReader::default() }.parse(text))
}

#[test]
fn a_pair_is_free_only_as_the_flag_says() {
    let cases: [(&str, &[&str], &str); 11] = [
        (INTERGREEN, &["-1"], "02|05|08: 01 12"),
        (ZERO_SECONDS, &[""], "02|05|08: 01 12"),
        (TICKS, &["✓"], "a|b|c: 02 12"),
        (COMPATIBLE, &["1"], "a|b|c: 02 12"),
        (GERMAN, &["nein"], PATH),
        (GERMAN, &["NEIN"], PATH),
        (",a,b,c\na,,,ok\nb,,,\nc,,,", &["ok"], PATH),
        (",a,b,c\na,,ok,ok\nb,bad,,\nc,ok,bad,", &["ok"], PATH),
        (",a,b,c\na,,3,-\nb,0,,0\nc,-1.0,0,", &["-", "-1"], PATH),
        ("1 0 1\n0 1 0\n1 0 1", &["1"], NUMBERED_PATH),
        (",r,s\na,ja,nein\nb,ja,ja\nc,nein,ja", &["nein"], PATH),
    ];
    for (text, marks, expected) in cases {
        assert_eq!(with_free(text, marks), format!("{expected} []"), "{text}");
    }
    assert_eq!(with_free("c,b,a,ok\n0,1,1,a\n0,1,1,b\n1,0,0,c", &["1"]), "c|b|a: 01 02 []");
    assert!(with_free("c,b,a,ok\n0,1,1,p\n0,1,1,q\n1,0,0,s", &["1"]).contains("each row must"));
    assert!(with_free(&GERMAN.replace(";a;b;c", ";A;B;C"), &["nein"]).starts_with("A|B|C: 01 12"));
    assert!(with_free(GERMAN, &["no"]).contains("no pair has that mark"));
    assert!(with_free("graph { a -- b }", &["0"]).contains("--free is for a matrix"));
    assert!(with_free("source,target\na,b", &["0"]).contains("--free is for a matrix"));
}

#[test]
fn text_that_would_swallow_data_is_read_right_or_refused() {
    all_read("a|b|c|d: 01 03 12", &["a\nb 1\nc 0 1\nd 1 0 0\n", "a,,\nb,1,\nc,0,1\nd,1,0,0"]);
    all_read(PATH, &["#1 is the first\na,b # the bus\nb,c", "a,b\n#b,d\nb,c"]);
    all_read("#1|#2|lane # 1: 01 12", &["\"#1\",\"#2\"\n\"#2\",\"lane # 1\""]);
    each_fails(&[
        ("index,foes\n0,0110\n1,1001\n2,1001\n3,0110\n", "like a row of a matrix"),
        ("a 011\nb 100\nc 100", "like a row of a matrix"),
        ("source,target\n#1,#2\n#2,#3\nA,#1\n", "f:2:1: this # starts a comment"),
        ("source,target\nlane # 1,lane # 2\nlane # 3,lane # 1\n", "f:2:6: this # starts a comment"),
        ("a,#1\n#1,b", "f:2:1: this # starts a comment"),
        ("\"#1\" a\n#1 b", "f:2:1: this # starts a comment"),
        ("track # A;track # B", "f:1:7: this # starts a comment"),
        ("digraph { a <-> b; b <-> c }\n", "<->"),
        ("graph { subgraph cluster_mem { a; b } cpu -- cluster_mem }\n", "not the members"),
    ]);
    each_warns(&[("p edge 3 6\ne 1 2\ne 2 3\ne 1 3\n", "1|2|3: 01 02 12", "both ends")]);
}

#[test]
fn toml_that_probably_means_something_else_draws_a_warning() {
    let rivals = "[clients]\ncpu = [\"dma\"]\ndma = [\"video\"]\nvideo = []\n";
    let spellings =
        "[clients]\ncpu = [\"bank_0\"]\ndma = [\"bank0\"]\nusb = [\"bank_0\"]\neth = [\"bank0\"]\n";
    each_warns(&[
        (rivals, "cpu|dma|video:", "conflicts"),
        (spellings, "cpu|dma|usb|eth: 02 13", "bank_0"),
    ]);
}
