//! Stimulus files: a line for each cycle, with a `0` or `1` for each node, or `-` for no offer.

use std::io::{self, Write};

use super::frame::Frame;
use crate::Result;
use crate::read::source::Source;
use crate::spec::Spec;
use crate::text::names::{cited, counted, printable};
use crate::text::timeline::Status;

#[derive(Debug, PartialEq)]
pub(crate) struct Stimulus {
    offered: Vec<bool>,
    /// `stride` bytes for each cycle that has an offer, with a bit for each node.
    offers: Vec<u8>,
    stride: usize,
}

impl Stimulus {
    pub fn parse(source: &Source, spec: &Spec) -> Result<Self> {
        let stride = spec.graph.node_count().div_ceil(8);
        let mut stimulus = Self { offered: Vec::new(), offers: Vec::new(), stride };
        for line in source.text().lines() {
            let line = line.split_once('#').map_or(line, |(before, _)| before).trim();
            if line.is_empty() {
                continue;
            }
            if let Some((at, cause)) = fault(line, spec) {
                return Err(source.error_at(source.offset_of(line) + at, cause));
            }
            stimulus.offered.push(line != "-");
            if line != "-" {
                let pack = |bits: &[u8]| bits.iter().rev().fold(0, |high, bit| high << 1 | bit & 1);
                stimulus.offers.extend(line.as_bytes().chunks(8).map(pack));
            }
        }
        if stimulus.offered.is_empty() {
            return Err(source.error("the stimulus has no cycles"));
        }
        Ok(stimulus)
    }

    pub fn cycles(&self) -> u64 {
        self.offered.len() as u64
    }

    /// Each cycle's offer, with node 0 in the lowest bit of the first byte.
    pub(super) fn offers(&self) -> impl Iterator<Item = Option<&[u8]>> {
        let mut offers = self.offers.chunks(self.stride);
        self.offered.iter().map(move |&offered| if offered { offers.next() } else { None })
    }
}

/// Where in `line` something is wrong, and what.
fn fault(line: &str, spec: &Spec) -> Option<(usize, String)> {
    let nodes = spec.graph.node_count();
    if line == "-" {
        let cause = "the arbiter reads req in every cycle, so \"-\" does not apply; write 0 for \
                     each node that does not ask";
        return spec.is_arbiter().then(|| (0, cause.into()));
    }
    if let Some((at, found)) = line.match_indices(|c| c != '0' && c != '1').next() {
        let or_dash = if spec.is_arbiter() { "" } else { ", or a lone -" };
        let expected = format!("a line is a 0 or 1 for each node, with nothing between{or_dash}");
        return Some((at, format!("unexpected {}: {expected}", cited(found))));
    }
    (line.len() != nodes).then(|| {
        let (found, wanted) = (counted(line.len(), "bit"), counted(nodes, "node"));
        (line.len().min(nodes), format!("this line has {found}, but the graph has {wanted}"))
    })
}

/// Writes the line that gives `frame` its inputs.
pub(crate) fn write_line(out: &mut impl Write, frame: &Frame) -> io::Result<()> {
    writeln!(out, "{}", line(frame.offer()))
}

/// The line for a cycle with this offer, or with none.
pub(crate) fn line(offer: Option<&[bool]>) -> String {
    let digits = |bits: &[bool]| bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect();
    offer.map_or_else(|| "-".into(), digits)
}

/// Watches whether a stimulus keeps to the handshake and to what the wait bounds assume.
pub(super) struct Conduct<'a> {
    spec: &'a Spec,
    dropped: u64,
    first_dropped: Option<u64>,
    /// Whether the design was ever ready and got no offer.
    paused: bool,
    /// Each node's turns in a row.
    turns: Vec<u64>,
    /// The first node to exceed `--hold`, and the cycle.
    overstay: Option<(usize, u64)>,
}

impl<'a> Conduct<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let turns = vec![0; spec.graph.node_count()];
        Self { spec, dropped: 0, first_dropped: None, paused: false, turns, overstay: None }
    }

    pub fn watch(&mut self, frame: &Frame) {
        match (frame.offer().is_some(), frame.is_ready()) {
            (true, true) => self.count_turns(frame),
            (true, false) => {
                self.dropped += 1;
                self.first_dropped.get_or_insert(frame.cycle);
            }
            (false, ready) => self.paused |= ready,
        }
    }

    fn count_turns(&mut self, frame: &Frame) {
        let Some(hold) = self.spec.hold else { return };
        for (node, (turns, status)) in self.turns.iter_mut().zip(frame.statuses()).enumerate() {
            *turns = if status == Status::AtWork { *turns + 1 } else { 0 };
            if *turns > u64::from(hold) {
                self.overstay.get_or_insert((node, frame.cycle));
            }
        }
    }

    pub fn keeps_assumptions(&self) -> bool {
        !self.paused && self.overstay.is_none()
    }

    pub fn warnings(&self) -> Vec<String> {
        let dropped = self.first_dropped.map(|cycle| {
            format!(
                "dropped {} offered while choice_ready was low, the first in cycle {cycle}; \
                 write - for cycle 0 and for the cycle after each transfer",
                counted(self.dropped, "choice"),
            )
        });
        let overstay = self.overstay.map(|(node, cycle)| {
            format!(
                "in cycle {cycle} the stimulus keeps {} at work longer than --hold allows, so the \
                 wait bounds do not apply",
                printable(&self.spec.graph.names()[node]),
            )
        });
        dropped.into_iter().chain(overstay).collect()
    }
}
