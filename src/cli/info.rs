//! `forkless info`.

use serde_json::json;

use super::input::Input;
use super::terminal;
use crate::names::printable;
use crate::options::spelling;
use crate::spec::Spec;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let loaded = arguments.input.load()?;
    let format = loaded.format.map_or("family".into(), spelling);
    let spec = Spec::new(loaded.graph, &arguments.input.options)?;
    let graph = &spec.graph;
    if arguments.json {
        return terminal::json(&json!({
            "nodes": graph.node_count(),
            "edges": graph.edges().len(),
            "max_degree": graph.max_degree(),
            "names": graph.names(),
            "format": format,
            "notes": loaded.notes,
        }));
    }
    say!("read as {format}: {} nodes, {} edges", graph.node_count(), graph.edges().len());
    for note in &loaded.notes {
        say!("{note}");
    }
    let row = |(bit, name): (usize, &String)| vec![bit.to_string(), printable(name).into()];
    terminal::table(&graph.names().iter().enumerate().map(row).collect::<Vec<_>>())
}
