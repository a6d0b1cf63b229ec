//! The paper's ports: the philosophers are inside, and the user supplies their choices.

pub(crate) mod claims;
mod clients;

use super::frame::{Frame, LineReading, RowWriter, digit, digits, read_bits};
use super::promise::{PREEMPTION, Promise, RESET};
use super::{Protocol, Vocabulary};
use crate::circuit::lower::Loose;
use crate::circuit::wiring::{Per, Port};
use crate::spec::Spec;
use crate::text::timeline::Status;

pub(crate) const HANDSHAKE: &Promise = &Promise::new(
    "handshake",
    "choice_ready follows the timing",
    "choice_ready is not what the timing prescribes",
);

pub(crate) const ACTIVITY: &Promise = &Promise::new(
    "activity",
    "a philosopher moves only at a transfer, as its choice and command say",
    "{} does not move as its choice and command say",
);

pub(crate) const COMMANDS: &Promise = &Promise::new(
    "commands",
    "just the hungry get !0 or !1, and never !1 beside an eater",
    "{} gets a command that does not fit the activities",
);

pub(crate) const CHOICE: Protocol = Protocol {
    ports,
    vocabulary: Vocabulary {
        client: "node",
        conflict: "edge",
        meals: "meals",
        statuses: ["thinking", "hungry", "eating"],
        wants: "hungry",
        holds: "eating",
        ends: None,
        turns_are_steps: true,
        cannot_withdraw: Some(
            "--withdraw applies only to --design arbiter; a hungry philosopher cannot give up",
        ),
    },
    usage,
    promises,
    liveness_assumes: |_| Some("transfers never stop"),
    bounds_assume: |_| Some("choice_valid is tied high"),
    watch: claims::watch,
    claim: claims::claim,
    duties: claims::duties,
    drive: clients::drive,
    read_line,
    write_line,
    trace_columns: |_| "input,activity,command",
    trace,
    testbench: include_str!("testbench.v"),
    formal: include_str!("formal.v"),
    demo: include_str!("demo.v"),
    players,
};

fn ports(spec: &Spec) -> Vec<Port> {
    let valid = Port::input("choice_valid", Per::Design, "a choice is offered");
    let ready = Port::output("choice_ready", Per::Design, "an offer would be taken");
    let mut ports = vec![
        Port::input("choice", Per::Node, "1 switch activity, 0 stay"),
        Port { rest: Some(true), ..valid },
        Port { rest: Some(!spec.is_clocked()), ..ready },
        Port::output("hungry", Per::Node, "waiting"),
        Port::output("eating", Per::Node, "at work; neither means thinking"),
        Port::output("cmd_stay", Per::Node, "the command !0: keep waiting"),
        Port::output("cmd_switch", Per::Node, "the command !1: start eating"),
    ];
    if spec.preempts() {
        ports.push(Port::output("cmd_revoke", Per::Node, "the eater goes back to hungry"));
    }
    ports
}

fn usage(spec: &Spec) -> String {
    let pace = if spec.is_clocked() {
        "choice_ready is low in the first cycle after reset and after each transfer."
    } else {
        "choice_ready is always high."
    };
    format!(
        "Each philosopher thinks, is hungry, or eats. All take a step at a transfer, a cycle \
         with choice_valid and choice_ready both high: a thinker that chooses 1 gets hungry, \
         an eater that chooses 1 goes back to thinking, and the hungry eat when commanded. \
         {pace}"
    )
}

fn promises(spec: &Spec) -> Vec<&'static Promise> {
    let preemption = spec.preempts().then_some(PREEMPTION);
    [RESET, HANDSHAKE, ACTIVITY, COMMANDS].into_iter().chain(preemption).collect()
}

fn read_line<'a>(spec: &Spec, line: &'a str) -> LineReading<'a> {
    if line == "-" {
        return Ok(Vec::new());
    }
    let form = "a line is a 0 or 1 for each node, with nothing between, or a lone -";
    Ok(vec![read_bits(line, (spec.graph.node_count(), "node"), form)?, vec![true]])
}

fn write_line(_: &Spec, frame: &Frame) -> String {
    if frame.port("choice_valid")[0] { digits(frame.port("choice")) } else { "-".into() }
}

fn trace(_: &Spec, frame: &Frame, row: RowWriter) {
    // Without a transfer the paper's input is ⊥, whatever is on offer.
    let is_transfer = frame.port("choice_valid")[0] && frame.port("choice_ready")[0];
    let commands = [("cmd_revoke", "revoke"), ("cmd_stay", "stay"), ("cmd_switch", "switch")]
        .map(|(port, word)| (frame.port(port), word));
    for (j, (&choice, status)) in frame.port("choice").iter().zip(&frame.statuses).enumerate() {
        let activity = match status {
            Status::Idle => "t",
            Status::Waiting => "h",
            Status::AtWork => "e",
        };
        let given = commands.iter().find(|(bits, _)| bits.get(j) == Some(&true));
        let input = if is_transfer { digit(choice) } else { "-" };
        row(&[input, activity, given.map_or("pass", |(_, word)| word)]);
    }
}

fn players(_: &Spec) -> Vec<Loose> {
    vec![Loose::new("client", "A philosopher's choices.", clients::DinerClient::default())]
}
