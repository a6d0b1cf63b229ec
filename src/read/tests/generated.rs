//! Seeded random graphs in every format, whole and damaged.

use fastrand::Rng;
use serde_json::json;

use super::*;
use crate::Graph;
use crate::testing::random_graph;

/// `graph` in each format, with its nodes declared in bit order.
fn written(graph: &Graph) -> Vec<(Format, String)> {
    let names = graph.names();
    let each_node = |line: &dyn Fn(usize) -> String| graph.nodes().map(line).collect::<String>();
    let each_edge = |line: &dyn Fn(usize, usize) -> String| {
        graph.edges().iter().map(|&(j, k)| line(j, k)).collect::<String>()
    };
    let csv = |j: usize| format!("\"{}\"", names[j].replace('"', "\"\""));
    let dot = |j: usize| format!("\"{}\"", names[j].replace('"', "\\\""));
    let xml = |j: usize| quick_xml::escape::escape(&names[j]).into_owned();
    let toml = |j: usize| json!(names[j]).to_string();
    let lone = each_node(&|j| csv(j) + "\n");
    let around = |j: usize, item: &dyn Fn(usize) -> String| {
        graph.neighbours(j).iter().map(|&k| item(k)).collect::<String>()
    };
    let bits = |j| each_node(&|k| format!(";{}", u8::from(graph.neighbours(j).contains(&k))));
    let nodes: Vec<_> = names.iter().map(|name| json!({"id": name})).collect();
    let link = |&(j, k): &(usize, usize)| json!({"source": names[j], "target": names[k]});
    let links: Vec<_> = graph.edges().iter().map(link).collect();
    let resource = |j: usize, k: usize| format!("'{}-{}', ", j.min(k), j.max(k));

    let edges = each_edge(&|j, k| format!("{},{}\n", csv(j), csv(k)));
    let lists = each_node(&|j| format!("{}{}\n", csv(j), around(j, &|k| format!(" {}", csv(k)))));
    let header = each_node(&|j| format!(";{}", csv(j)));
    let rows = each_node(&|j| format!("{}{}\n", csv(j), bits(j)));
    let statements =
        each_node(&|j| dot(j) + ";\n") + &each_edge(&|j, k| format!("{} -- {}\n", dot(j), dot(k)));
    let elements = each_node(&|j| format!("<node id='{}'/>\n", xml(j)))
        + &each_edge(&|j, k| format!("<edge source='{}' target='{}'/>\n", xml(j), xml(k)));
    let clients = each_node(&|j| format!("{} = [{}]\n", toml(j), around(j, &|k| resource(j, k))));
    let numbers = each_edge(&|j, k| format!("e {} {}\n", j + 1, k + 1));
    vec![
        (Format::Edges, format!("source,target\n{lone}{edges}")),
        (Format::Adjlist, format!("{lone}{lists}")),
        (Format::Matrix, format!("{header}\n{rows}")),
        (Format::Dot, format!("graph {{\n{statements}}}")),
        (Format::Dimacs, format!("p edge {} {}\n{numbers}", names.len(), graph.edges().len())),
        (Format::Json, format!("{:#}", json!({"nodes": nodes, "links": links}))),
        (Format::Graphml, format!("<graphml><graph>\n{elements}</graph></graphml>")),
        (Format::Toml, format!("[clients]\n{clients}")),
    ]
}

fn graph(rng: &mut Rng) -> Graph {
    let graph = random_graph(rng.usize(1..12), rng.f64(), rng.u64(..));
    if rng.bool() {
        return graph;
    }
    let stems =
        ["a */ b", "=1+1", "<script>", "`x", "\"q\"", "#", "a,b;c", "Кэш ", "--", "it's", "{"];
    let names = graph.nodes().map(|j| format!("{}{j}", stems[rng.usize(..stems.len())]));
    Graph::new(names, graph.edges().iter().copied()).unwrap()
}

