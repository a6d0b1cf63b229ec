//! Proofs about Verilog text, as Yosys reads it. docs/proofs.md says what they mean.
//!
//! [`yosys`], [`flatten`] and [`gates`] turn the text into a [`machine`], [`harness`] resets it,
//! and [`system`] sets monitors beside it. Then [`direct`] searches all its runs, or [`local`]
//! proves the claims by induction.

mod aig;
mod counterexample;
mod cover;
mod direct;
mod flatten;
mod gates;
mod harness;
mod library;
mod local;
mod machine;
mod property;
mod question;
mod sources;
mod system;
#[cfg(test)]
mod tests;
mod yosys;

use std::time::{Duration, Instant};

use crate::host::progress::Progress;
use crate::host::tools::YOSYS;
use crate::spec::Spec;
use crate::verilog::{Target, print};
use crate::{Error, Result};
pub(crate) use counterexample::Counterexample;
use machine::Machine;
pub(crate) use property::Property;
use sources::Sources;
pub(crate) use sources::{Hookup, VerilogFile};
use system::Monitored;

/// Up to this many nodes and edges together, turns and cycles of waiting, the direct method takes
/// seconds.
const SMALL_GRAPH: usize = 10;
const FEW_TURNS: u32 = 4;
const SHORT_WAIT: u64 = 100;

#[derive(clap::ValueEnum, Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// Direct for a small graph, else local; then the other for what is still open
    Auto,
    /// Model-check the whole design. Finds counterexamples
    Direct,
    /// Prove obligations on each node and its neighbours. Takes any size
    Local,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Ruling {
    Proved,
    Refuted(Counterexample),
    /// With the reason.
    Unknown(String),
}

impl Ruling {
    fn out_of_time() -> Self {
        Self::Unknown("out of time".into())
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }
}

#[derive(Debug)]
pub(crate) struct Verdict {
    pub property: Property,
    /// Never [`Method::Auto`].
    pub method: Method,
    pub status: Ruling,
}

impl Verdict {
    /// Whether it takes an argument of docs/proofs.md to get here from the solver's steps.
    pub fn rests_on_argument(&self) -> bool {
        self.property.is_global() && self.method == Method::Local && self.status == Ruling::Proved
    }
}

pub(crate) struct Proof {
    /// The top module.
    pub name: String,
    pub verdicts: Vec<Verdict>,
}

pub(crate) struct Request<'a> {
    pub target: &'a Target<'a>,
    /// A user's Verilog, to be checked instead of the emitted text.
    pub files: &'a [VerilogFile],
    /// Whether the target's name is only the last guess at the files' top module.
    pub finds_top: bool,
    pub hookup: &'a Hookup,
    /// Whether to look for the registers of generated Verilog, or at the ports alone.
    pub probed: bool,
    pub method: Method,
    pub max_wait: Option<u64>,
    pub timeout: Duration,
}

fn check(request: &Request) -> Result<()> {
    if !request.probed && request.method == Method::Local {
        return Err(Error::input(
            "--method local needs the registers of the emitted Verilog, \
             and --verilog relies on the ports alone\nLeave out --method.",
        ));
    }
    if request.max_wait.is_some() && !request.target.spec.limits_turns() {
        return Err(Error::input(
            "--max-wait needs --hold or --preempt: without one, a client may keep its \
             neighbours waiting for any time",
        ));
    }
    Ok(())
}

