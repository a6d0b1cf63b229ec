use std::collections::HashMap;

use super::*;
use crate::testing::{all_graphs, numbered, random_graph, shuffled};

fn share(graph: &Graph, order: Order) -> Share {
    ranking(graph, order).share(graph)
}

fn shares(family: &str) -> [String; 2] {
    let graph = Graph::family(family).unwrap();
    [Order::Index, Order::Tuned].map(|order| share(&graph, order).to_string())
}

/// Each node's share, by playing the rounds until the priority repeats.
fn played(graph: &Graph, ranking: &Ranking) -> Vec<Fraction> {
    let leader = |&(j, k): &(usize, usize)| if ranking.dominates(j, k) { j } else { k };
    let mut leaders: Vec<usize> = graph.edges().iter().map(leader).collect();
    let mut grants = vec![0; graph.node_count()];
    let mut seen = HashMap::new();
    loop {
        let round = seen.len();
        if let Some((then, before)) = seen.insert(leaders.clone(), (round, grants.clone())) {
            let share = |j: usize| Fraction::new(grants[j] - before[j], round - then);
            return graph.nodes().map(share).collect();
        }
        let leads = |&j: &usize| graph.incident_edges(j).iter().all(|&edge| leaders[edge] == j);
        for j in graph.nodes().filter(leads).collect::<Vec<_>>() {
            grants[j] += 1;
            for (k, edge) in graph.links(j) {
                leaders[edge] = k;
            }
        }
    }
}

/// The best share of all orders that start with `ranks`.
fn best_of_all_orders(graph: &Graph, ranks: &mut Vec<usize>) -> Fraction {
    if ranks.len() == graph.node_count() {
        return Ranking(ranks.clone()).share(graph).fraction;
    }
    let unused: Vec<usize> = graph.nodes().filter(|rank| !ranks.contains(rank)).collect();
    let best_with = |rank| {
        ranks.push(rank);
        let best = best_of_all_orders(graph, ranks);
        ranks.pop();
        best
    };
    unused.into_iter().map(best_with).max().unwrap()
}

#[test]
fn families_get_their_best_share() {
    for (family, index, tuned) in [
        ("ring:1", "1", "1"),
        ("ring:2", "1/2", "1/2"),
        ("ring:5", "1/5", "2/5"),
        ("ring:8", "1/8", "1/2"),
        ("ring:101", "1/101", "50/101"),
        ("ring:99999", "1/99999", "49999/99999"),
        ("star:100000", "1/2", "1/2"),
        ("grid:100x100", "1/2", "1/2"),
        ("clique:300", "1/300", "1/300"),
    ] {
        assert_eq!(shares(family), [index, tuned], "{family}");
    }
    for (rows, columns) in (1..=12).flat_map(|r| (1..=12).map(move |c| (r, c))).chain([(45, 33)]) {
        let graph = Graph::family(&format!("crossbar:{rows}x{columns}")).unwrap();
        assert_eq!(share(&graph, Order::Tuned).fraction, Fraction::new(1, rows.max(columns)));
    }
}

#[test]
fn the_best_share_does_not_depend_on_the_bit_order() {
    for (family, best) in [
        ("ring:9", "4/9"),
        ("ring:1001", "500/1001"),
        ("grid:30x30", "1/2"),
        ("crossbar:5x5", "1/5"),
        ("crossbar:6x7", "1/7"),
    ] {
        assert_eq!(
            share(&shuffled(&Graph::family(family).unwrap()), Order::Tuned).to_string(),
            best,
            "{family}"
        );
    }
}

#[test]
fn the_search_finds_shares_between_those_of_whole_colours() {
    // Nodes on a circle of p, in conflict when q or more apart: the best share is q/p.
    for (p, q) in [(7, 2), (8, 3), (11, 3), (13, 4), (13, 5), (17, 5)] {
        // Stepping by 3 hides the circle from the bit order.
        let pairs = (0..p).flat_map(|j| (q..=p - q).map(move |d| (3 * j % p, 3 * (j + d) % p)));
        assert_eq!(share(&numbered(p, pairs), Order::Tuned).fraction, Fraction::new(q, p));
    }
}

#[test]
fn no_order_beats_tuned_on_a_small_graph() {
    let larger = (0..24).map(|seed| random_graph(7, 0.35 + 0.015 * seed as f64, seed));
    for graph in all_graphs(5).chain(larger) {
        let best = best_of_all_orders(&graph, &mut Vec::new());
        assert_eq!(share(&graph, Order::Tuned).fraction, best, "{:?}", graph.edges());
    }
}

#[test]
fn shares_are_those_of_playing_the_rounds_and_tuned_is_no_worse_for_any_client() {
    for seed in 0..90 {
        let nodes = 4 + seed as usize % 45;
        let graph = random_graph(nodes, (1.5 + (seed % 7) as f64) / nodes as f64, seed);
        let [index, tuned] = [Order::Index, Order::Tuned].map(|order| {
            let ranking = ranking(&graph, order);
            let played = played(&graph, &ranking);
            let fraction = *played.iter().min().unwrap();
            assert_eq!(ranking.share(&graph), Share { fraction, exact: true }, "seed {seed}");
            played
        });
        assert!(graph.nodes().all(|j| tuned[j] >= index[j]), "seed {seed}");
    }
}

#[test]
fn a_search_cut_short_overestimates_and_is_still_no_worse() {
    let mut estimates = 0;
    for seed in 0..60 {
        let graph = random_graph(300, (1.0 + 0.05 * seed as f64) / 300.0, seed);
        for part in graph.components() {
            let index = measure(&part, &part.bits, 10_000);
            let hasty = measure(&part, &part.bits, 3);
            assert!(index.exact && hasty.fraction >= index.fraction);
            assert!(!hasty.exact || hasty == index);
            estimates += usize::from(hasty.fraction > index.fraction);
            assert!(
                measure(&part, &tune(&part, graph.colours(), 8), 10_000).fraction >= index.fraction
            );
        }
    }
    assert!(estimates > 0);
    let estimate = Share { fraction: Fraction::new(2, 6), exact: false };
    assert_eq!(estimate.to_string(), "an estimated 1/3");
}

#[test]
fn advice_comes_only_when_tuned_doubles_a_share() {
    let advice_on = |family| advice(&Graph::family(family).unwrap());
    let line = advice_on("ring:64").unwrap();
    assert!(line.contains("1/64") && line.ends_with("--order tuned gives 1/2"), "{line}");
    for family in ["ring:1", "ring:3", "path:9", "grid:8x8", "clique:9"] {
        assert_eq!(advice_on(family), None, "{family}");
    }
    // The clique has the least share under both orders, and must not hide what the ring loses.
    let clique = (0..9).flat_map(|j| (0..j).map(move |k| (j, k)));
    let ring = (0..8).map(|j| (9 + j, 9 + (j + 1) % 8));
    assert!(advice(&numbered(17, clique.chain(ring))).unwrap().contains("1/8"));
}
