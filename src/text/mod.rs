//! Words for people: names kept as text, hints for a slip, and a run drawn in characters.

pub(crate) mod names;
pub(crate) mod suggest;
pub(crate) mod timeline;
