//! How each board is wired, stated apart from constraints/ so that a slip there shows.

pub struct Board {
    pub name: &'static str,
    pub package: &'static str,
    /// Empty for the internal oscillator.
    pub clock: &'static str,
    pub mhz: usize,
    /// In order. A `!` marks a pin that is active low.
    pub leds: &'static str,
    pub buttons: &'static str,
    pub tx: &'static str,
    /// A pin that must stay at its active level.
    pub tied: &'static str,
    pub programmer: &'static str,
}

pub const ICESTICK: Board = Board {
    name: "icestick",
    package: "tq144",
    clock: "21",
    mhz: 12,
    leds: "99 98 97 96 95",
    buttons: "",
    tx: "8",
    tied: "",
    programmer: "iceprog",
};

pub const ICEBREAKER: Board = Board {
    name: "icebreaker",
    package: "sg48",
    clock: "35",
    leds: "!11 !37 26 27 25 23 21",
    buttons: "!10 20 19 18",
    tx: "9",
    ..ICESTICK
};

pub const TINYFPGA: Board = Board {
    name: "tinyfpga-bx",
    package: "cm81",
    clock: "B2",
    mhz: 16,
    leds: "B3",
    buttons: "",
    tx: "",
    tied: "!A3",
    programmer: "tinyprog -p",
};

pub const ALL: [Board; 7] = [
    ICESTICK,
    ICEBREAKER,
    TINYFPGA,
    Board {
        name: "hx8k-breakout",
        package: "ct256",
        clock: "J3",
        leds: "C3 B3 C4 C5 A1 A2 B4 B5",
        tx: "B12",
        ..ICESTICK
    },
    Board {
        name: "upduino-v3",
        package: "sg48",
        clock: "",
        leds: "!41 !39 !40",
        tx: "14",
        tied: "16",
        ..ICESTICK
    },
    Board {
        name: "go-board",
        package: "vq100",
        clock: "15",
        mhz: 25,
        leds: "56 57 59 60",
        buttons: "53 51 54 52",
        tx: "74",
        ..ICESTICK
    },
    Board {
        name: "icesugar",
        leds: "!40 !41 !39",
        buttons: "!18 !19 !20 !21",
        tx: "6",
        programmer: "icesprog",
        ..ICEBREAKER
    },
];

/// Each pin of a list, with its active level.
pub fn pins(list: &str) -> impl Iterator<Item = (&str, bool)> {
    list.split_whitespace().map(|pin| (pin.trim_start_matches('!'), !pin.starts_with('!')))
}
