//! Builds with fake tools. They alone are on PATH, so no real programmer can ever run.

use std::process::Command;

use crate::support::{Folder, Outcome, project};

pub const TOOLS: [&str; 3] = ["yosys", "nextpnr-ice40", "icepack"];

/// A folder whose bin/ holds these fakes.
pub fn with_tools(tools: &[&str]) -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("bin")).unwrap();
    tools.iter().for_each(|tool| install(&folder, &format!("bin/{tool}")));
    folder
}

pub fn install(folder: &Folder, path: &str) {
    std::os::unix::fs::symlink(project("tests/cli/build/fake_tool.sh"), folder.path(path)).unwrap();
}

/// `forkless build` of a design called `top`.
pub fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = folder.command(&format!("forkless build --name top {arguments}"));
    command.env_clear().env("PATH", folder.path("bin")).env("CALLS", folder.path("calls"));
    command
}

pub fn build(folder: &Folder, arguments: &str) -> Outcome {
    Outcome::of(&mut command(folder, arguments))
}

/// A build in which `tool` first runs the shell code `fault`.
pub fn faulty(folder: &Folder, arguments: &str, tool: &str, fault: &str) -> Command {
    let mut command = command(folder, arguments);
    command.env("FAULTY", tool).env("FAULT", fault);
    command
}
