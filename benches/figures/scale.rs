//! Cost against size: ten times the nodes plus edges may cost twelve times the time and memory.

use crate::support::Folder;
use crate::usage::Usage;
use crate::{heading, verdict};

/// A graph, and one of ten times its nodes plus edges, at or near a limit.
const PAIRS: [(&str, &str); 3] = [
    ("grid:100x100", "grid:316x316"),
    ("star:10000", "star:100000"),
    ("clique:447", "clique:1414"),
];

const ROUNDS: usize = 5;

pub fn run() {
    let folder = Folder::new();
    heading(&["command", "graphs", "seconds", "ratio", "MiB", "ratio", "target"]);
    for command in ["generate", "info", "simulate --cycles 1"] {
        for design in ["local", "arbiter"] {
            for (small, large) in PAIRS {
                let usage = |graph| {
                    let _ = std::fs::remove_dir_all(folder.path("rtl_out"));
                    Usage::of(
                        &mut folder
                            .command(&format!("forkless {command} {graph} --design {design}")),
                    )
                };
                // Back to back, so that both meet the same machine; the round with the median ratio.
                let mut rounds = [(); ROUNDS].map(|()| (usage(small), usage(large)));
                let ratio = |(a, b): &(Usage, Usage)| b.seconds / a.seconds;
                rounds.sort_by(|x, y| ratio(x).total_cmp(&ratio(y)));
                let (a, b) = &rounds[ROUNDS / 2];
                let (time, memory) = (b.seconds / a.seconds, b.mebibytes / a.mebibytes);
                println!(
                    "| `{command}`, {design} | `{small}`, `{large}` | {:.3}, {:.3} | {time:.1} \
                     | {:.0}, {:.0} | {memory:.1} | {} |",
                    a.seconds,
                    b.seconds,
                    a.mebibytes,
                    b.mebibytes,
                    verdict(time <= 12.0 && memory <= 12.0 && b.mebibytes < 2048.0)
                );
            }
        }
    }
}
