//! How long jobs tell the caller where they are. Only the command line prints it.

/// A listener for progress. `()` ignores it.
pub(crate) trait Progress: Sync {
    /// A new stage begins, such as "synthesis".
    fn stage(&self, _what: &str) {}

    /// `done` units of work are finished, of `total` if that is known.
    fn advance(&self, _done: u64, _total: Option<u64>) {}
}

impl Progress for () {}
