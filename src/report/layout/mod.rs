//! Where each node is drawn. Each connected part is laid out alone, with nodes about 1 apart.

mod shapes;
mod stress;

use crate::Graph;
use crate::graph::component::Component;

/// x to the right, y down.
type Point = [f64; 2];

/// The length 1 in the whole numbers that a page gets.
pub(super) const UNIT: i32 = 100;
/// The space between two parts.
const GAP: i32 = 3 * UNIT / 2;
/// The width that suits a screen, for a height of 1.
const ASPECT: f64 = 1.6;

/// A place for each node, the same every time. Time and memory are quadratic in the nodes.
pub(super) fn place(graph: &Graph) -> Vec<[i32; 2]> {
    let mut parts: Vec<Island> = graph.components().map(Island::new).collect();
    parts.sort_by_key(|part| std::cmp::Reverse(part.size[1]));
    let area: f64 =
        parts.iter().map(|part| f64::from(part.size[0]) * f64::from(part.size[1])).sum();
    let widest = parts.iter().map(|part| part.size[0]).max().unwrap_or(0);
    let width = widest.max((area * ASPECT).sqrt() as i32);

    // The parts stand on shelves, tallest first.
    let mut places = vec![[0; 2]; graph.node_count()];
    let (mut left, mut top, mut bottom) = (0, 0, 0);
    for part in parts {
        if left + part.size[0] > width {
            (left, top) = (0, bottom);
        }
        for (bit, [x, y]) in part.places {
            places[bit] = [left + x, top + y];
        }
        left += part.size[0];
        bottom = bottom.max(top + part.size[1]);
    }
    places
}

/// A connected part, drawn from the origin.
struct Island {
    places: Vec<(usize, [i32; 2])>,
    /// With the gap.
    size: [i32; 2],
}

impl Island {
    fn new(part: Component) -> Self {
        let points = shapes::recognise(&part).unwrap_or_else(|| stress::relax(&part));
        let least = [0, 1].map(|axis| points.iter().map(|p| p[axis]).fold(f64::MAX, f64::min));
        let whole = |p: Point| [0, 1].map(|a| ((p[a] - least[a]) * f64::from(UNIT)).round() as i32);
        let places: Vec<_> = part.bits.into_iter().zip(points.into_iter().map(whole)).collect();
        let size = [0, 1].map(|axis| GAP + places.iter().map(|(_, p)| p[axis]).max().unwrap_or(0));
        Self { places, size }
    }
}

/// The number of edges from `from` to each node.
fn distances(part: &Component, from: usize) -> Vec<usize> {
    let mut distance = vec![usize::MAX; part.node_count()];
    distance[from] = 0;
    let mut queue = vec![from];
    let mut visited = 0;
    while queue.len() < part.node_count() {
        let j = queue[visited];
        visited += 1;
        for k in part.neighbours(j) {
            if distance[k] == usize::MAX {
                distance[k] = distance[j] + 1;
                queue.push(k);
            }
        }
    }
    distance
}
