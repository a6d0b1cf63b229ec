//! What every command shares: help, completions, colour and pipes.

use std::process::Stdio;

use crate::support::{Folder, Outcome};

pub const COMMANDS: [&str; 10] = [
    "generate",
    "simulate",
    "explore",
    "prove",
    "build",
    "info",
    "paper",
    "fusesoc",
    "export",
    "completions",
];

#[test]
fn every_command_has_help_with_examples() {
    let folder = Folder::new();
    folder.run("forkless --version").exits(0).says(env!("CARGO_PKG_VERSION"));
    for command in COMMANDS {
        folder.run("forkless --help").exits(0).says(command);
        folder.run(&format!("forkless {command} --help")).exits(0).says("Examples:");
    }
}

/// The first word of `text` that only the paper's designs should use.
fn word_of_the_paper(text: &str) -> Option<String> {
    let words = ["node", "edge", "meal", "eat", "eating", "eater", "hungry", "philosopher"];
    let is_one = |word: &&str| words.contains(&word.strip_suffix('s').unwrap_or(word));
    let text = text.to_lowercase().replace("clock edge", "");
    text.split(|c: char| !c.is_alphabetic()).find(is_one).map(String::from)
}

#[test]
fn an_arbiter_has_clients_and_grants_in_every_message() {
    let folder = Folder::new();
    folder.write("short.txt", "10\n");
    let printed = |line: String| {
        let outcome = folder.run(&line);
        outcome.stdout + &outcome.stderr
    };
    for command in [
        "info ring:3 --hold 2",
        "generate ring:3",
        "simulate ring:3",
        "simulate ring:30",
        "simulate ring:3 --stimulus short.txt",
        "explore ring:3 --hold 2",
        "explore ring:30",
    ] {
        assert!(word_of_the_paper(&printed(format!("forkless {command}"))).is_some(), "{command}");
        for arbiter in ["--design arbiter", "--policy bypass", "--handshake stream"] {
            let text = printed(format!("forkless {command} {arbiter}"));
            assert!(text.contains("client"), "{text}");
            assert_eq!(word_of_the_paper(&text), None, "{text}");
        }
    }
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn so_has_it_in_its_proofs_and_its_testbench() {
    let folder = Folder::new();
    let generate = "forkless generate path:3 --design arbiter --hold 2 --name x --out .";
    folder.run(generate).exits(0);
    folder.write("never.v", folder.read("x.v").replace("grant_q <= grant_d", "grant_q <= 1'b0"));
    folder.run("iverilog -g2005 -o tb never.v x_tb.v").exits(0);
    for (line, code) in [
        ("forkless prove path:3 --design arbiter --method local", 0),
        ("forkless prove path:3 --design arbiter --verilog never.v --name x", 1),
        ("vvp -n tb", 1),
    ] {
        let outcome = folder.run(line).exits(code);
        assert_eq!(word_of_the_paper(&outcome.stdout), None, "{}", outcome.stdout);
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::new().run(&format!("forkless completions {shell}")).exits(0).says("preempt");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new();
    for arguments in ["info ring:5000 --json", "simulate ring:5", "completions bash", "paper race"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(&format!("forkless {arguments}"));
        assert_eq!(Outcome::of(command.stdout(writer)).exits(0).stderr, "", "{arguments}");
    }
}

#[test]
#[ignore = "needs Python, for a terminal"]
fn colour_appears_only_on_a_terminal_and_never_with_no_color() {
    let folder = Folder::new();
    let coloured = |on_terminal: bool, no_color: &str| {
        let runner = if on_terminal { "pty.spawn" } else { "subprocess.run" };
        let script = format!("import pty, subprocess, sys; {runner}(sys.argv[1:])");
        let mut command = folder.command(&format!("python3 -c '{script}'"));
        command.args([env!("CARGO_BIN_EXE_forkless"), "info", "ring:0"]).stdin(Stdio::null());
        command.env("TERM", "xterm").env("NO_COLOR", no_color).env_remove("CLICOLOR_FORCE");
        let outcome = Outcome::of(&mut command);
        let text = outcome.stdout + &outcome.stderr;
        assert!(text.contains("error"), "{text}");
        text.contains('\x1b')
    };
    assert!(coloured(true, ""));
    assert!(!coloured(true, "1"));
    assert!(!coloured(false, ""));
}

#[test]
#[cfg(unix)]
fn a_path_is_escaped_in_messages_and_exact_in_json() {
    let folder = Folder::new();
    let generate = |flags: &str| folder.run(&format!("forkless generate ring:3 --name x {flags}"));
    generate("--out 'a\tb' --check").exits(1).complains("a\\tb/x.v");
    assert_eq!(generate("--out 'a\tb' --check --json").exits(1).json()["stale"][0], "a\tb/x.v");
    generate("--out 'a\tb'").exits(0).says("wrote a\\tb/x.v");
    assert_eq!(generate("--out 'a\tb' --json").exits(0).json()["files"][0], "a\tb/x.v");
    generate("--out 'a\tb/x.v/below'").exits(2).complains("a\\tb/x.v is not a folder");
}
