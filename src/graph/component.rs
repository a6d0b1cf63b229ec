//! The connected parts of a graph. Clients in different parts never affect each other.

use super::Graph;

/// A connected part, with its nodes numbered by a breadth-first search from its lowest bit.
#[derive(Debug)]
pub(crate) struct Component {
    /// The bit of each node in the whole graph.
    pub bits: Vec<usize>,
    starts: Vec<usize>,
    adjacent: Vec<u32>,
}

impl Component {
    pub fn node_count(&self) -> usize {
        self.bits.len()
    }

    pub fn nodes(&self) -> std::ops::Range<usize> {
        0..self.node_count()
    }

    /// In the order of their bits.
    pub fn neighbours(
        &self,
        j: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + '_ {
        self.adjacent[self.starts[j]..self.starts[j + 1]].iter().map(|&k| k as usize)
    }

    pub fn degree(&self, j: usize) -> usize {
        self.starts[j + 1] - self.starts[j]
    }

    pub fn edge_count(&self) -> usize {
        self.adjacent.len() / 2
    }

    pub fn is_clique(&self) -> bool {
        self.adjacent.len() == self.node_count() * (self.node_count() - 1)
    }

    /// The steps of one sweep over every node and its neighbours.
    pub fn size(&self) -> usize {
        self.node_count() + self.adjacent.len()
    }

    /// Its nodes' entries in a list with one for each bit of the whole graph.
    pub fn own(&self, list: &[usize]) -> Vec<usize> {
        self.bits.iter().map(|&bit| list[bit]).collect()
    }

    /// The nodes by ascending key; ties keep their order.
    pub fn sorted_by<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<usize> {
        let mut nodes: Vec<usize> = self.nodes().collect();
        nodes.sort_by_key(|&j| key(j));
        nodes
    }
}

impl Graph {
    pub(crate) fn components(&self) -> impl Iterator<Item = Component> + '_ {
        const UNSEEN: u32 = u32::MAX;
        let mut number = vec![UNSEEN; self.node_count()];
        self.nodes().filter_map(move |root| {
            if number[root] != UNSEEN {
                return None;
            }
            number[root] = 0;
            let (mut bits, mut starts, mut adjacent) = (vec![root], vec![0], Vec::new());
            while let Some(&j) = bits.get(starts.len() - 1) {
                for &k in self.neighbours(j) {
                    if number[k] == UNSEEN {
                        number[k] = bits.len() as u32;
                        bits.push(k);
                    }
                    adjacent.push(number[k]);
                }
                starts.push(adjacent.len());
            }
            Some(Component { bits, starts, adjacent })
        })
    }

    /// How many sweeps over the graph a search may spend: a fixed number on a large graph, which
    /// keeps the cost linear, and some milliseconds' worth on a small one. Work is counted and
    /// never timed, so that the result is the same on every machine.
    pub(crate) fn affordable_sweeps(&self) -> usize {
        const STEPS: usize = 1 << 23;
        16 + STEPS / (self.node_count() + 2 * self.edges().len())
    }
}
