//! Prints the module of one kind of cell.

use super::text::Text;
use crate::Reset;
use crate::circuit::module::{BIT, Expr, Module, Operator, ResetValue, Role, Width};

/// A line of a module's port list.
pub(super) struct PortLine<'a> {
    pub is_input: bool,
    /// Such as `[4:0]`; empty for one wire.
    pub range: String,
    pub name: &'a str,
    pub comment: &'a str,
}

/// Prints the ports in columns, and the `);` after them.
pub(super) fn port_list(out: &mut Text, ports: &[PortLine]) {
    let ranges = ports.iter().map(|port| port.range.len()).max().filter(|&width| width > 0);
    let ranges = ranges.map_or(0, |width| width + 1);
    let names = ports.iter().map(|port| port.name.len() + 1).max().unwrap_or(0);
    for (index, PortLine { is_input, range, name, comment }) in ports.iter().enumerate() {
        let direction = if *is_input { "input " } else { "output" };
        let name = format!("{name}{}", if index + 1 < ports.len() { "," } else { "" });
        let slashes = if comment.is_empty() { "" } else { "// " };
        let line = format!("  {direction} wire {range:ranges$}{name:names$}  {slashes}{comment}");
        out.line(line.trim_end());
    }
    out.line(");");
}

/// With no `reset`, the registers power up as 0.
pub(crate) fn print(out: &mut Text, name: &str, module: &Module, reset: Option<Reset>) {
    let mut parameters = Vec::new();
    if module.has_degree() {
        parameters.push("  parameter DEGREE = 1".to_owned());
    }
    if let Some(priority) = module.priority() {
        let range = if priority.width == BIT { "[0:0]".into() } else { range(priority.width) };
        parameters.push(format!("  parameter {range} D0 = 0  // the priority after reset"));
    }
    if parameters.is_empty() {
        out.line(format_args!("module {name} ("));
    } else {
        out.line(format_args!("module {name} #(\n{}\n) (", parameters.join(",\n")));
    }
    let clocked = module.has_clock();
    let domain = ["clk"].into_iter().chain(reset.map(Reset::port)).filter(|_| clocked);
    let ports = module.ports().map(|port| (&*port.name, port.role == Role::Input, port.width));
    let ports = domain.map(|name| (name, true, BIT)).chain(ports);
    let line =
        |(name, is_input, width)| PortLine { is_input, range: range(width), name, comment: "" };
    port_list(out, &ports.map(line).collect::<Vec<_>>());

    declarations(out, module, reset.is_none());
    for (index, assignment) in module.assignments.iter().enumerate() {
        if index == 0 || assignment.comment.is_some() {
            out.line("");
        }
        if let Some(comment) = &assignment.comment {
            out.paragraph("  // ", "  // ", comment);
        }
        let width = module.signal(&assignment.target).width;
        let value = Printer { module }.expression(&assignment.value, width);
        let statement = format!("assign {} = {value};", assignment.target);
        out.paragraph("  ", "      ", &statement);
    }
    if clocked {
        registers(out, module, reset);
    }
    out.line("endmodule");
}

fn range(width: Width) -> String {
    match width {
        BIT => String::new(),
        Width::Bits(bits) => format!("[{}:0]", bits - 1),
        Width::Degree => "[DEGREE-1:0]".into(),
    }
}

fn number(value: u128, width: Width) -> String {
    match width {
        BIT => format!("1'b{value}"),
        Width::Bits(bits) => format!("{bits}'d{value}"),
        Width::Degree => value.to_string(),
    }
}

/// A line for each kind and width of signal.
fn declarations(out: &mut Text, module: &Module, powers_up: bool) {
    let mut lines: indexmap::IndexMap<String, Vec<String>> = indexmap::IndexMap::new();
    for signal in &module.signals {
        let (kind, name) = match signal.role {
            Role::Input | Role::Output => continue,
            Role::Constant(value) => {
                ("localparam", format!("{} = {}", signal.name, number(value, signal.width)))
            }
            Role::Register(_) if powers_up => {
                ("reg", format!("{} = {}", signal.name, number(0, signal.width)))
            }
            Role::Register(_) => ("reg", signal.name.clone()),
            Role::Wire => ("wire", signal.name.clone()),
        };
        let declaration = format!("  {kind:4} {}", range(signal.width));
        lines.entry(declaration).or_default().push(name);
    }
    lines.sort_keys();
    for (declaration, names) in lines {
        out.start(declaration, "      ");
        out.list(names);
        out.line(";");
    }
}

