//! The graph and the design options, which most commands share.

use std::path::PathBuf;

use super::terminal;
use crate::graph::read::{self, Loaded};
use crate::rtl::Target;
use crate::spec::Spec;
use crate::{Format, Options};

/// Flatten this last in a command's arguments, so that its help heading covers nothing else.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct Input {
    /// A file, - for standard input, or a family: ring:N, path:N, star:N, clique:N, grid:RxC, crossbar:RxC
    pub graph: PathBuf,
    /// The file's format (default: from its content)
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    #[command(flatten)]
    pub options: Options,
}

impl Input {
    /// Reads the graph and prints the reader's warnings.
    pub fn load(&self) -> crate::Result<Loaded> {
        let loaded = read::load(&self.graph, self.format)?;
        loaded.warnings.iter().for_each(terminal::warn);
        Ok(loaded)
    }

    pub fn spec(&self) -> crate::Result<Spec> {
        Spec::new(self.load()?.graph, &self.options)
    }

    /// The design under its `--name`, or under one made from the graph's.
    pub fn target<'a>(&self, spec: &'a Spec, name: Option<&str>) -> crate::Result<Target<'a>> {
        Target::from_arguments(spec, &self.graph, self.format, name)
    }
}