pub(crate) fn prove(request: &Request, progress: &dyn Progress) -> Result<Proof> {
    check(request)?;
    YOSYS.find()?.prepare(request.timeout, progress)?;
    let (spec, deadline) = (request.target.spec, Instant::now() + request.timeout);
    progress.stage("reading the Verilog with Yosys");
    let mut name = request.target.name.clone();
    if request.finds_top {
        name = Target::new(spec, &yosys::evident_top(request.files, &name, deadline)?)?.name;
    }
    let system = system(request, &name, deadline)?;
    let probed = system.as_ref().map_or(request.probed, |&(_, probed)| probed);

    let plan = if probed { plan(request) } else { vec![Method::Direct] };
    let open = |property| Verdict { property, method: plan[0], status: Ruling::out_of_time() };
    let properties = Property::all(spec, probed, request.max_wait);
    let mut verdicts: Vec<Verdict> = properties.into_iter().map(open).collect();
    let Some((system, _)) = system else { return Ok(Proof { name, verdicts }) };
    let (cover, promises) = verdicts.split_last_mut().expect("the cover comes last");
    cover.status = cover::check(&system, spec, deadline);

    for (tried, &method) in plan.iter().enumerate() {
        let open: Vec<_> = promises.iter_mut().filter(|it| it.status.is_unknown()).collect();
        let properties: Vec<_> = open.iter().map(|verdict| verdict.property).collect();
        let left = deadline.saturating_duration_since(Instant::now());
        if open.is_empty() || left.is_zero() {
            break;
        }
        let statuses = if method == Method::Local {
            progress.stage("proving the local obligations");
            local::check(&system, spec, &properties, deadline, progress)
        } else {
            progress.stage("model checking with ABC");
            let spared = if tried + 1 < plan.len() { left / 4 } else { Duration::ZERO };
            direct::check(&system, &spec.graph, &properties, deadline - spared, progress)?
        };
        for (verdict, status) in open.into_iter().zip(statuses) {
            verdict.status = match (&verdict.status, status) {
                (Ruling::Unknown(first), Ruling::Unknown(then)) if tried > 0 && *first != then => {
                    Ruling::Unknown(format!("{first}; {then}"))
                }
                (_, status) => status,
            };
            verdict.method = method;
        }
    }
    Ok(Proof { name, verdicts })
}

/// The methods to try, in order.
fn plan(request: &Request) -> Vec<Method> {
    let spec = request.target.spec;
    let hold = spec.longest(Spec::hold_of).filter(|_| request.max_wait.is_some());
    let is_small = spec.graph.node_count() + spec.graph.edges().len() <= SMALL_GRAPH
        && spec.longest(Spec::preempt_of).max(hold) <= Some(FEW_TURNS)
        && request.max_wait <= Some(SHORT_WAIT);
    match request.method {
        Method::Auto if is_small => vec![Method::Direct, Method::Local],
        Method::Auto => vec![Method::Local, Method::Direct],
        method => vec![method],
    }
}

/// The design with its monitors, and whether they see its registers; `None` if time runs out.
fn system(request: &Request, top: &str, deadline: Instant) -> Result<Option<(Monitored, bool)>> {
    let &Request { target, files, hookup, probed, .. } = request;
    let other = target.spec.blueprint().twin(target.spec).filter(|_| probed);
    let (machine, twin) = rayon::join(
        || match files {
            [] => read_emitted(print::design(target), target, deadline),
            _ => read(Sources { files, top, hookup }, target.spec, probed, deadline),
        },
        || {
            let Some(other) = &other else { return Ok(None) };
            let target = Target::new(other, top)?;
            read_emitted(print::design(&target), &target, deadline)
        },
    );
    let (machine, twin) = (machine?, twin?);
    let Some(machine) = machine.filter(|_| twin.is_some() == other.is_some()) else {
        return Ok(None);
    };
    let probed = machine.probes.is_some();
    let twin = twin.as_ref().filter(|_| probed);
    Ok(Some((Monitored::new(target.spec, &machine, twin), probed)))
}

fn read(sources: Sources, spec: &Spec, probed: bool, deadline: Instant) -> Result<Option<Machine>> {
    let library = yosys::lower(sources, deadline)?;
    library.map(|library| Machine::new(&library, sources, spec, probed)).transpose()
}

fn read_emitted(text: String, target: &Target, deadline: Instant) -> Result<Option<Machine>> {
    let (files, hookup) = (&[VerilogFile::emitted(text)], &Hookup::default());
    let sources = Sources { files, top: &target.name, hookup };
    match read(sources, target.spec, true, deadline)? {
        Some(Machine { probes: None, .. }) => Err(sources.fault("a register is missing")),
        machine => Ok(machine),
    }
}
