//! The time and memory that one command takes.

use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Usage {
    pub seconds: f64,
    /// Peak resident memory.
    pub mebibytes: f64,
}

impl Usage {
    /// Runs `command`, which must succeed, and drops its output.
    #[allow(clippy::zombie_processes, reason = "wait4 reaps the child")]
    pub fn of(command: &mut Command) -> Self {
        let start = Instant::now();
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let mut status = 0;
        // SAFETY: all zeros is a valid `rusage`, and `wait4` writes only through these pointers.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
            usage
        };
        assert_eq!(status, 0, "{command:?} failed");
        let unit = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
        let mebibytes = usage.ru_maxrss as f64 / f64::from(unit);
        Self { seconds: start.elapsed().as_secs_f64(), mebibytes }
    }

    /// The quickest of `runs`: other load only ever adds time.
    pub fn best_of(runs: usize, mut command: impl FnMut() -> Command) -> Self {
        let usages = (0..runs).map(|_| Self::of(&mut command()));
        usages.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
    }
}