#[test]
fn a_random_graph_reads_back_from_each_format() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let graph = graph(&mut rng);
        for (format, text) in written(&graph) {
            // Only an adjacency list needs its format named.
            let hint = if format == Format::Adjlist { "adjlist" } else { "" };
            for chosen in [Some(format), None] {
                let read =
                    load(&text, chosen, hint).unwrap_or_else(|error| panic!("{text}\n{error}"));
                assert_eq!(
                    (read.graph.edges(), read.format),
                    (graph.edges(), Some(format)),
                    "{text}"
                );
                assert!(format == Format::Dimacs || read.graph == graph, "{text}");
            }
        }
    }
}

/// A bare table of integers is where the formats are most alike.
#[test]
fn a_table_of_numbers_is_never_misread_in_silence() {
    let mut rng = Rng::with_seed(2);
    let (mut read, mut faults) = (0, String::new());
    for _ in 0..3000 {
        let graph = random_graph(rng.usize(2..8), rng.f64(), rng.u64(..));
        let (first, heaviest) = (rng.usize(0..2), [1, 3, 9][rng.usize(..3)]);
        let separator = [" ", ",", "\t", ";"][rng.usize(..4)];
        let kind = rng.usize(..4);
        let mut weight = || rng.usize(1..=heaviest);
        let rows: Vec<Vec<usize>> = match kind {
            0 => graph.edges().iter().map(|&(j, k)| vec![j + first, k + first]).collect(),
            1 => graph.edges().iter().map(|&(j, k)| vec![j + first, k + first, weight()]).collect(),
            2 => {
                let row =
                    |j| [j].into_iter().chain(graph.neighbours(j).to_vec()).map(|k| k + first);
                graph.nodes().map(|j| row(j).collect()).collect()
            }
            _ => {
                let mut rows = vec![vec![0; graph.node_count()]; graph.node_count()];
                for &(j, k) in graph.edges() {
                    rows[j][k] = weight();
                    rows[k][j] = rows[j][k];
                }
                rows
            }
        };
        let line =
            |row: &Vec<usize>| row.iter().map(usize::to_string).collect::<Vec<_>>().join(separator);
        let text = rows.iter().map(line).collect::<Vec<_>>().join("\n");
        let Some(loaded) = load(&text, None, "").ok().filter(|l| l.warnings.is_empty()) else {
            continue;
        };
        let first = if kind == 3 { 1 } else { first };
        let node =
            |bit: usize| loaded.graph.names()[bit].parse::<usize>().unwrap().wrapping_sub(first);
        let edges: Vec<_> = loaded.graph.edges().iter().map(|&(j, k)| (node(j), node(k))).collect();
        if edges != graph.edges() {
            faults += &format!("{text:?} as {}\n", summary(&loaded));
        }
        read += 1;
    }
    assert!(faults.is_empty() && read > 1500, "{read} were read\n{faults}");
}

