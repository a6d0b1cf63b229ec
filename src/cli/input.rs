//! The arguments that commands share: the graph, the design options and a time limit.

use std::path::PathBuf;
use std::time::Duration;

use super::terminal;
use crate::spec::{Settings, Spec, given};
use crate::text::names::printable;
use crate::verilog::{Provenance, Target};
use crate::{Graph, GraphReader, Reading};

/// Flatten this last in a command's arguments, so that its help heading covers nothing else.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct GraphInput {
    /// A file, - for standard input, or a family: ring:N, path:N, star:N, clique:N, grid:RxC, crossbar:RxC, banks:NxR, multicast:NxR
    pub graph: PathBuf,
    #[command(flatten)]
    pub reader: GraphReader,
    #[command(flatten)]
    pub flags: Settings,
}

impl GraphInput {
    /// Reads the graph and prints the reader's warnings.
    pub fn load(&self) -> crate::Result<Reading> {
        let loaded = self.reader.load(&self.graph)?;
        loaded.warnings.iter().for_each(terminal::warn);
        Ok(loaded)
    }

    pub fn spec(&self) -> crate::Result<Spec> {
        let Reading { graph, settings, .. } = self.load()?;
        self.spec_on(graph, settings)
    }

    pub fn spec_on(&self, graph: Graph, in_file: Settings) -> crate::Result<Spec> {
        let spec = Spec::with_settings(graph, in_file.under(&self.flags))?;
        let (ours, recorded) = (spec.record(), Provenance::of(&self.graph));
        let recorded = recorded.iter().flat_map(|manifest| given(&manifest.options));
        let differing = recorded.filter(|theirs| !given(&ours).any(|it| it == *theirs));
        let flags: String = differing.map(|(key, value)| format!(" --{key} {value}")).collect();
        if !flags.is_empty() {
            let flags = printable(&flags);
            let warning = format!("a manifest gives only the graph; its design also had{flags}");
            self.reader.tolerate(std::slice::from_ref(&warning))?;
            terminal::warn(warning);
        }
        Ok(spec)
    }

    /// The design under its `--name`, or the name in `[options]`, or one made from the graph's.
    pub fn target<'a>(&self, spec: &'a Spec, name: Option<&str>) -> crate::Result<Target<'a>> {
        let chosen = name.or(spec.settings.get("name"));
        Target::from_arguments(spec, &self.graph, self.reader.flags(), chosen)
            .map_err(|error| if name.is_some() { error } else { spec.settings.blame(error) })
    }
}

/// Reads a `--timeout`.
pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    // A century is as good as for ever, and still fits a clock.
    const CENTURY: f64 = 3e9;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    seconds.map(|it| Duration::from_secs_f64(it.min(CENTURY))).ok_or("not a number above 0")
}
