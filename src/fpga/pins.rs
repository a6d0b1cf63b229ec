//! Reads a pin file. The name of each pin says what the demo does with it.

use super::Device;
use crate::graph::read::source::{Source, cited};
use crate::hardware::demo::{Drive, OSCILLATOR_HZ, Pad, Role};
use crate::{Error, Result};

const NAMES: &str = "the demo knows clk, tx, led0, led0_n, led0_rgb, button0, button0_n (and so \
                     on from 1), and names that end in _high or _low";

/// The pins of the three channels of the UltraPlus LED driver, in its two packages.
const RGB_PINS: [[&str; 2]; 3] = [["39", "A5"], ["40", "B5"], ["41", "C5"]];

/// The clock of most boards.
const USUAL_HZ: u32 = 12_000_000;

/// A pin file, and what it says.
#[derive(Debug)]
pub(crate) struct Pins {
    pub(super) source: Source,
    pub pads: Vec<Pad>,
    pub clock_hz: u32,
    pub warnings: Vec<String>,
}

impl Pins {
    pub fn read(source: Source, device: Device) -> Result<Self> {
        let mut reader = Reader { source: &source, device, placed: Vec::new(), frequency: None };
        for words in commands(&source) {
            match words[..] {
                ["set_io", ..] => reader.set_io(&words)?,
                ["set_frequency", "clk", mhz] => reader.set_frequency(mhz)?,
                ["set_frequency", ..] => {
                    return Err(reader.error(words[0], "expected set_frequency clk MHZ"));
                }
                _ => return Err(reader.error(words[0], "expected set_io or set_frequency")),
            }
        }
        reader.check_numbering()?;
        let (clock_hz, warning) = reader.clock()?;
        let pads = reader.pads();
        if !pads.iter().any(|pad| matches!(pad.role, Role::Led(..) | Role::Tx)) {
            return Err(
                source.error("there is neither led0 nor tx, so the demo would show nothing")
            );
        }
        Ok(Self { source, pads, clock_hz, warnings: warning.into_iter().collect() })
    }

    /// An input error at the place where the file names `pin`.
    pub(super) fn error_at_pin(&self, pin: &str, cause: &str) -> Error {
        let named = commands(&self.source).find_map(|words| match words[..] {
            ["set_io", .., last] if last == pin => Some(last),
            _ => None,
        });
        match named {
            Some(word) => self.source.error_at(self.source.offset_of(word), cause),
            None => self.source.error(cause),
        }
    }
}

/// The words of each line that has any.
fn commands(source: &Source) -> impl Iterator<Item = Vec<&str>> {
    let code = source.text().lines().filter_map(|line| line.split('#').next());
    code.map(|line| line.split_whitespace().collect::<Vec<_>>()).filter(|words| !words.is_empty())
}

/// A `set_io` line that the demo uses.
struct Placed<'a> {
    name: &'a str,
    pin: &'a str,
    role: Role,
}

struct Reader<'a> {
    source: &'a Source,
    device: Device,
    placed: Vec<Placed<'a>>,
    /// As written, and in hertz.
    frequency: Option<(&'a str, u32)>,
}

impl<'a> Reader<'a> {
    fn error(&self, word: &str, cause: impl std::fmt::Display) -> Error {
        self.source.error_at(self.source.offset_of(word), cause)
    }