/// Letters and short words are marks in a matrix, keywords elsewhere, and names here.
#[test]
fn a_plain_list_of_short_names_is_read_as_it_stands() {
    let mut rng = Rng::with_seed(6);
    let mut faults = String::new();
    for _ in 0..3000 {
        let mut names = match rng.bool() {
            true => ["a", "b", "c", "e", "f", "n", "p", "t", "x", "y", "no", "graph", "node"],
            false => ["A", "B", "C", "E", "F", "N", "P", "T", "X", "Y", "Z", "1", "2"],
        };
        rng.shuffle(&mut names);
        let graph = random_graph(rng.usize(2..7), rng.f64(), rng.u64(..));
        let (separator, weight) =
            ([" ", ",", "\t"][rng.usize(..3)], ["", "", "1", "2.5"][rng.usize(..4)]);
        let line = |&(j, k): &(usize, usize)| [names[j], names[k], weight].join(separator) + "\n";
        let text: String = graph.edges().iter().map(line).collect();
        let result = load(&text, None, "");
        let is_right = |loaded: &Reading| {
            loaded.format == Some(Format::Edges)
                && loaded.graph.edges().len() == graph.edges().len()
        };
        // With a weight, a few are also DIMACS lines or rows of a matrix, and may be refused.
        if !text.is_empty() && !result.as_ref().map_or(!weight.is_empty(), is_right) {
            faults += &format!("{text:?} as {}\n", outcome(&result));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    const PIECES: [&str; 24] = [
        "\"",
        "'",
        "\\",
        "\n",
        ",",
        ";",
        "\t",
        " ",
        "#",
        "{",
        "}",
        "[",
        "]",
        "<",
        ">",
        "&",
        "é",
        "-",
        "0",
        "x",
        ": ",
        "|",
        "“",
        "99999999999999999999",
    ];
    let at = rng.usize(..=bytes.len());
    let end = rng.usize(at..=bytes.len().min(at + 12));
    match rng.u8(..8) {
        0 => bytes.truncate(at),
        1 => bytes.insert(at, rng.u8(..)),
        2 => bytes.extend_from_within(at..end),
        3 | 4 => drop(bytes.drain(at..end)),
        _ => drop(bytes.splice(at..at, PIECES[rng.usize(..PIECES.len())].bytes())),
    }
}

#[test]
fn damaged_files_never_panic() {
    let mut rng = Rng::with_seed(3);
    let rounds =
        std::env::var("FORKLESS_FUZZ_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    let tables =
        ["0 1 0\n1 0 1\n0 1 0", "T\n,1,2,3\n1,,x\n2,x,,x\n3", "# from to\na: b c\n(1, 2) 'c d' {}"];
    for _ in 0..rounds {
        let table = (Format::Matrix, tables[rng.usize(..tables.len())].into());
        for (format, text) in written(&graph(&mut rng)).into_iter().chain([table]) {
            let mut bytes = text.into_bytes();
            (0..rng.usize(1..6)).for_each(|_| damage(&mut bytes, &mut rng));
            let other = *rng.choice(<Format as clap::ValueEnum>::value_variants()).unwrap();
            for chosen in [None, Some(format), Some(other)] {
                let result = std::panic::catch_unwind(|| load(&bytes, chosen, ""));
                let text = String::from_utf8_lossy(&bytes);
                let result = result.unwrap_or_else(|_| panic!("{text:?} as {chosen:?}"));
                assert!(result.is_ok() || outcome(&result).starts_with("error: f:"), "{text:?}");
            }
        }
    }
}

#[test]
fn a_file_with_a_closing_mark_is_refused_when_cut_short() {
    for (format, text) in written(&random_graph(5, 0.5, 4)) {
        if [Format::Dot, Format::Json, Format::Graphml, Format::Dimacs].contains(&format) {
            for length in 0..text.trim_end().len() {
                assert!(load(&text[..length], Some(format), "").is_err(), "{}", &text[..length]);
            }
        }
    }
}

/// The `toml` crate parses the same file, and the conflicts follow from their definition.
#[test]
fn toml_agrees_with_the_definition() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..30 {
        let mut text = String::from("[clients]\n");
        for client in 0..rng.usize(1..200) {
            let mut some =
                |most| (0..rng.usize(..most)).map(|_| rng.u8(..40).to_string()).collect::<Vec<_>>();
            text += &format!("c{client} = {{ reads = {:?}, writes = {:?} }}\n", some(4), some(3));
        }
        let table: ::toml::Table = text.parse().unwrap();
        let clients: Vec<_> = table["clients"].as_table().unwrap().values().collect();
        let list = |j: usize, key: &str| clients[j][key].as_array().unwrap();
        let disturbs = |j, k| {
            list(j, "writes")
                .iter()
                .any(|r| list(k, "reads").contains(r) || list(k, "writes").contains(r))
        };
        let pairs = (0..clients.len()).flat_map(|j| (j + 1..clients.len()).map(move |k| (j, k)));
        let expected: Vec<_> = pairs.filter(|&(j, k)| disturbs(j, k) || disturbs(k, j)).collect();
        assert_eq!(load(&text, None, "").unwrap().graph.edges(), expected);
    }
}
