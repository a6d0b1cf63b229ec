//! Words for people: names kept as text, hints for a slip, and a run drawn in characters.

#[macro_use]
pub(crate) mod embedded;
pub(crate) mod names;
pub(crate) mod suggest;
pub(crate) mod timeline;