    fn set_io(&mut self, words: &[&'a str]) -> Result<()> {
        let (mut rest, mut optional) = (&words[1..], false);
        let (name, pin) = loop {
            rest = match rest {
                ["-nowarn" | "--warn-no-port", rest @ ..] => {
                    optional = true;
                    rest
                }
                ["-pullup", "yes" | "no" | "1" | "0", rest @ ..] => rest,
                ["-pullup_resistor", "3P3K" | "6P8K" | "10K" | "100K", rest @ ..] => rest,
                [option, ..] if option.starts_with('-') => {
                    let cause = "expected -nowarn, -pullup yes|no or -pullup_resistor VALUE";
                    return Err(self.error(option, cause));
                }
                [name, pin] => break (*name, *pin),
                _ => return Err(self.error(words[0], "expected set_io NAME PIN")),
            }
        };
        let role = match self.role(name, pin)? {
            Some(role) => role,
            None if optional => return Ok(()),
            None => {
                let advice = "mark other pins -nowarn";
                return Err(
                    self.error(name, format!("unknown name {}: {NAMES}; {advice}", cited(name)))
                );
            }
        };
        for other in &self.placed {
            let line = || self.source.line_of(self.source.offset_of(other.name));
            if other.name == name || series(role).is_some() && series(role) == series(other.role) {
                return Err(self.error(name, format!("line {} already has {}", line(), other.name)));
            }
            if other.pin == pin {
                return Err(
                    self.error(pin, format!("line {} gives this pin to {}", line(), other.name))
                );
            }
        }
        self.placed.push(Placed { name, pin, role });
        Ok(())
    }

    fn role(&self, name: &str, pin: &str) -> Result<Option<Role>> {
        let (stem, suffix) = name.rsplit_once('_').unwrap_or((name, "plain"));
        let number = |prefix| {
            let digits = stem.strip_prefix(prefix)?;
            digits.parse::<usize>().ok().filter(|number| number.to_string() == digits)
        };
        let is_identifier =
            name.starts_with(|c: char| c.is_ascii_alphabetic()) && crate::names::slug(name) == name;
        Ok(Some(match (number("led"), number("button"), suffix) {
            _ if name == "clk" => Role::Clock,
            _ if name == "tx" => Role::Tx,
            (Some(node), _, _) if stem == name => Role::Led(node, Drive::High),
            (Some(node), _, "n") => Role::Led(node, Drive::Low),
            (Some(node), _, "rgb") => Role::Led(node, Drive::Rgb(self.rgb_channel(pin)?)),
            (_, Some(node), _) if stem == name => Role::Button { node, active_low: false },
            (_, Some(node), "n") => Role::Button { node, active_low: true },
            (_, _, "high" | "low") if is_identifier => Role::Tied(suffix == "high"),
            _ => return Ok(None),
        }))
    }

    fn rgb_channel(&self, pin: &str) -> Result<usize> {
        let channel = RGB_PINS.iter().position(|pins| pins.contains(&pin));
        channel.filter(|_| self.device.is_ultra_plus()).ok_or_else(|| {
            self.error(pin, "_rgb needs pin 39, 40 or 41 (A5, B5 or C5) of an up5k or up3k")
        })
    }

    fn set_frequency(&mut self, mhz: &'a str) -> Result<()> {
        if self.frequency.is_some() {
            return Err(self.error(mhz, "the frequency is already set"));
        }
        let value = mhz.parse::<f64>().ok().filter(|mhz| (1.0..=1000.0).contains(mhz));
        let value = value.ok_or_else(|| self.error(mhz, "expected 1 to 1000, in MHz"))?;
        self.frequency = Some((mhz, (value * 1e6).round() as u32));
        Ok(())
    }

    /// A file that counts from 1 would leave the first node unseen.
    fn check_numbering(&self) -> Result<()> {
        for Placed { name, role, .. } in &self.placed {
            let Some((kind, number @ 1..)) = series(*role) else { continue };
            if !self.placed.iter().any(|other| series(other.role) == Some((kind, number - 1))) {
                let cause = format!("there is no {kind}{}: count from 0, without gaps", number - 1);
                return Err(self.error(name, cause));
            }
        }
        Ok(())
    }

    /// The frequency, and a warning if it is a guess.
    fn clock(&self) -> Result<(u32, Option<String>)> {
        let has_pad = self.placed.iter().any(|placed| placed.role == Role::Clock);
        match self.frequency {
            Some((_, hz)) if has_pad => Ok((hz, None)),
            None if has_pad => {
                let guess = "taking clk for 12 MHz; say so, or not, with set_frequency clk MHZ";
                Ok((USUAL_HZ, Some(self.source.about(guess))))
            }
            _ if !self.device.has_oscillator() => Err(self.source.error(format_args!(
                "there is no clk, and the {} has no oscillator of its own",
                self.device
            ))),
            Some((mhz, hz)) if hz != OSCILLATOR_HZ => {
                Err(self.error(mhz, "there is no clk, and the internal oscillator runs at 12 MHz"))
            }
            _ => Ok((OSCILLATOR_HZ, None)),
        }
    }

    fn pads(&self) -> Vec<Pad> {
        let mut pads: Vec<_> = self.placed.iter().collect();
        pads.sort_by_key(|placed| (placed.role != Role::Clock, series(placed.role)));
        pads.into_iter().map(|placed| Pad { name: placed.name.into(), role: placed.role }).collect()
    }
}

/// The kind and the number of an LED or a button.
fn series(role: Role) -> Option<(&'static str, usize)> {
    match role {
        Role::Led(node, _) => Some(("led", node)),
        Role::Button { node, .. } => Some(("button", node)),
        _ => None,
    }
}
