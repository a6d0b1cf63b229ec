//! Cells and MHz, beside hand-written circuits and ordinary arbiters.
//!
//! The constants are a stated baseline, measured once by the same method with Yosys 0.23 and
//! nextpnr-ice40 0.4. Only Migen's arbiter is measured live.

use rayon::prelude::*;

use crate::measure::Synthesised;
use crate::support::{Folder, project};
use crate::{heading, verdict};

/// Logic cells and MHz.
pub type Figures = (u64, f64);

const GRAPHS: [&str; 5] = ["ring:5", "ring:64", "grid:8x8", "crossbar:4x4", "clique:8"];

/// Verilog tuned by hand for each design, on [`GRAPHS`].
const HAND_TUNED: [(&str, &str, &[Figures]); 4] = [
    ("hub", "--design hub", &[(42, 278.), (455, 198.), (693, 186.), (259, 186.), (140, 195.)]),
    ("local", "--design local", &[(52, 230.), (583, 226.), (907, 185.), (356, 197.), (194, 203.)]),
    ("fcfs", "--design arbiter", &[(23, 408.), (259, 354.), (343, 292.), (145, 285.)]),
    (
        "bypass",
        "--design arbiter --policy bypass",
        &[(50, 223.), (621, 192.), (840, 145.), (318, 139.)],
    ),
];

const CLIQUES: [usize; 4] = [4, 8, 16, 32];

/// Ordinary arbiters that hold a grant until the request drops, for [`CLIQUES`] clients.
const PEERS: [(&str, [Figures; 4]); 4] = [
    ("OpenTitan `prim_arbiter_tree`", [(22, 252.), (46, 183.), (101, 134.), (206, 119.)]),
    ("Forencich `arbiter`", [(41, 126.), (68, 137.), (127, 102.), (260, 76.)]),
    ("BaseJump round robin", [(25, 193.), (55, 181.), (138, 138.), (300, 101.)]),
    ("Becker's matrix arbiter", [(28, 236.), (93, 161.), (335, 123.), (1811, 108.)]),
];

/// The cells, and the median MHz over the seeds.
pub fn figures(design: &Synthesised) -> Figures {
    let seeds = std::env::var("SEEDS").map_or(3, |seeds| seeds.parse().expect("SEEDS is a count"));
    let mut runs: Vec<Figures> = (1..=seeds).map(|seed| design.placed(seed)).collect();
    runs.sort_by(|a, b| a.1.total_cmp(&b.1));
    runs[runs.len() / 2]
}

pub fn row(name: &str, figures: &[Figures], columns: usize, rest: &str) {
    let cell = |at| figures.get(at).map_or("".into(), |(cells, mhz)| format!("{cells} / {mhz:.0}"));
    println!("| {name} | {} |{rest}", (0..columns).map(cell).collect::<Vec<_>>().join(" | "));
}

/// The geometric means of our cells and our MHz over theirs.
pub fn ratios(ours: &[Figures], theirs: &[Figures]) -> (f64, f64) {
    let mean = |part: fn(&Figures) -> f64| {
        let product: f64 = ours.iter().zip(theirs).map(|(a, b)| part(a) / part(b)).product();
        product.powf(1.0 / ours.len() as f64)
    };
    (mean(|figures| figures.0 as f64), mean(|figures| figures.1.round()))
}

pub fn against_hand_tuned() {
    heading(&[&["cells / MHz"], &GRAPHS[..], &["cells", "MHz", "target"]].concat());
    for (name, flags, theirs) in HAND_TUNED {
        let measure = |graph| figures(&Synthesised::generated(&format!("{graph} {flags}")));
        let ours: Vec<Figures> = GRAPHS[..theirs.len()].par_iter().map(measure).collect();
        let (cells, mhz) = ratios(&ours, theirs);
        let met = verdict(cells <= 1.0 && mhz >= 1.0);
        row(
            &format!("**{name}**"),
            &ours,
            GRAPHS.len(),
            &format!(" {cells:.3} | {mhz:.3} | {met} |"),
        );
        row("hand-tuned", theirs, GRAPHS.len(), " | | |");
    }
}

fn migen(clients: usize) -> Synthesised {
    let folder = Folder::new();
    std::fs::copy(project("benches/figures/migen_round_robin.py"), folder.path("peer.py")).unwrap();
    folder.write("dut.v", folder.run(&format!("python3 peer.py {clients}")).exits(0).stdout);
    Synthesised::of(folder, "arbiter", clients)
}

pub fn against_ordinary_arbiters() {
    let on_cliques = |design: fn(usize) -> Synthesised| -> Vec<Figures> {
        CLIQUES.par_iter().map(|&clients| figures(&design(clients))).collect()
    };
    let ours = on_cliques(|n| Synthesised::generated(&format!("clique:{n} --design arbiter")));
    let mut peers = vec![("Migen `RoundRobin`, measured now", on_cliques(migen))];
    peers.extend(PEERS.map(|(name, figures)| (name, figures.to_vec())));

    heading(&["cells / MHz for clients", "4", "8", "16", "32"]);
    row("**fcfs** on `clique:N`", &ours, CLIQUES.len(), "");
    peers.iter().for_each(|(name, figures)| row(name, figures, CLIQUES.len(), ""));
    let fastest =
        |at: usize| peers.iter().map(|peer| peer.1[at]).max_by(|a, b| a.1.total_cmp(&b.1));
    let (cells, mhz) = ratios(&ours, &(0..CLIQUES.len()).filter_map(fastest).collect::<Vec<_>>());
    println!(
        "\nOver the fastest peer at each size: {mhz:.2} times the MHz (target 1.4, {}), \
         for {cells:.2} times the cells.",
        verdict(mhz >= 1.4)
    );
}
