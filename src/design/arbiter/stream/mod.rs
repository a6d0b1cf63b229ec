//! A policy's model behind the `stream` handshake. [`search`] explores it.

mod search;

use super::model::{Memory, Rule, Scene};
use crate::Graph;
use crate::graph::PickKind;
use crate::spec::Spec;
pub(crate) use search::StreamModel;

/// The registers of the design.
#[derive(Debug, Clone)]
pub(crate) struct Holdings {
    /// It had `gnt` a cycle ago, and its job went on.
    held: Vec<bool>,
    pub memory: Memory,
    /// The turns in a row that each has had beside a waiting rival, if it can be preempted.
    contested: Vec<u32>,
    /// The jobs that each has finished back to back, within its weight.
    finished: Vec<u32>,
}

impl Holdings {
    pub fn new(graph: &Graph, memory: Memory) -> Self {
        let (held, zeros) = (vec![false; graph.node_count()], vec![0; graph.node_count()]);
        Self { held, memory, contested: zeros.clone(), finished: zeros }
    }

    /// The first half of a cycle: from `scene.req` and each client's field of picks to `scene.wins`.
    pub fn grant(&self, (spec, rule): (&Spec, &dyn Rule), fields: &[u32], scene: &mut Scene) {
        let graph = &spec.graph;
        for (edge, rivals) in scene.rivals.iter_mut().enumerate() {
            *rivals = are_rivals(graph, fields, edge);
        }
        graph.nodes().for_each(|j| scene.holds[j] = scene.req[j] && self.held[j]);
        rule.decide(&self.memory, scene);
        graph.nodes().for_each(|j| scene.waits[j] = scene.req[j] && !scene.wins[j]);
    }

    /// The second half: makes `next` the registers a cycle later.
    pub fn finish(
        &self,
        (spec, rule): (&Spec, &dyn Rule),
        done: &[bool],
        scene: &mut Scene,
        next: &mut Self,
    ) {
        let graph = &spec.graph;
        for j in graph.nodes() {
            let contested = scene.wins[j]
                && spec.preempt_of(j).is_some()
                && graph.links(j).any(|(k, edge)| scene.waits[k] && scene.rivals[edge]);
            let turns = if contested { self.contested[j] + 1 } else { 0 };
            let jobs = self.finished[j] + u32::from(scene.wins[j] && done[j]);
            let stays =
                scene.req[j] && Some(turns) != spec.preempt_of(j) && jobs < spec.weight_of(j);
            scene.stays[j] = stays;
            next.held[j] = stays && scene.wins[j];
            (next.contested[j], next.finished[j]) = if stays { (turns, jobs) } else { (0, 0) };
        }
        next.memory.copy_from(&self.memory);
        rule.remember(&self.memory, scene, &mut next.memory);
    }
}

/// The resources that client `j` picks with this `field`.
pub fn picked(graph: &Graph, j: usize, field: u32) -> impl Iterator<Item = usize> {
    let client = graph.client(j);
    let is_set = client.picks(PickKind::Any);
    let is_picked = move |entry: u32| if is_set { field >> entry & 1 == 1 } else { field == entry };
    (0..).zip(client.options()).filter(move |&(entry, _)| is_picked(entry)).map(|(_, &r)| r)
}

fn are_rivals(graph: &Graph, fields: &[u32], edge: usize) -> bool {
    let uses = |j: usize, r| {
        graph.client(j).always_uses(r) || picked(graph, j, fields[j]).any(|it| it == r)
    };
    let takes_from = |j: usize, k| picked(graph, j, fields[j]).any(|r| uses(k, r));
    let (j, k) = graph.edges()[edge];
    graph.is_fixed(edge) || takes_from(j, k) || takes_from(k, j)
}
