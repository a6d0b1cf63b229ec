//! Prints the board demo: its top module, then a module for each of its blocks.

use super::schematic::{Connections, Kind, Net, Stage, Terminal};
use super::{Demo, Pad, PadRole};
use crate::Reset;
use crate::circuit::lower::lower_block;
use crate::circuit::module::Module;
use crate::verilog::print::cell::{self, PortLine, port_list};
use crate::verilog::print::framed;
use crate::verilog::print::text::Text;
use crate::verilog::target::inner_module;
use crate::verilog::{MARK, Target};

/// The name of the demo's top module.
pub(crate) fn top_name(target: &Target) -> String {
    format!("{}_demo", target.name)
}

/// The text of the demo around the design of `target`, which is a file of its own.
pub(crate) fn text(target: &Target, demo: &Demo) -> String {
    let (top, schematic) = (top_name(target), demo.schematic());
    let parts: Vec<Unit> = schematic.stages.iter().map(|stage| Unit::of(stage, target)).collect();
    let mut out = Text::default();
    out.comment(&format!(
        "{MARK}: a demo of the module {}, for a clock of {} MHz.",
        target.name,
        f64::from(demo.clock_hz) / 1e6
    ));
    framed(&mut out, target, |out| {
        out.comment("Some outputs of the design, and any spare buttons, have no reader.");
        out.line("/* verilator lint_off UNUSEDSIGNAL */");
        out.line(format_args!("module {top} ("));
        port_list(out, &demo.pads.iter().map(port).collect::<Vec<_>>());
        for Net { name, width, keep } in &schematic.nets {
            let range = width.map(|width| format!("[{}:0] ", width - 1)).unwrap_or_default();
            out.line(format_args!(
                "  {}wire {range}{name};",
                if *keep { "(* keep *) " } else { "" }
            ));
        }
        for (pad, level) in &schematic.tied {
            out.line(format_args!("  assign {pad} = {};", wire(&Terminal::Level(*level))));
        }
        parts.iter().for_each(|part| part.instances(out));
        out.line("endmodule\n/* verilator lint_on UNUSEDSIGNAL */");
        for part in &parts {
            if let Some(module) = &part.module {
                out.line("");
                out.comment(&part.stage.about);
                cell::print(out, &part.name, module, part.reset);
            }
        }
    });
    out.finish()
}

fn port(pad: &Pad) -> PortLine<'_> {
    let is_input = matches!(pad.role, PadRole::Clock | PadRole::Button { .. });
    PortLine { is_input, ..PortLine::wire(&pad.name, "") }
}

fn wire(wire: &Terminal) -> String {
    match wire {
        Terminal::Level(level) => format!("1'b{}", u8::from(*level)),
        Terminal::Net(net) => (*net).into(),
        Terminal::Bit(net, bit) => format!("{net}[{bit}]"),
        Terminal::Pad(pad) => pad.clone(),
    }
}

/// A stage with its Verilog module.
struct Unit<'a> {
    stage: &'a Stage,
    name: String,
    /// `None` if the module is defined elsewhere.
    module: Option<Module>,
    reset: Option<Reset>,
}

impl<'a> Unit<'a> {
    fn of(stage: &'a Stage, target: &Target) -> Self {
        let (name, module) = match &stage.kind {
            Kind::Design => (target.name.clone(), None),
            Kind::Primitive(name, _) => ((*name).into(), None),
            Kind::Cell(block) | Kind::Unreset(block) => {
                let ports: Vec<_> = stage.instances[0].iter().map(|(port, _)| *port).collect();
                let module = lower_block(stage.name, &**block, &ports, &[]);
                (inner_module(&top_name(target), stage.name), Some(module))
            }
        };
        let resets = matches!(stage.kind, Kind::Design | Kind::Cell(_));
        Self { stage, name, module, reset: resets.then_some(target.spec.reset) }
    }

    /// The pins that the schematic leaves unsaid.
    fn clock_and_reset(&self) -> Connections {
        let clocked = match &self.module {
            Some(module) => module.has_clock(),
            None => matches!(self.stage.kind, Kind::Design),
        };
        let nets = ["clk"].into_iter().chain(self.reset.map(Reset::port));
        nets.filter(|_| clocked).map(|net| (net, Terminal::Net(net))).collect()
    }

    fn instances(&self, out: &mut Text) {
        let Stage { name, about, kind, instances } = self.stage;
        let implied = self.clock_and_reset();
        out.line("");
        out.paragraph("  // ", "  // ", about);
        for (index, pins) in instances.iter().enumerate() {
            out.start(format_args!("  {}", self.name), "      ");
            if let Kind::Primitive(_, parameters) = kind {
                out.put(" #(");
                out.list(parameters.iter().map(|(name, value)| format!(".{name}(\"{value}\")")));
                out.put(")");
            }
            let suffix = if instances.len() > 1 { format!("_{index}") } else { String::new() };
            out.line(format_args!(" u_{name}{suffix} ("));
            out.start("    ", "    ");
            out.list(implied.iter().chain(pins).map(|(port, to)| format!(".{port}({})", wire(to))));
            out.line(");");
        }
    }
}
