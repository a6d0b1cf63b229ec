//! Sheets that hold more than the table itself, or less than a whole one.

use super::*;

const CHAIN: &str = "cpu|dma|video: 01 12";

#[test]
fn labels_may_stand_in_any_column_beside_remarks() {
    all_read(
        PATH,
        &[
            ",a,b,c,Notes\na,,x,,main road\nb,x,,x,\nc,,x,,tram",
            "phase,description,a,b,c\na,north,0,1,0\nb,south,1,0,1\nc,east,0,1,0",
            "No;phase;a;b;c\n1;a;0;1;0\n2;b;1;0;1\n3;c;0;1;0",
            "a b c group\n0 1 0 a\n1 0 1 b\n0 1 0 c",
        ],
    );
    all_read(
        CHAIN,
        &[
            "ID,Master,rom,sram0,sram1\n1,cpu,R,RW,\n2,dma,,W,W\n3,video,R,,R",
            "ID,Master,rom,sram0,sram1\n1,cpu,x,x,\n2,dma,,x,x\n3,video,,,x",
            "sram1,sram0,rom,\n,RW,R,cpu\nW,W,,dma\nR,,R,video",
            "Master,ID,rom,sram0,sram1\ncpu,1,R,RW,\ndma,2,,W,W\nvideo,3,R,,R",
            "rom,sram0,sram1,Master\nR,RW,,cpu\n,W,W,dma\nR,,R,video",
        ],
    );
    each_reads(&[
        (",a,notes,sum\na,0,1,0\nnotes,1,0,1\nsum,0,1,0", "a|notes|sum: 01 12"),
        ("index,rom,Master\nW,R,cpu\nW,R,dma\n,R,usb", "cpu|dma|usb: 01"),
        ("a,note,1,2\nb,a,1,3\nc,b,2,2\nd,c,4,4\ne,d,1,1", "a|note|b|c|d|e: 01 02 23 34 45"),
        (",rom,notes\ncpu,R,W\ndma,R,W\nusb,R,", "cpu|dma|usb: 01"),
    ]);
}

