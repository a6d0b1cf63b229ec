//! What holds for every format: encodings, bit order, detection.

use super::*;

const FILES: [&str; 8] = [
    "é b\nb c",
    "b: é c",
    ",é,b,c\né,0,1,0\nb,1,0,1\nc,0,1,0",
    "graph {\né -- b // one\nb -- c\n}",
    "c é\np edge 3 2\ne 1 2\ne 2 3",
    r#"{"nodes": ["é", "b", "c"], "edges": [["é", "b"], ["b", "c"]]}"#,
    "<graphml><graph>\n<node id='é'/><node id='b'/><node id='c'/>\n\
     <edge source='é' target='b'/><edge source='b' target='c'/></graph></graphml>",
    "[clients]\n\"é\" = ['r']\nb = ['r', 's']\nc = ['s']",
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_format_reads_in_every_encoding_and_with_every_line_end() {
    for file in FILES {
        let plain = load(file, None, "").unwrap();
        assert_eq!(plain.graph.edges().len(), 2, "{file}");
        let marked = format!("\u{feff}{file}\r\n");
        let variants = [
            marked.clone().into_bytes(),
            file.replace('\n', "\r\n").into_bytes(),
            file.replace('\n', "\r").into_bytes(),
            format!("\n\n{file}\n\n\x1a").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(file, u16::to_le_bytes),
            utf16(file, u16::to_be_bytes),
        ];
        all_read(&summary(&plain), &variants);

        let legacy = load(encoding_rs::WINDOWS_1252.encode(file).0, None, "").unwrap();
        assert_eq!(legacy.graph, plain.graph);
        assert!(legacy.notes.contains(&"decoded from Windows-1252".into()));
        assert_eq!(legacy.warnings.len(), usize::from(plain.format != Some(Format::Dimacs)));
    }
}

#[test]
fn xml_may_declare_its_encoding() {
    let text = "<?xml version='1.0' encoding='windows-1251'?>\
                <graphml><graph><node id='Кэш'/></graph></graphml>";
    all_read("Кэш:", &[encoding_rs::WINDOWS_1251.encode(text).0]);
}

#[test]
fn bytes_that_are_no_text_are_refused() {
    each_fails::<&[u8]>(&[
        (b"", "no nodes"),
        (b"# nothing\n", "no nodes"),
        (b"caf\xc3\xa9 a\ncaf\xe9 b", "f:2:4: the next bytes are not UTF-8"),
        (b"\xff\xfea\0 \0b", "f:1:3: the next bytes are not UTF-16LE"),
        (b"a b\nc d\ne f\ng h\ni j\nk l\nm n\no p\nq r\n\0\0", "f:10:1: a zero byte"),
        (b"cpu,dma\ndma\0,video\nvideo,ab\n", "f:2:4: a zero byte"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (b"\x1f\x8b\x08", "gzip"),
    ]);
}

#[test]
fn integers_ascend_and_other_names_keep_their_order() {
    each_reads(&[
        ("10 9\n9 -2\n-11", "-11|-2|9|10: 12 23"),
        ("99999999999999999999999 5", "5|99999999999999999999999: 01"),
        ("10 9\n9 z", "10|9|z: 01 12"),
    ]);
}

#[test]
fn what_is_dropped_or_suspect_is_told() {
    each_warns(&[
        ("a b\nb b\nb c", PATH, "f:2: dropped 1 self loop, on \"b\""),
        ("cpu a\nCPU b", "cpu|a|CPU|b: 01 23", "\"cpu\" and \"CPU\" differ only in case"),
        ("1 2\n01 3", "1|01|2|3: 02 13", "\"1\" and \"01\" differ"),
        ("a b\nb\u{200b} c", "a|b|b\u{200b}|c: 01 23", "differ only in spelling"),
    ]);
    let notes = load("a b\nb a\na b", None, "").unwrap().notes;
    assert!(notes.contains(&"merged 2 duplicate edges".into()), "{notes:?}");
}

#[test]
fn the_note_on_resources_agrees_with_the_number_of_clients() {
    let notes = |clients: &str| load(format!("[clients]\n{clients}"), None, "").unwrap().notes;
    assert_eq!(notes("a = ['r']"), ["1 client uses 1 resource"]);
    assert_eq!(notes("a = ['r']\nb = ['r']"), ["2 clients use 1 resource"]);
}

#[test]
fn content_outranks_the_extension() {
    for file in FILES {
        let plain = load(file, None, "").unwrap();
        for extension in ["dot", "json", "toml", "col", "graphml", "csv", "edges", "matrix"] {
            let loaded = load(file, None, extension).unwrap();
            assert_eq!((&loaded.graph, loaded.format), (&plain.graph, plain.format), "{extension}");
        }
        assert_eq!(load(file, plain.format, "yaml").unwrap().graph, plain.graph);
    }
    assert!(load("a b\nb c", None, "json").unwrap().warnings[0].contains("not json"));
    assert!(outcome(&load("grpah g {\na -- b\n}", None, "dot")).contains("expected \"graph\""));
}

#[test]
fn other_graph_formats_do_not_pass_for_edge_lists() {
    each_fails(&[
        ("graph [\n  node [\n id 0\n ]\n]", "GML"),
        ("```\na b\n```", "Markdown fence"),
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1", "Matrix Market"),
        ("graph TD\na --> b", "Mermaid"),
        ("<?xml version='1.0'?><gexf/>", "expected <graphml>, not \"gexf\""),
        ("grpah g {\na -- b\n}", "expected a name"),
        ("cpu: [dma, video]\ndma: [cpu]", "f:1:"),
        ("cpu:\n  - dma\n  - video", "expected a name"),
        ("e 1 2\ne 2 3", "expected \"p edge"),
    ]);
    assert!(outcome(&load("a pp b", None, "sif")).contains("SIF"));
}

#[test]
fn a_slip_that_would_lose_a_conflict_draws_a_warning() {
    super::each_warns(&[
        ("[clients]\na = ['x0', 'y1']\nb = ['x0, y1']", "a|b:", "quote each name"),
        ("[clients]\na = ['r']\nb = ['r']\nc = ['R']\nd = ['R']", "a|b|c|d: 01 23", "in case"),
        ("[clients]\na = ['R 01']\nb = ['R 01']\nc = ['r1']", "a|b|c: 01", "only in spelling"),
        ("[clients]\na = ['b']\nb = ['a', 'c']\nc = ['b']", "a|b|c: 02", "pairs in conflicts"),
        ("dma_0 a\ndma0 b", "dma_0|a|dma0|b: 01 23", "only in spelling"),
        ("a b\nb c\na-c\n", "a|b|c|a-c: 01 12", "split it"),
    ]);
}
