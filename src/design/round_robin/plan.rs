//! Who takes turns with whom. Cells, claims, model and bounds all start from this table.

use crate::Graph;

/// A colour that has kept a due client waiting for this many cycles keeps the turn for one more, in
/// which nobody is due. That is the cycle which the promised bound has to spare, and it lets more
/// gaps be filled. After a short turn it would favour the low colours.
pub(super) const LONG_TURN: u32 = 7;

/// The connected parts of a graph, by how they take turns. Every list of clients ascends.
#[derive(Default)]
pub(super) struct TurnPlan {
    /// The parts that are cliques, lone clients included.
    pub cliques: Vec<Vec<usize>>,
    /// The other parts, each as the clients of each colour.
    pub rotas: Vec<Vec<Vec<usize>>>,
    /// For each client.
    pub seats: Vec<Seat>,
}

#[derive(Clone, Copy)]
pub(super) enum Seat {
    Clique(usize),
    Rota { rota: usize, colour: usize },
}

impl TurnPlan {
    pub fn new(graph: &Graph) -> Self {
        let mut plan = Self { seats: vec![Seat::Clique(0); graph.node_count()], ..Self::default() };
        let colours = graph.colours();
        for mut part in graph.components() {
            part.bits.sort_unstable();
            if part.is_clique() {
                part.bits.iter().for_each(|&j| plan.seats[j] = Seat::Clique(plan.cliques.len()));
                plan.cliques.push(part.bits);
                continue;
            }
            let mut classes = Vec::new();
            for j in part.bits {
                let colour = colours[j];
                classes.resize(classes.len().max(colour + 1), Vec::new());
                classes[colour].push(j);
                plan.seats[j] = Seat::Rota { rota: plan.rotas.len(), colour };
            }
            plan.rotas.push(classes);
        }
        plan
    }

    /// The cliques in which somebody can wait for another.
    pub fn contested_cliques(&self) -> impl Iterator<Item = &[usize]> {
        self.cliques.iter().map(Vec::as_slice).filter(|clique| clique.len() > 1)
    }

    pub fn lone_clients(&self) -> impl Iterator<Item = usize> {
        self.cliques.iter().filter(|clique| clique.len() == 1).map(|clique| clique[0])
    }

    /// The clients of the colour of `j`, and of the colour whose turn comes before. None in a clique.
    pub fn classes_at(&self, j: usize) -> [&[usize]; 2] {
        let Seat::Rota { rota, colour } = self.seats[j] else { return [&[], &[]] };
        let classes = &self.rotas[rota];
        [colour, (colour + classes.len() - 1) % classes.len()].map(|it| &classes[it][..])
    }

    /// Whether `j` fills a gap before `k` does.
    pub fn fills_first(&self, j: usize, k: usize) -> bool {
        matches!(
            (self.seats[j], self.seats[k]),
            (Seat::Rota { colour: of_j, .. }, Seat::Rota { colour: of_k, .. }) if of_j < of_k
        )
    }
}
