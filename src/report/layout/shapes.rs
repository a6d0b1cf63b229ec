//! The graphs that everyone draws one way. They are told by their edges, so a file gets them too.

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use super::{ASPECT, Point, distances};
use crate::graph::component::Component;

/// The most nodes in one straight line, and on one plain circle.
const MAX_LINE: usize = 10;
const MAX_CIRCLE: usize = 80;

pub(super) fn recognise(part: &Component) -> Option<Vec<Point>> {
    [path, grid, ring, star, crossbar, dense].iter().find_map(|shape| shape(part))
}

/// A line, which winds back and forth if it is long.
fn path(part: &Component) -> Option<Vec<Point>> {
    let count = part.node_count();
    let ends = part.nodes().filter(|&j| part.degree(j) < 2);
    let end = ends.min_by_key(|&j| part.bits[j])?;
    let columns = MAX_LINE.max((count as f64 * ASPECT).sqrt() as usize);
    let point = |step: usize| {
        let (row, column) = (step / columns, step % columns);
        [if row % 2 == 0 { column } else { columns - 1 - column } as f64, row as f64]
    };
    let unbranched = part.nodes().all(|j| part.degree(j) <= 2);
    unbranched.then(|| distances(part, end).into_iter().map(point).collect())
}

fn ring(part: &Component) -> Option<Vec<Point>> {
    if part.nodes().any(|j| part.degree(j) != 2) {
        return None;
    }
    let mut order = vec![0, 1];
    while let [.., before, last] = order[..]
        && order.len() < part.node_count()
    {
        order.extend(part.neighbours(last).find(|&next| next != before));
    }
    Some(around(part, &order, 0.0))
}

fn star(part: &Component) -> Option<Vec<Point>> {
    let mut leaves = part.sorted_by(|j| part.bits[j]);
    leaves.retain(|&j| part.degree(j) == 1);
    (leaves.len() + 1 == part.node_count()).then(|| around(part, &leaves, 1.0))
}

/// With most pairs in conflict there is no shape to find, and on a circle no edge crosses a node.
fn dense(part: &Component) -> Option<Vec<Point>> {
    let count = part.node_count();
    let most = 3 * part.edge_count() >= count * (count - 1);
    most.then(|| around(part, &part.sorted_by(|j| part.bits[j]), 0.0))
}

/// A node's distances from the two ends of the top row give its row and its column.
fn grid(part: &Component) -> Option<Vec<Point>> {
    let mut corners = part.sorted_by(|j| part.bits[j]);
    corners.retain(|&j| part.degree(j) == 2);
    let [origin, a, b, _] = corners[..] else { return None };
    let near = distances(part, origin);
    [a, b].into_iter().find_map(|corner| {
        let cell = |(&near_j, far_j): (&usize, usize)| {
            let column = (near_j + near[corner] - far_j) / 2;
            [column, near_j - column]
        };
        let cells: Vec<_> = near.iter().zip(distances(part, corner)).map(cell).collect();
        table(part, &cells, |[across, down]| across + down == 1)
    })
}

/// Rows and columns that are cliques, numbered row by row.
fn crossbar(part: &Component) -> Option<Vec<Point>> {
    let count = part.node_count();
    let order = part.sorted_by(|j| part.bits[j]);
    let fits = |columns: &usize| {
        count.is_multiple_of(*columns) && part.degree(0) + 2 == columns + count / columns
    };
    (2..count).filter(fits).find_map(|columns| {
        let mut cells = vec![[0; 2]; count];
        for (index, &j) in order.iter().enumerate() {
            cells[j] = [index % columns, index / columns];
        }
        table(part, &cells, |[across, down]| across == 0 || down == 0)
    })
}

/// The `cells` as points, if no two are the same and each edge spans an `allowed` offset.
fn table(
    part: &Component,
    cells: &[[usize; 2]],
    allowed: fn([usize; 2]) -> bool,
) -> Option<Vec<Point>> {
    let offset = |j: usize, k: usize| [0, 1].map(|axis| cells[j][axis].abs_diff(cells[k][axis]));
    let fits = part.nodes().all(|j| part.neighbours(j).all(|k| allowed(offset(j, k))))
        && cells.iter().collect::<HashSet<_>>().len() == cells.len();
    fits.then(|| cells.iter().map(|cell| cell.map(|index| index as f64)).collect())
}

/// The nodes of `order` clockwise from the top, and any other in the centre.
///
/// A thousand nodes on one circle would be specks, so a long ring is folded into spokes, out along
/// one and back along the next.
fn around(part: &Component, order: &[usize], least_radius: f64) -> Vec<Point> {
    let count = order.len();
    let spokes = if count <= MAX_CIRCLE { count } else { 4 * count.isqrt() };
    let inner = least_radius.max(0.5 / (PI / spokes as f64).sin());
    let depth = (count.div_ceil(spokes) - 1) as f64;
    let mut points = vec![[0.0; 2]; part.node_count()];
    for spoke in 0..spokes {
        let nodes = &order[spoke * count / spokes..(spoke + 1) * count / spokes];
        let (sin, cos) = (TAU * spoke as f64 / spokes as f64).sin_cos();
        for (step, &j) in nodes.iter().enumerate() {
            let along = step as f64 / (nodes.len() - 1).max(1) as f64;
            let radius = inner + depth * if spoke % 2 == 0 { along } else { 1.0 - along };
            points[j] = [radius * sin, -radius * cos];
        }
    }
    points
}
