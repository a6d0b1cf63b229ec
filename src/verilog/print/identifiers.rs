//! The names of the instances and wires in a top module, made from those of the clients.

use std::collections::HashMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::Graph;
use crate::circuit::Circuit;
use crate::circuit::wiring::Per;
use crate::verilog::target::RESERVED;

/// How much of a client's name goes into an identifier.
const LONGEST_LABEL: usize = 32;

/// A name for each stem at each of its sites, such as `gnt_cpu`, `u_edge_cpu_dma` and
/// `cpu_ahead_of_dma`. All are legal, and differ from each other and from the ports.
pub(crate) struct Identifiers<'a> {
    graph: &'a Graph,
    labels: Vec<String>,
    resources: Vec<String>,
    /// All names, end to end: a large graph has millions. Name `n` is `text[ends[n]..ends[n + 1]]`.
    text: String,
    ends: Vec<usize>,
    /// Their hashes. Two names that share one only cost the later a needless `_`.
    taken: FxHashSet<u64>,
    /// The number at which the names of each stem start.
    starts: HashMap<&'static str, usize, FxBuildHasher>,
}

impl<'a> Identifiers<'a> {
    /// Names the instances. They come first, so that nothing added later can change them.
    pub fn of_instances(graph: &'a Graph, circuit: &Circuit) -> Self {
        let ports = circuit.ports.iter().map(|port| port.name);
        let (text, ends, taken, starts) = (String::new(), vec![0], <_>::default(), <_>::default());
        let [labels, resources] = [graph.names(), graph.resources()].map(labels);
        let mut names = Self { graph, labels, resources, text, ends, taken, starts };
        RESERVED.split_whitespace().chain(ports).for_each(|word| names.reserve(word));
        circuit.parts.iter().for_each(|part| names.add(part.instance, part.per));
        names
    }

    /// Keeps `name` from whatever is added later.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(FxBuildHasher.hash_one(name));
    }

    pub fn add(&mut self, stem: &'static str, per: Per) {
        if self.starts.contains_key(stem) {
            return;
        }
        self.starts.insert(stem, self.ends.len() - 1);
        for site in 0..per.count(self.graph) {
            let mut name = self.preferred(stem, per, site);
            while !self.taken.insert(FxBuildHasher.hash_one(&name)) {
                name.push('_');
            }
            self.text += &name;
            self.ends.push(self.text.len());
        }
    }

    /// Panics if `stem` was never added.
    pub fn get(&self, stem: &str, site: usize) -> &str {
        let number = self.starts[stem] + site;
        &self.text[self.ends[number]..self.ends[number + 1]]
    }

    fn preferred(&self, stem: &str, per: Per, site: usize) -> String {
        let ends = |edge: usize| {
            let (j, k) = self.graph.edges()[edge];
            (self.labels[j].as_str(), self.labels[k].as_str())
        };
        match per {
            Per::Design => stem.into(),
            Per::Node => [stem, &self.labels[site]].join("_"),
            Per::PickBit => format!("{stem}_{site}"),
            Per::Use => {
                let clients = self.labels.len();
                [stem, &self.labels[site % clients], &self.resources[site / clients]].join("_")
            }
            Per::Edge => {
                let (j, k) = ends(site);
                [stem, j, k].join("_")
            }
            Per::Side => {
                let (j, k) = ends(site / 2);
                let (own, other) = if site.is_multiple_of(2) { (j, k) } else { (k, j) };
                if own.starts_with(|c: char| c.is_ascii_digit()) {
                    [stem, own, other].join("_")
                } else {
                    [own, stem, "of", other].join("_")
                }
            }
        }
    }
}

/// What stands for each client or resource: the ASCII words of its name, or its bit if they hold no letter.
/// Clients that would share a label get their bits as well.
fn labels(names: &[String]) -> Vec<String> {
    let label = |(bit, name): (usize, &String)| {
        let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
        let mut label = words.collect::<Vec<_>>().join("_");
        label.truncate(LONGEST_LABEL);
        if label.contains(|c: char| c.is_ascii_alphabetic()) { label } else { bit.to_string() }
    };
    let labels: Vec<String> = names.iter().enumerate().map(label).collect();
    let mut users: HashMap<&str, usize> = HashMap::new();
    labels.iter().for_each(|label| *users.entry(label).or_default() += 1);
    let distinct = |(bit, label): (usize, &String)| {
        if users[label.as_str()] > 1 { format!("{label}_{bit}") } else { label.clone() }
    };
    labels.iter().enumerate().map(distinct).collect()
}
