//! Graphs and option sets that the unit tests share.

use crate::Graph;
use crate::spec::{Settings, Spec};

/// The spec that a command line such as `"ring:5 --design hub"` asks for.
pub fn spec(line: &str) -> Spec {
    let (graph, flags) = line.split_once(' ').unwrap_or((line, ""));
    spec_on(family(graph), flags)
}

pub fn spec_on(graph: Graph, flags: &str) -> Spec {
    use clap::{Args, FromArgMatches};
    let command = Settings::augment_args(clap::Command::new("test").no_binary_name(true));
    let matches = command.try_get_matches_from(flags.split_whitespace()).unwrap();
    Spec::with_settings(graph, Settings::from_arg_matches(&matches).unwrap()).unwrap()
}

/// Every design with every timing or policy.
pub const VARIANTS: [&str; 6] = [
    "--design local",
    "--design hub",
    "--design local --timing polled",
    "--design hub --timing polled",
    "--design arbiter",
    "--design arbiter --policy bypass",
];

pub fn family(text: &str) -> Graph {
    Graph::family(text).unwrap()
}

/// A graph whose nodes are named 1 to `nodes`.
pub fn numbered(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Graph {
    Graph::new((1..=nodes).map(|number| number.to_string()), edges).unwrap()
}

/// The same graph with its bits in a random order, as a file might give it.
pub fn shuffled(graph: &Graph) -> Graph {
    let mut bits: Vec<usize> = graph.nodes().collect();
    fastrand::Rng::with_seed(1).shuffle(&mut bits);
    numbered(bits.len(), graph.edges().iter().map(|&(j, k)| (bits[j], bits[k])))
}

fn graph_of(nodes: usize, mut keep: impl FnMut(usize) -> bool) -> Graph {
    let pairs = (0..nodes).flat_map(|j| (0..j).map(move |k| (j, k)));
    let edges = pairs.enumerate().filter(|(index, _)| keep(*index)).map(|(_, edge)| edge);
    numbered(nodes, edges)
}

/// Every labelled graph of 1 to `most` nodes.
pub fn all_graphs(most: usize) -> impl Iterator<Item = Graph> {
    (1..=most).flat_map(|nodes| {
        let masks = 0..1u32 << (nodes * (nodes - 1) / 2);
        masks.map(move |mask| graph_of(nodes, |index| mask >> index & 1 == 1))
    })
}

/// A graph with each possible edge present with chance `density`.
pub fn random_graph(nodes: usize, density: f64, seed: u64) -> Graph {
    let mut rng = fastrand::Rng::with_seed(seed);
    graph_of(nodes, |_| rng.f64() < density)
}
