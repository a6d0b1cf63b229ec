//! A whole `build.rs`: it regenerates an arbiter whenever its graph or its options change.
//!
//! Copy it, and list forkless under `[build-dependencies]`.

use forkless::{GraphReader, Options};

const PROJECT: &str = "examples/graphs/project.toml";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={PROJECT}");
    let reading = GraphReader::default().read(PROJECT)?;
    for line in reading.warnings.iter().flat_map(|warning| warning.lines()) {
        println!("cargo::warning={line}");
    }
    let design = forkless::generate(&reading.graph, &Options::read(PROJECT)?, "banks")?;
    design.write(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?)?;
    Ok(())
}
