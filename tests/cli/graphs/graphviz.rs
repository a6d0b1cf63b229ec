//! The DOT reader against Graphviz's own, on generated files.

use std::collections::BTreeSet;

use fastrand::Rng;
use forkless::Graph;

use crate::support::Folder;

const NAMES: [&str; 16] = [
    "a",
    "b",
    "c",
    "A",
    "_d1",
    "Кэш",
    "7",
    "-1.5",
    ".5",
    "\"a\"",
    "\"e f\"",
    "\"g\\\"\"",
    "\"h\\\\\"",
    "\"no\" + \"de\"",
    "\"i\\\nj\"",
    "<k<b>l</b>>",
];

struct Writer {
    rng: Rng,
    operator: &'static str,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn node(&mut self) -> String {
        [self.pick(&NAMES), self.pick(&["", "", "", ":p", ":\"q\":ne"])].concat()
    }

    fn end(&mut self, depth: usize) -> String {
        match self.rng.usize(..if depth < 3 { 7 } else { 5 }) {
            0..4 => self.node(),
            4 => format!("{}, {}", self.node(), self.node()),
            _ => {
                let head = self.pick(&["", "subgraph", "subgraph s", "SubGraph t", "subgraph a"]);
                format!("{head} {{{}}}", self.statements(depth + 1))
            }
        }
    }

    fn statements(&mut self, depth: usize) -> String {
        let statement = |_| {
            let ends: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.end(depth)).collect();
            let attributes =
                self.pick(&["", "", " [x=y]", " [label=<<i>a -- z</i>>, w=1; v=\"]\"][]"]);
            let between = self.pick(&[
                "; ",
                "\n",
                " /* y -- z */ ",
                " // z\n",
                "\n# z\n",
                "; NODE [x=z] ",
                "; x=z ",
            ]);
            format!("{}{attributes}{between}", ends.join(self.operator))
        };
        (0..depth + 1).take(2).map(statement).collect::<String>()
    }
}

#[test]
#[ignore = "needs gvpr"]
fn dot_agrees_with_gvpr() {
    let folder = Folder::new();
    folder.write(
        "list.gvpr",
        r#"N { print("N\t", $.name); } E { print("E\t", $.tail.name, "\t", $.head.name); }"#,
    );
    for seed in 0..300 {
        let (head, operator) = [("graph", " -- "), ("strict digraph G", "->")][seed as usize % 2];
        let mut writer = Writer { rng: Rng::with_seed(seed), operator };
        let body: String = (0..1 + seed % 3).map(|_| writer.statements(0)).collect();
        let text = format!("{head} {{\n{body}}}\n");
        folder.write("g.dot", &text);
        let listing = folder.run("gvpr -f list.gvpr g.dot").exits(0);
        assert_eq!(listing.stderr, "", "{text}");

        let (mut nodes, mut edges) = (Vec::new(), BTreeSet::new());
        for line in listing.stdout.lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["N", name] => nodes.push(name),
                ["E", a, b] => edges.extend((a != b).then_some((a.min(b), a.max(b)))),
                _ => panic!("{line}"),
            }
        }
        let graph = Graph::parse(&text, None).unwrap_or_else(|error| panic!("{text}{error}"));
        let name = |j: usize| graph.names()[j].as_str();
        let ours = graph.edges().iter().map(|&(j, k)| (name(j).min(name(k)), name(j).max(name(k))));
        assert_eq!(graph.names(), nodes, "{text}");
        assert_eq!(ours.collect::<BTreeSet<_>>(), edges, "{text}");
    }
}
