//! The policies' models, seen at the ports.

use fastrand::Rng;

use crate::testing::{Levels, port, random_graph, spec_on};

#[test]
fn the_policies_differ_in_who_may_pass_a_waiter() {
    // Node 1 works, and 2, 3 and 4 ask in turn. No neighbour of 4 works or holds a reservation.
    let requests = "10000 11000 11100 11110 11110 11110";
    let grants =
        |policy| port(&format!("path:5 --design arbiter --policy {policy}"), requests, "gnt");
    assert_eq!(grants("fcfs"), "00000 10000 10000 10000 10000 10000");
    assert_eq!(grants("bypass"), "00000 10000 10000 10000 10010 10010");
}

#[test]
fn fcfs_serves_by_the_true_length_of_each_wait() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let flags = ["--design arbiter", "--design arbiter --preempt 2"][seed as usize % 2];
        let spec = spec_on(random_graph(9, 0.35, seed), flags);
        let mut req = vec![false; 9];
        let toggle = |_| {
            req.iter_mut().for_each(|req| *req ^= rng.u8(..5) == 0);
            Levels::from([("req", req.clone())])
        };
        let inputs: Vec<_> = (0..300).map(toggle).collect();
        let outputs = spec.replay(&inputs);
        let mut waited = [0; 9];
        for (req, ports) in inputs.iter().map(|it| &it["req"]).zip(outputs.windows(2)) {
            let (gnt, next) = (&ports[0]["gnt"], &ports[1]["gnt"]);
            waited = std::array::from_fn(|j| if req[j] && !gnt[j] { waited[j] + 1 } else { 0 });
            for j in spec.graph.nodes().filter(|&j| waited[j] > 0) {
                let mut rivals = spec.graph.neighbours(j).iter();
                if rivals.clone().any(|&k| waited[k] > waited[j]) {
                    assert!(!next[j], "seed {seed}: {j} overtook");
                } else if rivals.all(|&k| waited[k] < waited[j] && !(req[k] && gnt[k])) {
                    assert!(next[j], "seed {seed}: {j} was kept waiting");
                }
            }
        }
    }
}
