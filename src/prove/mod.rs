//! Proofs about Verilog text, as Yosys reads it. docs/proofs.md says what they mean.
//!
//! [`yosys`] and [`flatten`] turn the text into a machine, [`harness`] resets it, and [`claims`]
//! sets monitors beside it. Then [`direct`] searches all its runs, or [`local`] proves the claims
//! by induction.

mod aig;
mod claims;
mod counterexample;
mod cover;
mod direct;
mod flatten;
mod harness;
mod local;
mod property;
mod question;
#[cfg(test)]
mod tests;
mod yosys;

use std::path::Path;
use std::time::{Duration, Instant};

use crate::host::progress::Progress;
use crate::rtl::{Target, verilog};
use crate::spec::Spec;
use crate::{Design, Error, Result};
use claims::System;
pub(crate) use counterexample::Counterexample;
use flatten::Machine;
pub(crate) use property::Property;
use yosys::Source;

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
pub(crate) enum Status {
    Proved,
    Refuted(Counterexample),
    /// With the reason.
    Unknown(String),
}

impl Status {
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
    pub status: Status,
}

pub(crate) struct Request<'a> {
    pub target: &'a Target<'a>,
    /// A user's Verilog and where it came from, to be checked instead of the emitted text.
    pub file: Option<(&'a Path, &'a [u8])>,
    pub method: Method,
    pub max_wait: Option<u64>,
    pub timeout: Duration,
}

fn check(request: &Request) -> Result<()> {
    if request.file.is_some() && request.method == Method::Local {
        return Err(Error::input(
            "--method local needs the registers of the emitted Verilog, \
             and --verilog relies on the ports alone\nLeave out --method.",
        ));
    }
    if request.max_wait.is_some() && request.target.spec.turn_limit().is_none() {
        return Err(Error::input(
            "--max-wait needs --hold or --preempt: without one, a client may keep its \
             neighbours waiting for any time",
        ));
    }
    Ok(())
}

pub(crate) fn prove(request: &Request, progress: &dyn Progress) -> Result<Vec<Verdict>> {
    check(request)?;
    let (spec, deadline) = (request.target.spec, Instant::now() + request.timeout);
    let plan = plan(request);
    let open = |property| Verdict { property, method: plan[0], status: Status::out_of_time() };
    let properties = Property::all(spec, request.file.is_none(), request.max_wait);
    let mut verdicts: Vec<Verdict> = properties.into_iter().map(open).collect();

    progress.stage("reading the Verilog with Yosys");
    let Some(system) = system(request, deadline)? else { return Ok(verdicts) };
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
                (Status::Unknown(first), Status::Unknown(then)) if tried > 0 && *first != then => {
                    Status::Unknown(format!("{first}; {then}"))
                }
                (_, status) => status,
            };
            verdict.method = method;
        }
    }
    Ok(verdicts)
}

/// The methods to try, in order.
fn plan(request: &Request) -> Vec<Method> {
    let spec = request.target.spec;
    let hold = spec.hold.filter(|_| request.max_wait.is_some());
    let is_small = spec.graph.node_count() + spec.graph.edges().len() <= SMALL_GRAPH
        && spec.preempt.max(hold) <= Some(FEW_TURNS)
        && request.max_wait <= Some(SHORT_WAIT);
    match request.method {
        Method::Auto if request.file.is_some() => vec![Method::Direct],
        Method::Auto if is_small => vec![Method::Direct, Method::Local],
        Method::Auto => vec![Method::Local, Method::Direct],
        method => vec![method],
    }
}

/// The design with its monitors; `None` if time runs out.
fn system(request: &Request, deadline: Instant) -> Result<Option<System>> {
    let (spec, top) = (request.target.spec, request.target.name.as_str());
    let alone = |source| Ok(read(source, spec, deadline)?.map(|it| System::new(spec, &it, None)));
    if let Some((path, text)) = request.file {
        return alone(Source { text, top, file: Some(path) });
    }
    let text = verilog::design(request.target);
    let source = Source { text: text.as_bytes(), top, file: None };
    let Some(other) = twin(spec) else { return alone(source) };
    let twin = verilog::design(&Target::new(&other, top)?);
    let (machine, twin) = rayon::join(
        || read(source, spec, deadline),
        || read(Source { text: twin.as_bytes(), ..source }, &other, deadline),
    );
    let machines = machine?.zip(twin?);
    Ok(machines.map(|(machine, twin)| System::new(spec, &machine, Some((&other, &twin)))))
}

fn read(source: Source, spec: &Spec, deadline: Instant) -> Result<Option<Machine>> {
    let library = yosys::lower(source, deadline)?;
    library.map(|library| flatten::flatten(&library, source, spec)).transpose()
}

/// The other of `hub` and `local`.
fn twin(spec: &Spec) -> Option<Spec> {
    let design = if spec.design == Design::Hub { Design::Local } else { Design::Hub };
    (!spec.is_arbiter()).then(|| Spec { design, ..spec.clone() })
}
