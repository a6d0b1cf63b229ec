//! Results go to standard output; warnings, errors and progress to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};
use unicode_width::UnicodeWidthStr;

use crate::host::progress::Progress;

/// `println!` that survives a closed pipe. Use it in a function that returns a `Result`.
macro_rules! say {
    ($($format:tt)*) => { $crate::cli::terminal::line(format_args!($($format)*))? };
}

/// Prints a line. A closed pipe is no failure, so the exit code still tells what was found.
pub(super) fn line(text: impl Display) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match writeln!(out, "{text}").and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            anyhow::bail!("cannot write to standard output: {cause}")
        }
        _ => Ok(()),
    }
}

/// The warnings that this command has printed, for its JSON result to repeat.
static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Prints the object `result`, with the further key `warnings`.
pub(super) fn json(result: &impl serde::Serialize) -> anyhow::Result<()> {
    #[derive(serde::Serialize)]
    struct Warned<'a, T> {
        #[serde(flatten)]
        result: T,
        warnings: &'a [String],
    }
    let warnings = WARNINGS.lock().unwrap_or_else(PoisonError::into_inner);
    line(serde_json::to_string_pretty(&Warned { result, warnings: &warnings })?)
}

/// Prints rows in aligned columns; those that hold numbers under their heading go to the right.
pub(super) fn table(rows: &[Vec<String>]) -> anyhow::Result<()> {
    let layout = |column: usize| {
        let cells = || rows.iter().filter_map(move |row| row.get(column));
        let numeric = |cell: &String| cell == "-" || cell.parse::<f64>().is_ok();
        (cells().map(|cell| cell.width()).max().unwrap_or(0), cells().skip(1).all(numeric))
    };
    let columns: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(layout).collect();
    let pad = |(cell, &(width, numeric)): (&String, &(usize, bool))| {
        let gap = " ".repeat(width - cell.width());
        if numeric { format!("{gap}{cell}  ") } else { format!("{cell}{gap}  ") }
    };
    let draw = |row: &Vec<String>| {
        row.iter().zip(&columns).map(pad).collect::<String>().trim_end().to_owned()
    };
    line(rows.iter().map(draw).collect::<Vec<_>>().join("\n"))
}

pub(super) fn note(text: impl Display) {
    labelled("note", AnsiColor::Cyan, text);
}

pub(super) fn warn(text: impl Display) {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_string());
    labelled("warning", AnsiColor::Yellow, text);
}

pub(super) fn error(text: impl Display) {
    labelled("error", AnsiColor::Red, text);
}

fn labelled(label: &str, colour: AnsiColor, text: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // The stream drops the colour unless it is a terminal and NO_COLOR is unset.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {text}");
}

/// Progress on standard error: a bar on a terminal, and elsewhere a line for each stage.
pub(super) struct Meter {
    bar: ProgressBar,
}

impl Meter {
    /// `unit` names what [`Progress::advance`] counts, such as "cycles".
    pub fn new(unit: &'static str) -> Self {
        let bar = ProgressBar::no_length().with_prefix(unit).with_style(style("{msg}"));
        Self { bar }
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

impl Progress for Meter {
    fn stage(&self, what: &str) {
        if io::stderr().is_terminal() {
            self.bar.set_style(style("{spinner} {msg} ({elapsed})"));
            self.bar.set_message(what.to_owned());
            self.bar.enable_steady_tick(Duration::from_millis(120));
        } else {
            let _ = writeln!(io::stderr(), "{what}...");
        }
    }

    fn advance(&self, done: u64, total: Option<u64>) {
        // A short job finishes without a flicker.
        if self.bar.is_hidden() || self.bar.elapsed() < Duration::from_millis(300) {
            return;
        }
        self.bar.set_style(style(match total {
            Some(_) => "{bar:30} {percent}% of {human_len} {prefix}, {eta} left {msg}",
            None => "{spinner} {human_pos} {prefix} ({elapsed}) {msg}",
        }));
        self.bar.set_length(total.unwrap_or(0));
        self.bar.set_position(done);
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
