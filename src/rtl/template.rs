//! Renders the templates. A protocol's own extend the shared ones in `templates/`.

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};
use serde::Serialize;

use super::verilog::text::Text;
use super::{MARK, Target};
use crate::circuit::Circuit;
use crate::spec::Spec;
use crate::{Design, Policy};

/// What a protocol's templates may extend or import.
const SHARED: [(&str, &str); 3] = [
    ("testbench.v", include_str!("templates/testbench.v")),
    ("formal.v", include_str!("templates/formal.v")),
    ("formal_counter.v", include_str!("templates/formal_counter.v")),
];

/// The templates of a design's protocol, and what they are to check.
pub(super) struct ProtocolText {
    pub testbench: &'static str,
    pub formal: &'static str,
    /// The promises, by name, that this design keeps beyond those of every design with its ports.
    pub promises: &'static [&'static str],
}

impl ProtocolText {
    pub fn of(spec: &Spec) -> Self {
        match spec.design {
            Design::Local | Design::Hub => Self {
                testbench: include_str!("../protocol/choice/testbench.v"),
                formal: include_str!("../protocol/choice/formal.v"),
                promises: &["order_of_arrival"],
            },
            Design::Arbiter => Self {
                testbench: include_str!("../protocol/registered/testbench.v"),
                formal: include_str!("../protocol/registered/formal.v"),
                promises: match spec.policy {
                    Policy::Fcfs => &["order_of_arrival", "handover"],
                    Policy::Bypass => &["reservation"],
                },
            },
        }
    }
}

/// All that a protocol's templates know of a design.
#[derive(Serialize)]
struct Facts<'a> {
    name: &'a str,
    timescale: Option<&'a str>,
    /// Every port but the clock and the reset.
    ports: Vec<PortFacts>,
    reset: ResetFacts,
    clients: usize,
    edges: &'a [(usize, usize)],
    cycles_a_step: u32,
    /// These three have an entry for each client, which is 0 if it has no such limit.
    hold: Vec<u32>,
    preempt: Vec<u32>,
    max_wait: Vec<u64>,
    promises: &'a [&'a str],
}

#[derive(Serialize)]
struct PortFacts {
    name: &'static str,
    is_input: bool,
    width: usize,
}

#[derive(Serialize)]
struct ResetFacts {
    port: &'static str,
    is_low: bool,
    is_async: bool,
}

impl<'a> Facts<'a> {
    fn of(target: &'a Target, promises: &'a [&'a str]) -> Self {
        let (spec, graph) = (target.spec, &target.spec.graph);
        let (clients, reset) = (graph.node_count(), spec.reset);
        let ports = Circuit::of(spec).ports.into_iter().map(|port| PortFacts {
            name: port.name,
            is_input: port.is_input,
            width: port.per.count(graph),
        });
        Self {
            name: &target.name,
            timescale: spec.timescale.as_deref(),
            ports: ports.collect(),
            reset: ResetFacts {
                port: reset.port(),
                is_low: reset.is_low(),
                is_async: reset.is_async(),
            },
            clients,
            edges: graph.edges(),
            cycles_a_step: if spec.is_clocked() { 2 } else { 1 },
            hold: vec![spec.hold.unwrap_or(0); clients],
            preempt: vec![spec.preempt.unwrap_or(0); clients],
            max_wait: target.wait_bounds().map_or(vec![0; clients], |bounds| bounds.cycles.clone()),
            promises,
        }
    }
}

/// Renders the template that `pick` takes from the design's protocol, with its [`Facts`] and `more`.
pub(super) fn of_protocol(
    target: &Target,
    pick: fn(&ProtocolText) -> &'static str,
    more: Value,
) -> String {
    let protocol = ProtocolText::of(target.spec);
    let facts = Value::from(Serde(Facts::of(target, protocol.promises)));
    render(pick(&protocol), context! { ..more, ..facts })
}

/// Panics if the template is faulty: all are part of the program, and a user's text is only a value.
pub(super) fn render(template: &str, values: Value) -> String {
    try_render(template, values).unwrap_or_else(|fault| panic!("in a template: {fault:#}"))
}

fn try_render(template: &str, values: Value) -> Result<String, minijinja::Error> {
    let mut engine = Environment::new();
    let mut syntax = SyntaxConfig::builder();
    engine.set_syntax(
        syntax.trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build()?,
    );
    engine.set_undefined_behavior(UndefinedBehavior::Strict);
    engine.set_auto_escape_callback(|_| AutoEscape::None);
    engine.add_global("mark", MARK);
    engine.add_filter("filled", filled);
    engine.add_filter("bits", |number: u32| number.max(1).ilog2() + 1);
    for (name, text) in SHARED {
        engine.add_template(name, text)?;
    }
    engine.render_str(template, values)
}

/// Puts as many of these short lines on each line as fit.
fn filled(lines: &str) -> String {
    let mut out = Text::default();
    out.start("    ", "    ");
    lines.lines().for_each(|line| out.word(line.trim()));
    out.finish().trim_end().to_owned() + "\n"
}
