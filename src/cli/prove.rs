//! `forkless prove`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};

use super::input::{Input, seconds};
use super::terminal::{self, Meter};
use crate::Error;
use crate::host::files;
use crate::prove::{self, Counterexample, Method, Request, Status, Verdict};
use crate::rtl::Target;
use crate::spec::Spec;
use crate::spec::options::spelling;
use crate::text::names::{printable, printable_path};

const EXAMPLES: &str = "Examples:
  forkless prove ring:5
  forkless prove grid:32x32 --design arbiter
  forkless prove ring:5 --design arbiter --hold 2 --max-wait 13
  forkless prove ring:5 --design arbiter --verilog my_arbiter.v --name my_arbiter

Exit codes: 0 all proved, 1 something refuted, 3 nothing refuted but something unknown.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// How to prove
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// Also prove or refute that no wait is longer than W cycles; needs --hold or --preempt
    #[arg(long, value_name = "W")]
    max_wait: Option<u64>,
    /// Check this file against the graph instead, at its ports alone
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,
    /// The top module (default: FILE's only module, or the one named after FILE or the graph)
    #[arg(long)]
    name: Option<String>,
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
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let spec = arguments.input.spec()?;
    let path = arguments.verilog.as_deref();
    let text = path.map(|path| std::fs::read(path).map_err(|it| Error::io("read", path, it)));
    let text = text.transpose()?;
    let file = path.zip(text.as_deref());
    let name = arguments.name.clone().or_else(|| file.and_then(evident_top));
    let target = arguments.input.target(&spec, name.as_deref())?;
    if arguments.out.is_file() {
        return Err(Error::io("write in", &arguments.out, "it is not a folder").into());
    }
    let &Arguments { method, max_wait, timeout, .. } = arguments;
    let request = Request { target: &target, file, method, max_wait, timeout };
    let verdicts = prove::prove(&request, &Meter::new("checks"))?;

    let report = Report { spec: &spec, target: &target, arguments, verdicts: &verdicts };
    // A proof that took minutes is still shown when its counterexample cannot be saved.
    let saved = report.save();
    if arguments.json {
        let properties: Vec<_> = verdicts.iter().map(|verdict| report.json(verdict)).collect();
        terminal::json(&json!({ "name": target.name, "properties": properties }))?;
    } else {
        report.print(saved.is_ok())?;
    }
    saved?;

    let those = |test: fn(&Status) -> bool| {
        let found = verdicts.iter().filter(|verdict| test(&verdict.status));
        found.map(|verdict| verdict.property.name()).collect::<Vec<_>>().join(", ")
    };
    let (refuted, unknown) =
        (those(|it| matches!(it, Status::Refuted(_))), those(Status::is_unknown));
    if !refuted.is_empty() {
        return Err(Error::check(format!("refuted: {refuted}")).into());
    }
    if !unknown.is_empty() {
        let advice = match (method, path) {
            (Method::Auto, _) | (_, Some(_)) => "Try a longer --timeout.",
            _ => "Try --method auto, or a longer --timeout.",
        };
        return Err(Error::tool(format!("neither proved nor refuted: {unknown}\n{advice}")).into());
    }
    Ok(())
}

/// The module that is named like the file, or else its only one.
fn evident_top((path, text): (&Path, &[u8])) -> Option<String> {
    let text = String::from_utf8_lossy(text);
    let declared = text.lines().filter_map(|line| {
        let rest = line.trim_start().strip_prefix("module")?.strip_prefix([' ', '\t'])?;
        rest.trim_start().split(|c: char| !c.is_alphanumeric() && !"_$".contains(c)).next()
    });
    match declared.collect::<Vec<_>>()[..] {
        [only] => Some(only.into()),
        ref all => path.file_stem()?.to_str().filter(|stem| all.contains(stem)).map(String::from),
    }
}

struct Report<'a> {
    spec: &'a Spec,
    target: &'a Target<'a>,
    arguments: &'a Arguments,
    verdicts: &'a [Verdict],
}

impl Report<'_> {
    fn counterexamples(&self) -> impl Iterator<Item = (&Verdict, &Counterexample)> {
        self.verdicts.iter().filter_map(|verdict| match &verdict.status {
            Status::Refuted(run) => Some((verdict, run)),
            _ => None,
        })
    }

    /// Where the waveform and the stimulus of a counterexample go.
    fn paths(&self, verdict: &Verdict) -> [PathBuf; 2] {
        let stem = format!("{}_{}", self.target.name, verdict.property.name());
        ["vcd", "stim"].map(|extension| self.arguments.out.join(format!("{stem}.{extension}")))
    }

    fn save(&self) -> crate::Result<()> {
        let mut staged = Vec::new();
        for (verdict, run) in self.counterexamples() {
            let [waveform, stimulus] = self.paths(verdict);
            staged.extend([run.waveform(&waveform, self.spec)?, run.stimulus(&stimulus)?]);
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
            Status::Proved => {}
            Status::Unknown(reason) => object["reason"] = json!(reason),
            Status::Refuted(run) => {
                let [waveform, stimulus] = self.paths(verdict);
                object["reason"] = json!(property.breach(&self.names(run)));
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
        let file =
            self.arguments.verilog.as_deref().map(|path| format!(" in {}", printable_path(path)));
        say!(
            "{}{}: {} ({})\n",
            self.target.name,
            file.unwrap_or_default(),
            self.spec.graph.summary(),
            self.spec.summary()
        );
        let mut rows = vec![["property", "status", "method", "says"].map(String::from).to_vec()];
        for Verdict { property, method, status } in self.verdicts {
            let says = property.statement();
            rows.push(vec![property.name().into(), word(status).into(), spelling(*method), says]);
        }
        terminal::table(&rows)?;

        say!("");
        for Verdict { property, .. } in self.verdicts {
            let assumptions = property.assumptions(self.spec);
            if !assumptions.is_empty() {
                say!("{} assumes that {}.", property.name(), assumptions.join(" and "));
            }
        }
        say!("Nothing else is assumed but one clock edge under reset.");

        let mut reasons = indexmap::IndexMap::<_, Vec<_>>::new();
        for Verdict { property, status, .. } in self.verdicts {
            if let Status::Unknown(reason) = status {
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
        say!("\n{} fails {when}: {}", verdict.property.name(), verdict.property.breach(&names));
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

fn word(status: &Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Refuted(_) => "refuted",
        Status::Unknown(_) => "unknown",
    }
}
