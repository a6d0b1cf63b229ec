//! The top of a demo as plain data: nets and instances, without logic.
//!
//! It lists every instance, which the table of a design avoids: a demo is no larger than an FPGA.

use rust_hdl::prelude::Block;

/// What a port of an instance is connected to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Terminal {
    Level(bool),
    /// A whole net.
    Net(&'static str),
    /// One bit of a net that is a vector.
    Bit(&'static str, usize),
    /// A port of the top.
    Pad(String),
}

pub(crate) type Connections = Vec<(&'static str, Terminal)>;

pub(crate) struct Net {
    pub name: &'static str,
    /// `None` for one wire that is no vector.
    pub width: Option<usize>,
    /// Synthesis must keep what drives it, even if no pad depends on it.
    pub keep: bool,
}

/// What the instances of a [`Stage`] are.
pub(crate) enum Kind {
    /// The generated design.
    Design,
    /// A block with the clock and the design's reset, if it has registers.
    Cell(Box<dyn Block>),
    /// A block whose registers have no reset, and power up as 0.
    Unreset(Box<dyn Block>),
    /// A hard block of the FPGA, with its string parameters.
    Primitive(&'static str, &'static [(&'static str, &'static str)]),
}

/// All the instances of one kind.
pub(crate) struct Stage {
    /// The stem of the names of the module and its instances.
    pub name: &'static str,
    pub about: String,
    pub kind: Kind,
    /// At least one, each with the same ports.
    pub instances: Vec<Connections>,
}

#[derive(Default)]
pub(crate) struct Schematic {
    pub nets: Vec<Net>,
    pub stages: Vec<Stage>,
    /// Pads at a constant level.
    pub tied: Vec<(String, bool)>,
}

impl Schematic {
    pub(super) fn wires(&mut self, names: &[&'static str]) {
        self.nets.extend(names.iter().map(|name| Net { name, width: None, keep: false }));
    }

    pub(super) fn vectors(&mut self, names: &[&'static str], width: usize) {
        self.nets.extend(names.iter().map(|name| Net { name, width: Some(width), keep: false }));
    }

    pub(super) fn add(
        &mut self,
        name: &'static str,
        about: impl Into<String>,
        kind: Kind,
        instances: impl IntoIterator<Item = impl Into<Connections>>,
    ) {
        let instances: Vec<Connections> = instances.into_iter().map(Into::into).collect();
        if !instances.is_empty() {
            self.stages.push(Stage { name, about: about.into(), kind, instances });
        }
    }
}
