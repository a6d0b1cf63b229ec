//! The wiring of the demo.

use rust_hdl::prelude::Block;

use super::clients::{Noise, Whim};
use super::panel::{Button, Led};
use super::schematic::Terminal::{self, Bit, Level, Net};
use super::schematic::{self, Connections, Kind, Schematic};
use super::serial::{Reporter, Snapshot, Transmitter};
use super::timing::{Divider, PowerOn};
use super::{Demo, LedDrive, Pad, PadRole};
use crate::circuit::wiring::{Per, Pin, Wire};
use crate::protocol::Players;
use crate::text::names::counted;

/// 48 MHz divided by four: [`super::OSCILLATOR_HZ`].
const OSCILLATOR: Kind = Kind::Primitive("SB_HFOSC", &[("CLKHF_DIV", "0b10")]);

/// The least current that the driver gives.
const RGB_DRIVER: Kind = Kind::Primitive(
    "SB_RGBA_DRV",
    &[
        ("CURRENT_MODE", "0b1"),
        ("RGB0_CURRENT", "0b000001"),
        ("RGB1_CURRENT", "0b000001"),
        ("RGB2_CURRENT", "0b000001"),
    ],
);

fn cell<T: Block + 'static + Default>() -> Kind {
    Kind::Cell(Box::<T>::default())
}

/// A pin on the net of the same name.
fn shared(name: &'static str) -> (&'static str, Terminal) {
    (name, Net(name))
}

/// A pin on node `j`'s bit of the net of the same name.
fn own(name: &'static str, j: usize) -> (&'static str, Terminal) {
    (name, Bit(name, j))
}

fn wire(pad: &Pad) -> Terminal {
    Terminal::Pad(pad.name.clone())
}

fn divider(
    top: &mut Schematic,
    name: &'static str,
    about: String,
    period: u32,
    enable: Terminal,
) -> Terminal {
    top.wires(&[name]);
    let kind = Kind::Cell(Box::new(Divider::new(period)));
    top.add(name, about, kind, [[("enable", enable), ("due", Net(name))]]);
    Net(name)
}

