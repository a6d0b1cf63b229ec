//! All the files of a design, and putting them in a folder.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::{MARK, Target, companions, formal, testbench, verilog};
use crate::host::files::{self, Staged};
use crate::spec::Spec;
use crate::text::names::printable_path;
use crate::{Error, Graph, Options, Result};

/// Makes the files of the design whose top module is `name`, in memory.
///
/// It is an error if an option does not apply to the design, or `name` cannot name a module.
///
/// ```
/// use forkless::{Design, Graph, Options};
///
/// let mut options = Options::default();
/// options.design = Design::Arbiter;
/// let design = forkless::generate(&Graph::family("ring:5")?, &options, "banks")?;
/// assert!(design.verilog().contains("module banks ("));
/// # Ok::<(), forkless::Error>(())
/// ```
pub fn generate(graph: &Graph, options: &Options, name: &str) -> Result<Generated> {
    let spec = Spec::new(graph.clone(), options)?;
    Ok(Generated::of(&Target::new(&spec, name)?))
}

/// The files of one design: Verilog, a manifest, a testbench, bit indexes, a FuseSoC core and a
/// SymbiYosys job.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Generated {
    /// Each file's name and text, the design first.
    files: Vec<(String, String)>,
}

impl Generated {
    pub(crate) fn of(target: &Target) -> Self {
        let files = [
            (".v", verilog::design(target)),
            (".json", companions::manifest(target)),
            ("_tb.v", testbench::testbench(target)),
            (".vh", companions::bit_indexes(target)),
            (".core", companions::core(target)),
            (".sby", formal::job(target)),
        ];
        Self {
            files: files.map(|(suffix, text)| (format!("{}{suffix}", target.name), text)).into(),
        }
    }

    /// The self-contained Verilog-2005 of the design.
    pub fn verilog(&self) -> &str {
        &self.files[0].1
    }

    /// The name and the text of each file.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }

    /// Writes the files into `folder`, which is created if need be, replacing each atomically.
    ///
    /// It is an error, and nothing is written, if that would replace a file that forkless did not
    /// write.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        for (name, _) in self.files() {
            let path = folder.as_ref().join(name);
            if path.is_file() && !is_marked(&path)? {
                return Err(Error::input(format!(
                    "{} exists, and forkless did not write it\n\
                     Pass --force to replace it, or choose another --name or --out.",
                    printable_path(&path)
                )));
            }
        }
        self.overwrite(folder.as_ref())
    }

    pub(crate) fn overwrite(&self, folder: &Path) -> Result<()> {
        let staged =
            self.files().map(|(name, text)| Staged::holding(&folder.join(name), text.as_bytes()));
        files::commit(staged.collect::<Result<Vec<_>>>()?)
    }

    /// The files in `folder` that are missing or differ.
    pub(crate) fn stale(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let mut stale = Vec::new();
        for (name, text) in self.files() {
            let path = folder.join(name);
            match fs::read(&path) {
                Ok(found) if found == text.as_bytes() => {}
                Err(cause) if cause.kind() != ErrorKind::NotFound => {
                    return Err(Error::io("read", &path, cause));
                }
                _ => stale.push(path),
            }
        }
        Ok(stale)
    }
}

/// Whether the file opens as ours do.
pub(crate) fn is_marked(path: &Path) -> Result<bool> {
    let mut start = Vec::new();
    File::open(path)
        .and_then(|file| file.take(64).read_to_end(&mut start))
        .map_err(|cause| Error::io("read", path, cause))?;
    Ok(String::from_utf8_lossy(&start).contains(MARK))
}
