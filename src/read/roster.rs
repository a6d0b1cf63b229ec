//! The picks, limits and weights of clients, as a TOML file or a manifest gives them.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::source::Source;
use crate::Result;
use crate::graph::client::MAX_OWNER_BITS;
use crate::graph::{Client, Graph};

#[derive(Default)]
pub(super) struct Roster {
    /// Those that anyone can pick.
    pub resources: IndexSet<String, FxBuildHasher>,
    /// The nodes that have any of this, each with the offset of its first such key.
    clients: BTreeMap<usize, (Client, usize)>,
    /// The entries so far of all lists of resources.
    entries: usize,
    /// The `edges` of a manifest, and their offset. They must be what the rest gives.
    pub listed_edges: Option<(FxHashSet<(usize, usize)>, usize)>,
}

impl Roster {
    pub fn client(&mut self, node: usize, at: usize) -> &mut Client {
        &mut self.clients.entry(node).or_insert_with(|| (Client::default(), at)).0
    }

    /// The number of the resource at `at` in a list of picks. It is added if it is new.
    pub fn pickable(&mut self, name: &str, source: &Source, at: usize) -> Result<usize> {
        // Each entry has a bit of `owner` to itself, so there is no need to read on.
        self.entries += 1;
        if self.entries > MAX_OWNER_BITS {
            return Err(source.error_at(at, "the picks are past the limit of 1,000,000 entries"));
        }
        Ok(self.resources.insert_full(name.into()).0)
    }

    /// Adds all this to the `graph` of fixed conflicts, in which node `j` has become `bits[j]`.
    pub fn add_to(self, graph: Graph, bits: &[usize], source: &Source) -> Result<Graph> {
        if self.clients.is_empty() && self.listed_edges.is_none() {
            return Ok(graph);
        }
        let (mut clients, mut places) = (vec![Client::default(); bits.len()], vec![0; bits.len()]);
        for (node, entry) in self.clients {
            (clients[bits[node]], places[bits[node]]) = entry;
        }
        let resources = self.resources.into_iter().collect();
        let graph = graph.with_clients(resources, clients).map_err(|fault| match fault.client {
            Some(bit) => source.error_at(places[bit], fault.message),
            None => source.error(fault.message),
        })?;
        match self.listed_edges {
            Some((listed, at)) if listed != graph.edges().iter().copied().collect() => {
                let cause = "these are not the pairs that \"clients\" and \"fixed_edges\" give";
                Err(source.error_at(at, cause))
            }
            _ => Ok(graph),
        }
    }
}
