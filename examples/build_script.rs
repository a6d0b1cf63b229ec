//! A whole `build.rs`: it regenerates an arbiter whenever its graph changes.
//!
//! Copy it, and list forkless under `[build-dependencies]`.

use forkless::{Design, GraphReader, Options, Reset};

const GRAPH: &str = "examples/graphs/soc.toml";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={GRAPH}");
    let mut options = Options::default();
    options.design = Design::Arbiter;
    options.reset = Reset::AsyncLow;
    let reading = GraphReader::default().read(GRAPH)?;
    for warning in &reading.warnings {
        println!("cargo::warning={warning}");
    }
    let design = forkless::generate(&reading.graph, &options, "banks")?;
    design.write(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?)?;
    Ok(())
}
