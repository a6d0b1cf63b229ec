//! `forkless prove`.

mod report;
mod suspect;

use std::path::PathBuf;
use std::time::Duration;

use super::input::{GraphInput, seconds};
use super::terminal::{self, Meter};
use crate::Error;
use crate::prove::{self, Hookup, Method, Proof, Request, Ruling, Scrutiny, Verdict};
use report::ProofReport;
use suspect::Suspect;

const EXAMPLES: &str = "Examples:
  forkless prove ring:5
  forkless prove grid:32x32 --design arbiter --hold 4
  forkless prove ring:5 --design arbiter --hold 2 --max-wait 13
  forkless prove rtl/soc.v
  forkless prove clique:4 --policy any --verilog my_arbiter.v --port req=req_i --param N=4

Exit codes: 0 all proved, 1 something refuted, 3 nothing refuted but something unknown.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("graph", suspect::or_a_design), mut_arg("policy", suspect::or_any))]
pub(super) struct ProveArgs {
    /// How to prove
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// Prove or refute that no wait is longer than W cycles; needs --hold or --preempt (default: the header's bounds)
    #[arg(long, value_name = "W")]
    max_wait: Option<u64>,
    /// Check this file against the graph instead, at its ports alone. May be repeated
    #[arg(long, value_name = "FILE")]
    verilog: Vec<PathBuf>,
    /// The top module (default: FILE's only module, or the one named after FILE or the graph)
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    hookup: Hookup,
    /// What is still open after this long is unknown
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    timeout: Duration,
    /// The folder for counterexamples
    #[arg(long, value_name = "DIR", default_value = "prove_out")]
    out: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: GraphInput,
}

pub(super) fn run(arguments: &ProveArgs) -> anyhow::Result<()> {
    let suspect = Suspect::of(arguments)?;
    let Suspect { spec, files, scrutiny } = &suspect;
    let target = arguments.input.target(spec, arguments.name.as_deref())?;
    if arguments.out.is_file() {
        return Err(Error::io("write in", &arguments.out, "it is not a folder").into());
    }
    let &ProveArgs { method, max_wait, timeout, .. } = arguments;
    let is_generated = *scrutiny == Scrutiny::Registers;
    let request = Request {
        target: &target,
        files,
        finds_top: !is_generated && arguments.name.is_none(),
        hookup: &arguments.hookup,
        scrutiny: *scrutiny,
        method,
        max_wait,
        timeout,
    };
    let Proof { name, verdicts, probed } = prove::prove(&request, &Meter::new("checks"))?;
    if is_generated && !probed {
        terminal::warn(format_args!(
            "the registers of {name} are not those that forkless generates, so it was checked at \
             its ports alone, by the direct method"
        ));
    }
    ProofReport { suspect: &suspect, name: &name, arguments, verdicts: &verdicts }.deliver()?;
    Ok(outcome(&verdicts, probed && method != Method::Auto)?)
}

/// The error that gives the exit code, unless all is proved.
fn outcome(verdicts: &[Verdict], has_untried_method: bool) -> crate::Result<()> {
    let those = |test: fn(&Ruling) -> bool| {
        let found = verdicts.iter().filter(|verdict| test(&verdict.status));
        found.map(|verdict| verdict.property.name()).collect::<Vec<_>>().join(", ")
    };
    let (refuted, unknown) = (those(Ruling::is_refuted), those(Ruling::is_unknown));
    if !refuted.is_empty() {
        return Err(Error::check(format!("refuted: {refuted}")));
    }
    if !unknown.is_empty() {
        let other = if has_untried_method { "--method auto, or " } else { "" };
        let advice = format!("Try {other}a longer --timeout.");
        return Err(Error::tool(format!("neither proved nor refuted: {unknown}\n{advice}")));
    }
    Ok(())
}