/// The event control of an `always` block, and the condition that means reset.
fn clocking(reset: Reset) -> (String, String) {
    let (edge, not) = if reset.is_low() { ("negedge", "!") } else { ("posedge", "") };
    let also = if reset.is_async() { format!(" or {edge} {}", reset.port()) } else { "".into() };
    (format!("@(posedge clk{also})"), format!("{not}{}", reset.port()))
}

fn registers(out: &mut Text, module: &Module, reset: Option<Reset>) {
    let updates = |out: &mut Text, indent: &str| {
        for (register, _) in module.registers() {
            out.line(format_args!("{indent}{} <= {};", register.name, register.register_input()));
        }
    };
    let Some(reset) = reset else {
        out.line("\n  always @(posedge clk) begin");
        updates(out, "    ");
        return out.line("  end");
    };
    let (event, in_reset) = clocking(reset);
    out.line(format_args!("\n  always {event} begin\n    if ({in_reset}) begin"));
    for (register, value) in module.registers() {
        let value = match value {
            ResetValue::Number(value) => number(value, register.width),
            ResetValue::Priority => "D0".into(),
        };
        out.line(format_args!("      {} <= {value};", register.name));
    }
    out.line("    end else begin");
    updates(out, "      ");
    out.line("    end\n  end");
}

struct Printer<'a> {
    module: &'a Module,
}

impl Printer<'_> {
    fn expression(&self, expr: &Expr, width: Width) -> String {
        let reduced = |a| self.operand(a, self.module.width(a).unwrap_or(BIT));
        match expr {
            Expr::Signal(name) => name.clone(),
            Expr::Number(value) => number(*value, width),
            Expr::Not(a) => format!("~{}", self.operand(a, width)),
            Expr::All(a) => format!("&{}", reduced(a)),
            Expr::Any(a) => format!("|{}", reduced(a)),
            Expr::Bit(name, index) => format!("{name}[{index}]"),
            Expr::ShiftRight(a, bits) => format!("{} >> {bits}", self.operand(a, width)),
            Expr::ShiftLeft(a, b) => format!("{} << {}", self.operand(a, width), reduced(b)),
            // Synthesis makes one balanced tree of this, where `a & (&all)` puts a gate on top.
            Expr::Binary(Operator::And, a, b) if let Expr::All(all) = &**b => {
                let all = self.expression(all, self.module.width(all).unwrap_or(BIT));
                format!("&{{{}, {all}}}", self.expression(a, BIT))
            }
            Expr::Binary(operator, a, b) => {
                let width = self.module.width(a).or(self.module.width(b)).unwrap_or(width);
                let symbol = match operator {
                    Operator::And => "&",
                    Operator::Or => "|",
                    Operator::Xor => "^",
                    Operator::Add => "+",
                    Operator::Equal => "==",
                    Operator::Greater => return self.greater(a, b, width),
                };
                let chained = matches!(**a, Expr::Binary(inner, ..) if inner == *operator);
                let a = if chained { self.expression(a, width) } else { self.operand(a, width) };
                format!("{a} {symbol} {}", self.operand(b, width))
            }
            Expr::Choose(test, high, low) => {
                let (high, low) = (self.operand(high, width), self.operand(low, width));
                format!("{} ? {high} : {low}", self.operand(test, BIT))
            }
        }
    }

    /// As the carry out of `a + ~b`. Yosys shares that with the sum, and gives `>` a chain of its own.
    fn greater(&self, a: &Expr, b: &Expr, width: Width) -> String {
        let bits = match width {
            Width::Bits(bits) => bits.to_string(),
            Width::Degree => "DEGREE".into(),
        };
        let (a, b) = (self.operand(a, width), self.operand(b, width));
        format!("|(({{1'b0, {a}}} + {{1'b0, ~{b}}}) >> {bits})")
    }

    /// In parentheses unless it is plainly one thing: no reader should need the precedence table.
    fn operand(&self, expr: &Expr, width: Width) -> String {
        let text = self.expression(expr, width);
        let plain =
            matches!(expr, Expr::Signal(_) | Expr::Number(_) | Expr::Bit(..) | Expr::Not(_));
        if plain { text } else { format!("({text})") }
    }
}
