//! A whole design as plain data: the wiring table, with each block lowered.

pub(crate) mod bus;
pub(crate) mod lower;
pub(crate) mod module;
pub(crate) mod netlist;
pub(crate) mod register;
pub(crate) mod wiring;

use crate::circuit::wiring::{Per, Pin, Port, Reach};
use crate::hardware;
use crate::spec::Spec;
use lower::lower;
use module::{Module, Role, Signal};

/// A design for any graph. Its size does not depend on the graph's.
#[derive(Debug, Clone)]
pub(crate) struct Circuit {
    /// Every port but the clock and the reset.
    pub ports: Vec<Port>,
    pub parts: Vec<Part>,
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

impl Circuit {
    pub fn of(spec: &Spec) -> Self {
        let wiring = hardware::wiring(spec);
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
        Self { parts: parts.collect(), ports: wiring.ports }
    }

    pub fn port(&self, net: &str) -> Option<&Port> {
        self.ports.iter().find(|port| port.name == net)
    }

    pub fn connections(&self) -> impl Iterator<Item = &Connection> {
        self.parts.iter().flat_map(|part| &part.connections)
    }
}
