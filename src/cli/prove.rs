//! `forkless prove`.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use super::input::{GraphInput, seconds};
use super::terminal::{self, Meter};
use crate::Error;
use crate::host::files;
use crate::prove::{
    self, Counterexample, Hookup, Method, Proof, Request, Ruling, Verdict, VerilogFile,
};
use crate::spec::Spec;
use crate::spec::options::spelling;
use crate::text::names::{printable, printable_path};

const EXAMPLES: &str = "Examples:
  forkless prove ring:5
  forkless prove grid:32x32 --design arbiter
  forkless prove ring:5 --design arbiter --hold 2 --max-wait 13
  forkless prove ring:5 --design arbiter --verilog my_arbiter.v --name my_arbiter

Exit codes: 0 all proved, 1 something refuted, 3 nothing refuted but something unknown.";

const ARGUMENT: &str =
    "a written argument, in docs/proofs.md, leads from the solver's steps to the result";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ProveArgs {
    /// How to prove
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// Also prove or refute that no wait is longer than W cycles; needs --hold or --preempt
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
    let spec = arguments.input.spec()?;
    let files = arguments.verilog.iter().map(|path| VerilogFile::read(path));
    let files = files.collect::<crate::Result<Vec<_>>>()?;
    let target = arguments.input.target(&spec, arguments.name.as_deref())?;
    if arguments.out.is_file() {
        return Err(Error::io("write in", &arguments.out, "it is not a folder").into());
    }
    let &ProveArgs { method, max_wait, timeout, .. } = arguments;
    let request = Request {
        target: &target,
        files: &files,
        finds_top: !files.is_empty() && arguments.name.is_none(),
        hookup: &arguments.hookup,
        probed: arguments.verilog.is_empty(),
        method,
        max_wait,
        timeout,
    };
    let Proof { name, verdicts } = prove::prove(&request, &Meter::new("checks"))?;

    let report =
        ProofReport { spec: &spec, name: &name, files: &files, arguments, verdicts: &verdicts };
    // A proof that took minutes is still shown when its counterexample cannot be saved.
    let saved = report.save();
    if arguments.json {
        let properties: Vec<_> = verdicts.iter().map(|verdict| report.json(verdict)).collect();
        terminal::json(&json!({ "name": name, "properties": properties }))?;
    } else {
        report.print(saved.is_ok())?;
    }
    saved?;

    let those = |test: fn(&Ruling) -> bool| {
        let found = verdicts.iter().filter(|verdict| test(&verdict.status));
        found.map(|verdict| verdict.property.name()).collect::<Vec<_>>().join(", ")
    };
    let (refuted, unknown) =
        (those(|it| matches!(it, Ruling::Refuted(_))), those(Ruling::is_unknown));
    if !refuted.is_empty() {
        return Err(Error::check(format!("refuted: {refuted}")).into());
    }
    if !unknown.is_empty() {
        let advice = match (method, request.probed) {
            (Method::Auto, _) | (_, false) => "Try a longer --timeout.",
            _ => "Try --method auto, or a longer --timeout.",
        };
        return Err(Error::tool(format!("neither proved nor refuted: {unknown}\n{advice}")).into());
    }
    Ok(())
}

struct ProofReport<'a> {
    spec: &'a Spec,
    name: &'a str,
    files: &'a [VerilogFile],
    arguments: &'a ProveArgs,
    verdicts: &'a [Verdict],
}

