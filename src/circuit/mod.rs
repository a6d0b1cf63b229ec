//! What every design is made of, and its way down to gates.
//!
//! A design is a [`wiring`] table of *cells*: rust-hdl blocks of combinational logic around a few
//! [`register`]s. An input that the table ties to a constant selects a variant of its cell.
//! [`lower`] turns each block into a [`module`] of plain data, once, which gives a [`Circuit`]. The
//! printer reads that, and [`netlist`] flattens it for one graph with the gate builder, [`aig`].

/// A comment for the emitted Verilog. `#[hdl_gen]` carries it into the syntax tree.
macro_rules! comment {
    ($text:literal) => {};
}

/// Makes a block a [`wiring::Cell`], given its inputs.
macro_rules! cell {
    ($block:ty: $($input:ident),*) => {
        impl $crate::circuit::wiring::Cell for $block {
            #[cfg(test)]
            fn input(&mut self, name: &str) -> Option<&mut dyn $crate::testing::network::Settable> {
                match name {
                    $(stringify!($input) => Some(&mut self.$input),)*
                    _ => None,
                }
            }
        }
    };
}

pub(crate) mod aig;
pub(crate) mod bus;
pub(crate) mod lower;
pub(crate) mod module;
pub(crate) mod netlist;
pub(crate) mod register;
pub(crate) mod wiring;

use lower::lower;
use module::{Module, Role, Signal, Width};
use wiring::{Per, Pin, Port, Reach, Wiring};

use crate::Graph;

/// A design for any graph. Its size does not depend on the graph's.
#[derive(Debug, Clone)]
pub(crate) struct Circuit {
    /// Every port but the clock and the reset.
    pub ports: Vec<Port>,
    pub parts: Vec<Part>,
    /// As in [`Wiring`].
    pub priority_lags: bool,
}

/// One kind of cell, with an instance for each site of `per`.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    pub name: &'static str,
    pub instance: &'static str,
    pub about: &'static str,
    pub per: Per,
    pub module: Module,
    /// One for each port of the module, in order.
    pub connections: Vec<Connection>,
}

#[derive(Debug, Clone)]
pub(crate) struct Connection {
    pub port: String,
    pub drives: bool,
    pub reach: Reach,
    pub net: &'static str,
}

impl Part {
    /// How many bits a signal has in the instance at `site`.
    pub fn width(&self, width: Width, graph: &Graph, site: usize) -> usize {
        match width {
            Width::Bits(bits) => bits,
            Width::Degree => self.per.degree(graph, site),
        }
    }
}

impl Circuit {
    pub fn new(wiring: Wiring) -> Self {
        let parts = wiring.groups.iter().map(|group| {
            let module = lower(group);
            let connect = |port: &Signal| {
                let Some(&(_, Pin::Net(reach, net))) =
                    group.pins.iter().find(|(name, _)| *name == port.name)
                else {
                    panic!("{} of {} is not wired", port.name, group.module)
                };
                Connection {
                    port: port.name.clone(),
                    drives: port.role == Role::Output,
                    reach,
                    net,
                }
            };
            Part {
                name: group.module,
                instance: group.instance,
                about: group.about,
                per: group.per,
                connections: module.ports().map(connect).collect(),
                module,
            }
        });
        Self { parts: parts.collect(), ports: wiring.ports, priority_lags: wiring.priority_lags }
    }

    pub fn port(&self, net: &str) -> Option<&Port> {
        self.ports.iter().find(|port| port.name == net)
    }

    pub fn connections(&self) -> impl Iterator<Item = &Connection> {
        self.parts.iter().flat_map(|part| &part.connections)
    }
}
