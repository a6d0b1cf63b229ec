//! A layout for any connected graph: distances on the page come close to those in the graph.
//!
//! Pairs of nodes are moved towards their distance one at a time, in random order and by shrinking
//! steps, which is stochastic gradient descent on the layout's stress.

use fastrand::Rng;

use super::{Point, distances};
use crate::graph::component::Component;

const ROUNDS: i32 = 30;
/// The last round's step, as a share of an edge's error.
const LAST_STEP: f64 = 0.05;
/// How close two nodes may end up.
const ROOM: f64 = 0.9;

/// Two nodes, and the number of edges between them.
type Pair = [u16; 3];

pub(super) fn relax(part: &Component) -> Vec<Point> {
    let mut pairs = Vec::new();
    for j in part.nodes() {
        let lower = distances(part, j).into_iter().take(j).enumerate();
        pairs.extend(lower.map(|(k, distance)| [j, k, distance].map(|number| number as u16)));
    }
    let mut rng = Rng::with_seed(0);
    rng.shuffle(&mut pairs);
    // A small graph can settle in a tangle, and can afford to try again.
    let tries = (20_000 / pairs.len()).clamp(1, 12);
    let attempt = |_| {
        let points = descend(part.node_count(), &pairs, &mut rng);
        (stress(&points, &pairs), points)
    };
    let best = (0..tries).map(attempt).min_by(|a, b| a.0.total_cmp(&b.0));
    let (_, mut points) = best.expect("at least one try");
    level(&mut points);
    spread(&mut points);
    points
}

fn descend(count: usize, pairs: &[Pair], rng: &mut Rng) -> Vec<Point> {
    let mut points: Vec<Point> = (0..count).map(|_| [rng.f64(), rng.f64()]).collect();
    let first_step = pairs.iter().map(|pair| f64::from(pair[2]).powi(2)).fold(1.0, f64::max);
    for round in 0..ROUNDS {
        let progress = f64::from(round) / f64::from(ROUNDS - 1);
        let step = first_step * (LAST_STEP / first_step).powf(progress);
        // A new start does nearly as well as a new shuffle.
        let (head, tail) = pairs.split_at(rng.u32(..pairs.len() as u32) as usize);
        for &[j, k, distance] in tail.iter().chain(head) {
            let distance = f64::from(distance);
            let share = (step / (distance * distance)).min(1.0);
            nudge(&mut points, j.into(), k.into(), distance, share);
        }
    }
    points
}

fn stress(points: &[Point], pairs: &[Pair]) -> f64 {
    let error = |&[j, k, distance]: &Pair| {
        apart(points[usize::from(j)], points[usize::from(k)]) / f64::from(distance) - 1.0
    };
    pairs.iter().map(|pair| error(pair).powi(2)).sum()
}

fn apart(p: Point, q: Point) -> f64 {
    ((p[0] - q[0]).powi(2) + (p[1] - q[1]).powi(2)).sqrt()
}

/// Moves two points a `share` of the way to being `distance` apart.
fn nudge(points: &mut [Point], j: usize, k: usize, distance: f64, share: f64) {
    let (p, q) = (points[j], points[k]);
    let pull = share * (1.0 - distance / apart(p, q).max(1e-9)) / 2.0;
    let [x, y] = [pull * (q[0] - p[0]), pull * (q[1] - p[1])];
    (points[j], points[k]) = ([p[0] + x, p[1] + y], [q[0] - x, q[1] - y]);
}

/// Turns the drawing so that its longest axis lies flat.
fn level(points: &mut [Point]) {
    let mean =
        |of: &dyn Fn(&Point) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let [x, y] = [mean(&|p| p[0]), mean(&|p| p[1])];
    let skew = mean(&|p| 2.0 * (p[0] - x) * (p[1] - y));
    let flatness = mean(&|p| (p[0] - x).powi(2) - (p[1] - y).powi(2));
    let (sin, cos) = (skew.atan2(flatness) / 2.0).sin_cos();
    for p in points {
        *p = [p[0] * cos + p[1] * sin, p[1] * cos - p[0] * sin];
    }
}

/// Pushes crowded nodes apart, and enlarges the drawing for as long as that is not enough.
fn spread(points: &mut [Point]) {
    const MOST_PASSES: usize = 400;
    let mut order: Vec<usize> = (0..points.len()).collect();
    for _ in 0..MOST_PASSES {
        order.sort_by(|&j, &k| points[j][0].total_cmp(&points[k][0]));
        let mut crowded = false;
        for (index, &j) in order.iter().enumerate() {
            for &k in &order[index + 1..] {
                if points[k][0] - points[j][0] > 2.0 * ROOM {
                    break;
                }
                if apart(points[j], points[k]) < ROOM {
                    crowded = true;
                    nudge(points, j, k, 1.0, 0.5);
                }
            }
        }
        if !crowded {
            return;
        }
        points.iter_mut().flatten().for_each(|coordinate| *coordinate *= 1.02);
    }
}