#[test]
fn any_other_column_that_is_skipped_is_named() {
    each_warns(&[
        (",a,b,c\na,0,1,0,main\nb,1,0,1,\nc,0,1,0,tram", PATH, "\"main\" was skipped"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1", PATH, "as a sum"),
        (",r,s,Total\na,x,,1\nb,x,x,2\nc,,x,1\nTotal,2,2,4", PATH, "as a sum"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,0", "a|b|Total: 01 02 12", "adds up"),
        ("Master,Bus,sram0,sram1\ncpu,AXI,RW,\ndma,AHB,W,W\nvideo,AXI,,R", CHAIN, "\"Bus\" was"),
        ("Master,Rank,sram0,sram1\ncpu,1,RW,\ndma,0,W,W\nvideo,0,,R", CHAIN, "as a write"),
        ("Route,Sections,Points\na,T1,P1\nb,T3,P1\nc,T1,P2", "a|b|c: 02", "\"Points\" heads"),
        ("Route,From,To,Tracks\nr,a,b,T1 T2\ns,b,c,T2", PATH, "--format uses"),
        ("id,from,to,bars\nr,a,b,s\ns,b,c,r", PATH, "\"bars\" heads"),
        ("from,to,relation\na,b,conflict\nb,c,compatible", PATH, "\"relation\" heads"),
        ("u,v\n1,2,red\n2,3,blue", NUMBERED_PATH, "\"red\" was ignored"),
        ("conflict,from,to\n1,a,b\n0,b,c", PATH, "weight zero"),
    ]);
}

#[test]
fn a_column_of_conflicts_may_have_other_names() {
    all_read(
        PATH,
        &[
            "From,To,Route,Blocked by\nS1,S3,a,b\nS1,S4,b,\"a, c\"\nS2,S3,c,b",
            "Route,Interlocked with\na,b\nb,a c\nc,b",
        ],
    );
}

#[test]
fn a_triangle_of_blanks_keeps_its_first_rows() {
    for (text, expected) in [
        ("a\nb,x\nc,,x\nd,x,,", "a|b|c|d: 01 03 12"),
        ("a\nb,\nc,x,\nd,,,x", "a|b|c|d: 02 23"),
        ("a,,,\nb,x,,\nc,,,\nd,x,,", "a|b|c|d: 01 03"),
        ("from/to;1;2;3\n1;;;\n2;1;;\n3;1;;", "1|2|3: 01 02"),
        (",V1,V2,V3\na,,,\nb,,,x\nc,,x,", "a|b|c: 12"),
    ] {
        assert_eq!(outcome(&load(text, Some(Format::Matrix), "")), format!("{expected} []"));
    }
    each_warns(&[
        ("a,,,\nb,,,\nc,x,,\nd,,x,", "a|b|c|d: 02 13", "may be a title"),
        ("Title,,,\na,,x,\nb,,,x\nc,,,", PATH, "may be a title"),
        ("a,\nb,x", "a|b|x: 12", "--format matrix"),
    ]);
}

#[test]
fn pairs_without_a_header_stay_edges_and_name_the_other_reading() {
    each_warns(&[
        ("a,b,R\nc,b,W", PATH, "--format uses"),
        ("cpu,rom\ndma,rom", "cpu|rom|dma: 01 12", "--format uses"),
    ]);
    each_reads(&[
        ("a b\na b", "a|b: 01"),
        ("0 2\n0 3\n1 2", "0|1|2|3: 02 03 12"),
        ("from,to\na,b\nc,b", PATH),
    ]);
}

#[test]
fn a_comment_that_may_be_a_numbered_name_draws_a_warning() {
    each_warns(&[
        ("client,resource\n#1,ram\n#2,ram\ncpu,ram", "cpu:", "f:2: the # was read"),
        ("source,target\na,b # 1\nc,b # 2", PATH, "f:2: the # was read"),
        ("a: b #2 c\nb: a c\nc: b", PATH, "f:1: the # was read"),
    ]);
    all_read(NUMBERED_PATH, &["1,2\n#1,3\n2,3"]);
}

#[test]
fn rows_far_down_decide_the_layout_too() {
    let edges = |header: &str, row: &dyn Fn(usize) -> String| {
        let loaded = load(header.to_owned() + &(0..1200).map(row).collect::<String>(), None, "");
        loaded.map(|it| (it.graph.edges().len(), it.warnings)).unwrap()
    };
    let late = |j, mark| if j < 1000 { "" } else { mark };
    let route = |j| format!("{j},s{j},t{j},{}\n", (j + 600) % 1200);
    assert_eq!(edges("id,source,destination,conflicts\n", &route), (600, vec![]));
    let access = |j| format!("m{j},bank{},{}\n", j / 2, late(j, "R"));
    assert_eq!(edges("client,resource,mode\n", &access), (500, vec![]));
    let marks = |j| format!("m{j},,,{}\n", late(j, "x"));
    assert_eq!(edges(",a,b,c\n", &marks), (200 * 199 / 2, vec![]));
}

#[test]
fn any_refusal_says_how_the_table_was_read() {
    each_fails(&[
        ("a,b\n,c", "read as edges. If it is not, pass --format adjlist or --format matrix or"),
        (",a,b,c\na,0,1,0", "read as matrix. If it is not, pass --format edges or"),
    ]);
}

#[test]
fn a_resource_in_toml_that_holds_more_than_a_name_draws_a_warning() {
    each_warns(&[
        ("[clients]\na = ['ram(R)']\nb = ['ram']", "a|b:", "and not \"ram\""),
        ("[clients]\na = ['ram[3:0]']\nb = ['ram[1]']", "a|b:", "stands for several"),
    ]);
}