impl Demo<'_> {
    pub fn schematic(&self) -> Schematic {
        let mut top = Schematic::default();
        self.clock_and_reset(&mut top);
        let about = format!("The clients act once in {} cycles.", self.step_cycles);
        divider(&mut top, "step", about, self.step_cycles, Level(true));
        self.design(&mut top);
        self.whims(&mut top);
        self.clients(&mut top);
        self.leds(&mut top);
        self.serial_line(&mut top);
        for pad in self.pads {
            if let PadRole::Tied(level) = pad.role {
                top.tied.push((pad.name.clone(), level));
            }
        }
        top
    }

    fn nodes(&self) -> std::ops::Range<usize> {
        self.spec.graph.nodes()
    }

    /// The nets that say who waits and who is at work.
    fn activity(&self) -> [&'static str; 2] {
        self.players().activity
    }

    pub fn players(&self) -> Players {
        self.spec.protocol().players(self.spec)
    }

    fn clock_and_reset(&self, top: &mut Schematic) {
        if self.pad(PadRole::Clock).is_none() {
            top.wires(&["clk"]);
            let pins = [("CLKHFPU", Level(true)), ("CLKHFEN", Level(true)), ("CLKHF", Net("clk"))];
            top.add("oscillator", "The internal oscillator.", OSCILLATOR, [pins]);
        }
        let reset = self.spec.reset.port();
        top.wires(&[reset]);
        let about = "Power-on reset. It relies on the flip-flops of an iCE40 powering up as 0.";
        top.add("power_on", about, Kind::Unreset(Box::<PowerOn>::default()), [[shared(reset)]]);
    }

    fn design(&self, top: &mut Schematic) {
        let mut pins = Connections::new();
        for port in self.spec.ports() {
            if Some(port.name) == self.players().paced_by {
                pins.push((port.name, Net("step")));
                continue;
            }
            let width = (port.per != Per::Design).then(|| port.per.count(&self.spec.graph));
            top.nets.push(schematic::Net { name: port.name, width, keep: !port.is_input });
            pins.push(shared(port.name));
        }
        let about = "The design. Its outputs are kept, so all of it is built on any board.";
        top.add("design", about, Kind::Design, [pins]);
    }

    fn whims(&self, top: &mut Schematic) {
        let buttons = (self.nodes()).map_while(|j| {
            [false, true].into_iter().find_map(|active_low| {
                let pad = wire(self.pad(PadRole::Button { node: j, active_low })?);
                let polarity = ("active_low", Level(active_low));
                Some([polarity, ("pad", pad), shared("step"), own("pressed", j)])
            })
        });
        let buttons: Vec<_> = buttons.collect();
        let with_button = buttons.len();
        if with_button > 0 {
            top.vectors(&["pressed"], with_button);
        }
        top.add("button", "A button makes its client ask.", cell::<Button>(), buttons);

        top.vectors(&["noise"], self.nodes().len() + 1);
        top.add("noise", "A pseudo-random bit a cycle.", cell::<Noise>(), [[own("noise", 0)]]);
        top.vectors(&["start", "stop"], self.nodes().len());
        let whims = self.nodes().map(|j| {
            [
                ("noise_in", Bit("noise", j)),
                ("pressed", if j < with_button { Bit("pressed", j) } else { Level(false) }),
                ("noise_out", Bit("noise", j + 1)),
                own("start", j),
                own("stop", j),
            ]
        });
        top.add("whim", "Whether a client would start or stop now.", cell::<Whim>(), whims);
    }

    fn clients(&self, top: &mut Schematic) {
        let (graph, players) = (&self.spec.graph, self.players());
        // One deadline for all keeps every run within its hold, without a counter a client.
        let hold = self.nodes().filter_map(|j| self.spec.hold_of(j)).min();
        let last_turn = hold.map_or(Level(false), |hold| {
            let turn = players.paced_by.map_or(Level(true), |_| Net("step"));
            let about = format!("Everyone at work stops once in {}.", counted(hold, "turn"));
            divider(top, "last_turn", about, hold, turn)
        });
        for group in players.groups {
            let mut connect = |at: usize, (port, pin): &(&'static str, Pin)| {
                let terminal = match pin.wires(graph, at).next().expect("a pin has a wire") {
                    Wire::Level(level) => Level(level),
                    Wire::Net("last_turn", ..) => last_turn.clone(),
                    Wire::Net(net, Per::Design, _) => Net(net),
                    Wire::Net(net, per, site) => {
                        if top.nets.iter().all(|known| known.name != net) {
                            top.vectors(&[net], per.count(graph));
                        }
                        Bit(net, site)
                    }
                };
                (*port, terminal)
            };
            let pins = |at| group.pins.iter().map(|pin| connect(at, pin)).collect();
            let instances: Vec<Connections> = group.sites(graph).into_iter().map(pins).collect();
            top.add(group.module, group.about, Kind::Cell((group.make)(&[false])), instances);
        }
    }

    fn leds(&self, top: &mut Schematic) {
        let [_, works] = self.activity();
        let (mut plain, mut channels) = (Vec::new(), [None, None, None]);
        for pad in self.pads {
            let PadRole::Led(j, drive) = pad.role else { continue };
            let lit = if self.nodes().contains(&j) { Bit(works, j) } else { Level(false) };
            match drive {
                LedDrive::Rgb(channel) => channels[channel] = Some((lit, wire(pad))),
                _ => {
                    let polarity = ("active_low", Level(drive == LedDrive::Low));
                    plain.push([polarity, ("lit", lit), ("pad", wire(pad))]);
                }
            }
        }
        top.add("led", "An LED is lit while its client is at work.", cell::<Led>(), plain);
        if channels.iter().any(Option::is_some) {
            let mut pins = vec![("CURREN", Level(true)), ("RGBLEDEN", Level(true))];
            let ports = [("RGB0PWM", "RGB0"), ("RGB1PWM", "RGB1"), ("RGB2PWM", "RGB2")];
            for ((input, output), channel) in ports.into_iter().zip(channels) {
                match channel {
                    Some((lit, pad)) => pins.extend([(input, lit), (output, pad)]),
                    None => pins.push((input, Level(false))),
                }
            }
            top.add("rgb", "A colour is lit while its client is at work.", RGB_DRIVER, [pins]);
        }
    }

    fn serial_line(&self, top: &mut Schematic) {
        let Some((pad, baud)) = self.pad(PadRole::Tx).zip(self.baud()) else { return };
        let about = format!("The bit clock of the serial line: {baud} baud.");
        let tick = divider(top, "baud", about, (self.clock_hz + baud / 2) / baud, Level(true));
        top.wires(&["capture", "shift", "ready"]);
        top.vectors(&["waited", "worked"], self.nodes().len());
        top.vectors(&["frame"], 10);

        let [waits, works] = self.activity();
        let next = |net, j| if self.nodes().contains(&j) { Bit(net, j) } else { Level(true) };
        let snapshots = self.nodes().map(|j| {
            [
                shared("capture"),
                shared("shift"),
                ("waits", Bit(waits, j)),
                ("works", Bit(works, j)),
                ("next_waited", next("waited", j + 1)),
                ("next_worked", next("worked", j + 1)),
                own("waited", j),
                own("worked", j),
            ]
        });
        let about = "Every client's state in one cycle, shifted out toward bit 0.";
        top.add("snapshot", about, cell::<Snapshot>(), snapshots);

        let nets = ["step", "ready", "capture", "shift", "frame"].map(shared);
        let pins = [&nets[..], &[own("waited", 0), own("worked", 0)]].concat();
        let about = "A line of text after a step, unless the last is still being sent.";
        top.add("reporter", about, cell::<Reporter>(), [pins]);
        let pins = [("tick", tick), shared("frame"), shared("ready"), ("tx", wire(pad))];
        top.add("transmitter", "The serial transmitter.", cell::<Transmitter>(), [pins]);
    }
}
