//! Clients at work under each policy, beside one lock over them all.

use forkless::Graph;

use crate::heading;
use crate::measure::mean_concurrency;

const LOAD: &str = "--ask 0.05 --work 1..15";

pub fn run() {
    heading(&["mean clients at work", "`fcfs`", "`bypass`", "one lock"]);
    for graph in ["ring:64", "grid:8x8", "crossbar:4x4", "crossbar:8x8"] {
        let lock = format!("clique:{}", Graph::family(graph).unwrap().node_count());
        let [fcfs, bypass, lock] = [graph, &format!("{graph} --policy bypass"), &lock]
            .map(|arguments| mean_concurrency(&format!("{arguments} {LOAD}")));
        println!("| `{graph}` | {fcfs:.2} | {bypass:.2} | {lock:.2} |");
    }
}
