//! Clients at work under each policy, beside one lock over them all.

use forkless::Graph;

use crate::heading;
use crate::support::Folder;

const LOAD: &str = "--ask 0.05 --work 1..15 --runs 64 --cycles 4000";

pub fn run() {
    let folder = Folder::new();
    heading(&["mean clients at work", "`fcfs`", "`bypass`", "one lock"]);
    for graph in ["ring:64", "grid:8x8", "crossbar:4x4", "crossbar:8x8"] {
        let lock = format!("clique:{}", Graph::family(graph).unwrap().node_count());
        let [fcfs, bypass, lock] =
            [graph, &format!("{graph} --policy bypass"), &lock].map(|arguments| {
                let line = format!("forkless simulate {arguments} --design arbiter {LOAD} --json");
                folder.run(&line).exits(0).json()["mean_concurrency"].as_f64().unwrap()
            });
        println!("| `{graph}` | {fcfs:.2} | {bypass:.2} | {lock:.2} |");
    }
}
