//! Has Yosys read Verilog and lower each module, once, to AND gates, inverters and flip-flops.
//!
//! No pass optimises: one that did could settle an X, or lean on an initial value. Flattening is
//! left to [`super::flatten`], because in Yosys it would cost more than the whole proof.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::time::Instant;

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};

use crate::host::files::Scratch;
use crate::host::tools::{Ending, YOSYS};
use crate::text::names::{printable, printable_path};
use crate::{Error, Result};

/// Verilog to be read.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub text: &'a [u8],
    /// A legal identifier.
    pub top: &'a str,
    /// Where a user's text came from. It never enters a script.
    pub file: Option<&'a Path>,
}

impl Source<'_> {
    /// The error for a fault in this text.
    pub fn fault(&self, cause: impl fmt::Display) -> Error {
        match self.file {
            Some(file) => Error::input(format!("{}: {cause}", printable_path(file))),
            None => {
                Error::tool(format!("Yosys did not read the emitted Verilog as meant: {cause}"))
            }
        }
    }
}

/// What `write_json` writes, as far as it is needed.
#[derive(Deserialize)]
pub(super) struct Library {
    pub modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    pub ports: BTreeMap<String, Port>,
    pub cells: BTreeMap<String, Cell>,
    pub netnames: BTreeMap<String, Net>,
}

#[derive(Deserialize)]
pub(super) struct Port {
    pub direction: Direction,
    pub bits: Vec<Bit>,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
pub(super) struct Net {
    pub bits: Vec<Bit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bit {
    /// Numbered within its module.
    Wire(u32),
    Level(bool),
    /// X or Z.
    Unknown,
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(Self::Unknown)
    }
}

impl Visitor<'_> for Bit {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a wire's number or a level")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> std::result::Result<Self, E> {
        number.try_into().map(Self::Wire).map_err(E::custom)
    }

    fn visit_str<E>(self, level: &str) -> std::result::Result<Self, E> {
        Ok(if matches!(level, "0" | "1") { Self::Level(level == "1") } else { Self::Unknown })
    }
}

/// Gives `None` if time runs out.
pub(super) fn lower(source: Source, deadline: Instant) -> Result<Option<Library>> {
    let yosys = YOSYS.find()?;
    let scratch = Scratch::inside(&std::env::temp_dir())?;
    scratch.write("design.v", source.text)?;
    scratch.write("out_of_range.v", include_str!("out_of_range.v"))?;
    #[cfg(unix)]
    if let Some(file) = source.file.and_then(|file| std::path::absolute(file).ok()) {
        // Without the link only an `include fails, and Yosys says so.
        let folder = file.parent().unwrap_or(&file);
        let _ = std::os::unix::fs::symlink(folder, scratch.path().join("beside"));
    }

    // Each language has texts that the other refuses, and a `.v` file may hold either.
    let is_sv = source.file.is_some_and(|file| file.extension().is_some_and(|it| it == "sv"));
    let mut first_log = None;
    for system_verilog in [is_sv, !is_sv] {
        scratch.write("lower.ys", script(source, system_verilog))?;
        let run = yosys.run(["-q", "lower.ys"], scratch.path(), "yosys.log", deadline)?;
        match run.ending {
            Ending::OutOfTime => return Ok(None),
            Ending::Success => return read(&scratch.path().join("design.json")).map(Some),
            // A text that parsed has its real fault further on.
            Ending::Failure if !run.log.contains("syntax error") => first_log = Some(run.log),
            Ending::Failure => _ = first_log.get_or_insert(run.log),
        }
    }
    let log = first_log.unwrap_or_default();
    let Some(line) = log.lines().find(|line| line.contains("ERROR:")) else {
        let last = printable(log.lines().last().unwrap_or("it printed nothing"));
        return Err(Error::tool(format!("{} failed: {last}", printable_path(&yosys.path))));
    };
    let line = line.replace("ERROR: ", "").replace("design.v:", "line ").replace("beside/", "");
    let hint = if line.contains(&format!("`{}' not found", source.top)) {
        "\nGive the top module's name with --name."
    } else if line.contains("is not part of the design") {
        "\nJoin the design's files into one, or `include the others from it."
    } else {
        ""
    };
    Err(source.fault(format_args!("{}{hint}", printable(&line))))
}

fn script(source: Source, system_verilog: bool) -> String {
    let language = if system_verilog { "-sv" } else { "" };
    let mut steps = Vec::new();
    if source.file.is_some() && source.text.windows(3).any(|start| start == b"SB_") {
        steps.push("read_verilog -defer -nowb +/ice40/cells_sim.v".into());
    }
    // Arrays become plain registers, and no module is taken on trust.
    let flags = "-mem2reg -nowb -noblackbox -Ibeside";
    steps.push(format!("read_verilog {language} {flags} design.v"));
    steps.push(format!("hierarchy -check -top {}", source.top));
    steps.push("proc -noopt -norom".into());
    if source.file.is_some() {
        // A buffer for each assignment keeps two drivers apart, and an X is made a free value
        // before any mapping can settle it.
        steps.push("insbuf; setundef -anyseq; techmap -map out_of_range.v".into());
    }
    // `simplemap` is much quicker than `techmap`, and leaves it little to do.
    steps.push("simplemap; techmap; aigmap t:$_BUF_ %n; write_json design.json\n".into());
    steps.join("\n")
}

fn read(path: &Path) -> Result<Library> {
    let failed =
        |cause: String| Error::tool(format!("cannot read the netlist from Yosys: {cause}"));
    let bytes = std::fs::read(path).map_err(|cause| failed(cause.to_string()))?;
    serde_json::from_slice(&bytes).map_err(|cause| failed(cause.to_string()))
}
