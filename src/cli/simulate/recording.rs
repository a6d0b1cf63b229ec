//! The files that record one run, written as it goes.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::host::files::{self, Staged};
use crate::host::progress::Progress;
use crate::protocol::frame::Frame;
use crate::sim::trace::Trace;
use crate::sim::wave::{self, Wave};
use crate::sim::{Outcome, Simulation};
use crate::spec::Spec;
use crate::text::names::printable_path;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct Files {
    /// Write a CSV row for each client in each cycle
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write a waveform, and beside it a .gtkw view for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write one HTML page that steps through the run on a drawing of the graph
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// The first cycle on that page, which holds only part of a long run
    #[arg(long, value_name = "CYCLE", requires = "report")]
    pub report_from: Option<u64>,
}

impl Files {
    /// Each flag that is given, and its file.
    pub fn paths(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let flags = [("--trace", &self.trace), ("--vcd", &self.vcd), ("--report", &self.report)];
        flags.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?)))
    }

    /// Refuses a file that would replace one of the `inputs`, or another of these.
    pub fn check<'a>(&self, inputs: impl Iterator<Item = (&'a str, &'a Path)>) -> Result<()> {
        let inputs = inputs.filter(|(_, path)| path.is_file());
        let mut taken: Vec<_> = inputs.map(|(what, path)| (what, identity(path))).collect();
        for (flag, path) in self.paths() {
            if path == Path::new("-") {
                let cause = "needs a file's name: standard output carries the results";
                return Err(Error::input(format!("{flag} {cause}")));
            }
            let own = identity(path);
            if let Some((other, _)) = taken.iter().find(|(_, file)| *file == own) {
                let path = printable_path(path);
                return Err(Error::input(format!("{other} and {flag} are the same file, {path}")));
            }
            if !path.metadata().is_ok_and(|found| !found.is_file()) {
                taken.push((flag, own));
            }
        }
        Ok(())
    }
}

/// One spelling for all the paths to a file, which need not exist yet.
fn identity(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolve = |part: &Path| {
        let rest = absolute.strip_prefix(part).ok()?;
        Some(part.canonicalize().ok()?.components().chain(rest.components()).collect())
    };
    absolute.ancestors().find_map(resolve).unwrap_or_else(|| absolute.clone())
}

/// A file, or a pipe whose reader may leave, which is no failure.
struct Sink {
    file: Staged,
    closed: bool,
}

impl Sink {
    fn open<'a, W>(
        path: &Path,
        spec: &'a Spec,
        start: impl FnOnce(&mut Self, &'a Spec) -> io::Result<W>,
    ) -> Result<(Self, W)> {
        let mut sink = Self { file: Staged::create(path)?, closed: false };
        let writer = sink.put(|sink| start(sink, spec))?;
        Ok((sink, writer))
    }

    fn put<T>(&mut self, write: impl FnOnce(&mut Self) -> io::Result<T>) -> Result<T> {
        write(self).map_err(|cause| self.file.failed(cause))
    }

    fn forgive(&mut self, result: io::Result<()>) -> io::Result<()> {
        self.closed |= result.as_ref().is_err_and(|cause| cause.kind() == ErrorKind::BrokenPipe);
        if self.closed { Ok(()) } else { result }
    }

    /// The file to commit, if anyone still reads it.
    fn finish(mut self) -> Result<Option<Staged>> {
        self.put(Self::flush)?;
        Ok((!self.closed).then_some(self.file))
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.file.write_all(bytes);
        self.forgive(result).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.file.flush();
        self.forgive(result)
    }
}

pub(super) struct Recording<'a> {
    files: &'a Files,
    spec: &'a Spec,
    trace: Option<(Sink, Trace<'a>)>,
    wave: Option<(Sink, Wave)>,
}

impl<'a> Recording<'a> {
    /// Opens the files, if any is asked for.
    pub fn start(files: &'a Files, spec: &'a Spec) -> Result<Option<Self>> {
        let trace = files.trace.as_deref().map(|path| Sink::open(path, spec, Trace::start));
        let trace = trace.transpose()?;
        let wave = files.vcd.as_deref().map(|path| Sink::open(path, spec, Wave::start));
        let wave = wave.transpose()?;
        Ok((trace.is_some() || wave.is_some()).then_some(Self { files, spec, trace, wave }))
    }

    /// Simulates a run into the files. There is no outcome if it is cut short because all of them
    /// are closed pipes.
    pub fn record(
        mut self,
        simulation: &Simulation,
        run: u64,
        progress: &dyn Progress,
    ) -> Result<Option<Outcome>> {
        match simulation.observe(run, simulation.cycles(), progress, |frame| self.write(frame)) {
            Ok(outcome) => self.finish().map(|()| Some(outcome)),
            Err(_) if self.is_unread() => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn is_unread(&self) -> bool {
        self.files.report.is_none()
            && self.trace.as_ref().is_none_or(|(sink, _)| sink.closed)
            && self.wave.as_ref().is_none_or(|(sink, _)| sink.closed)
    }

    fn write(&mut self, frame: &Frame) -> Result<()> {
        if let Some((sink, trace)) = self.trace.as_mut().filter(|(sink, _)| !sink.closed) {
            sink.put(|sink| trace.write(sink, frame))?;
        }
        if let Some((sink, wave)) = self.wave.as_mut().filter(|(sink, _)| !sink.closed) {
            sink.put(|sink| wave.write(sink, frame))?;
        }
        if self.is_unread() { Err(Error::input("nobody reads the recording")) } else { Ok(()) }
    }

    fn finish(self) -> Result<()> {
        // The view goes first, so that it loses its place if the user has named that file too.
        let view = self.files.vcd.as_deref().map(|vcd| wave::view(vcd, self.spec)).transpose()?;
        let mut staged = Vec::from_iter(view.flatten());
        if let Some((sink, _)) = self.trace {
            staged.extend(sink.finish()?);
        }
        if let Some((mut sink, wave)) = self.wave {
            sink.put(|sink| wave.finish(sink))?;
            staged.extend(sink.finish()?);
        }
        files::commit(staged)
    }
}
