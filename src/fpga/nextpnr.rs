//! What nextpnr has to say: its report after a success, and its log after a failure.

use std::collections::BTreeMap;

use serde::Deserialize;

/// The size and the speed of a routed demo.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Figures {
    pub logic_cells: usize,
    pub fmax_mhz: f64,
}

const LOGIC_CELL: &str = "ICESTORM_LC";

/// Reads the file that `--report` writes.
pub(super) fn figures(report: &str) -> Option<Figures> {
    #[derive(Deserialize)]
    struct Utilisation {
        fmax: BTreeMap<String, Clock>,
        utilization: BTreeMap<String, Resource>,
    }
    #[derive(Deserialize)]
    struct Clock {
        achieved: f64,
    }
    #[derive(Deserialize)]
    struct Resource {
        used: usize,
    }
    let report: Utilisation = serde_json::from_str(report).ok()?;
    let fmax = report.fmax.values().map(|clock| clock.achieved).reduce(f64::min)?;
    Some(Figures {
        logic_cells: report.utilization.get(LOGIC_CELL)?.used,
        fmax_mhz: (fmax * 100.0).round() / 100.0,
    })
}

/// A failure that lies with the design or the pins, and not with the tool.
#[derive(Debug, PartialEq)]
pub(super) enum Rejection<'a> {
    NoFit { logic_cells: Option<usize> },
    TooSlow { fmax_mhz: f64 },
    NoSuchPackage,
    NoSuchPin(&'a str),
}

/// How the placers and the routers give up, in lower case.
const NO_FIT: [&str; 7] = [
    "unable to place cell",
    "unable to find legal placement",
    "unable to find a placement location",
    "failed to expand region",
    "failed to place",
    "failed to route",
    "routing design failed",
];

pub(super) fn refusal(log: &str) -> Option<Rejection<'_>> {
    log.lines().filter_map(|line| line.strip_prefix("ERROR: ")).find_map(|error| {
        let lower = error.to_lowercase();
        // A kind of cell that nextpnr does not know gets the same words as a full device.
        let of_logic = between(error, "type '", "'").is_none_or(|kind| kind == LOGIC_CELL);
        if of_logic && NO_FIT.iter().any(|words| lower.contains(words)) {
            let used = between(log, &format!("{LOGIC_CELL}:"), "/");
            Some(Rejection::NoFit { logic_cells: used.and_then(|used| used.parse().ok()) })
        } else if lower.starts_with("max frequency") {
            Some(Rejection::TooSlow { fmax_mhz: between(error, "': ", "MHz")?.parse().ok()? })
        } else if lower.starts_with("unsupported package") {
            Some(Rejection::NoSuchPackage)
        } else {
            between(error, "does not have a pin named '", "'").map(Rejection::NoSuchPin)
        }
    })
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0.trim())
}