impl ProofReport<'_> {
    fn counterexamples(&self) -> impl Iterator<Item = (&Verdict, &Counterexample)> {
        self.verdicts.iter().filter_map(|verdict| match &verdict.status {
            Ruling::Refuted(run) => Some((verdict, run)),
            _ => None,
        })
    }

    /// Where the waveform and the stimulus of a counterexample go.
    fn paths(&self, verdict: &Verdict) -> [PathBuf; 2] {
        let stem = format!("{}_{}", self.name, verdict.property.name());
        ["vcd", "stim"].map(|extension| self.arguments.out.join(format!("{stem}.{extension}")))
    }

    fn save(&self) -> crate::Result<()> {
        let mut staged = Vec::new();
        for (verdict, run) in self.counterexamples() {
            let [waveform, stimulus] = self.paths(verdict);
            staged
                .extend([run.waveform(&waveform, self.spec)?, run.stimulus(&stimulus, self.spec)?]);
        }
        files::commit(staged)
    }

    fn names(&self, run: &Counterexample) -> Vec<&str> {
        run.nodes.iter().map(|&j| self.spec.graph.names()[j].as_str()).collect()
    }

    fn json(&self, verdict: &Verdict) -> Value {
        let Verdict { property, method, status } = verdict;
        let mut object = json!({
            "name": property.name(),
            "status": word(status),
            "method": spelling(*method),
            "statement": property.statement(),
            "assumes": property.assumptions(self.spec),
        });
        match status {
            Ruling::Proved if verdict.rests_on_argument() => object["argument"] = json!(ARGUMENT),
            Ruling::Proved => {}
            Ruling::Unknown(reason) => object["reason"] = json!(reason),
            Ruling::Refuted(run) => {
                let [waveform, stimulus] = self.paths(verdict);
                object["reason"] = json!(property.breach(self.spec, &self.names(run)));
                object["nodes"] = json!(self.names(run));
                object["trace"] = json!(waveform.to_string_lossy());
                object["stimulus"] = json!(stimulus.to_string_lossy());
                object["cycles"] = json!(run.frames.len());
                object["repeats_from"] = json!(run.repeats_from);
            }
        }
        object
    }

    fn print(&self, saved: bool) -> anyhow::Result<()> {
        let paths = self.files.iter().flat_map(|file| &file.path).map(|path| printable_path(path));
        let paths = paths.collect::<Vec<_>>().join(", ");
        say!(
            "{}{}{paths}: {} ({})\n",
            self.name,
            if paths.is_empty() { "" } else { " in " },
            self.spec.graph.summary(),
            self.spec.summary()
        );
        let mut rows = vec![["property", "status", "method", "says"].map(String::from).to_vec()];
        for verdict @ Verdict { property, method, status } in self.verdicts {
            let by =
                spelling(*method) + if verdict.rests_on_argument() { " + argument" } else { "" };
            rows.push(vec![property.name().into(), word(status).into(), by, property.statement()]);
        }
        terminal::table(&rows)?;

        say!("");
        for Verdict { property, .. } in self.verdicts {
            let assumptions = property.assumptions(self.spec);
            if !assumptions.is_empty() {
                say!("{} assumes that {}.", property.name(), assumptions.join(" and "));
            }
        }
        for (port, value) in &self.arguments.hookup.ties {
            say!("Every property assumes that {} is tied to {value}.", printable(port));
        }
        say!("Nothing else is assumed but one clock edge under reset.");
        if self.verdicts.iter().any(Verdict::rests_on_argument) {
            say!("With \"+ argument\", {ARGUMENT}.");
        }

        let mut reasons = indexmap::IndexMap::<_, Vec<_>>::new();
        for Verdict { property, status, .. } in self.verdicts {
            if let Ruling::Unknown(reason) = status {
                reasons.entry(reason).or_default().push(property.name());
            }
        }
        for (reason, names) in reasons {
            say!("\nunknown ({reason}): {}", names.join(", "));
        }
        for (verdict, run) in self.counterexamples() {
            self.print_counterexample(verdict, run)?;
            if saved {
                say!(
                    "saved as {}",
                    self.paths(verdict).map(|path| printable_path(&path)).join(" and ")
                );
            }
        }
        Ok(())
    }

    fn print_counterexample(&self, verdict: &Verdict, run: &Counterexample) -> anyhow::Result<()> {
        let names: Vec<_> = self.names(run).into_iter().map(printable).collect();
        let last = run.frames.len() - 1;
        let when = match run.repeats_from {
            Some(first) if first == last => format!("as cycle {last} repeats"),
            Some(first) => format!("as cycles {first} to {last} repeat"),
            None => format!("in cycle {last}"),
        };
        say!(
            "\n{} fails {when}: {}",
            verdict.property.name(),
            verdict.property.breach(self.spec, &names)
        );
        say!("{}", run.timeline(self.spec).trim_end());
        if run.needs_unknowns {
            say!(
                "This run depends on an X, an undriven wire, a further input \
                 or a register without reset."
            );
        }
        Ok(())
    }
}

fn word(status: &Ruling) -> &'static str {
    match status {
        Ruling::Proved => "proved",
        Ruling::Refuted(_) => "refuted",
        Ruling::Unknown(_) => "unknown",
    }
}
