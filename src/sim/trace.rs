//! A run as CSV: a row for each node in each cycle.

use std::io::{self, Write};

use super::frame::Frame;
use crate::spec::Spec;
use crate::text::timeline::Status;

pub(crate) struct Trace {
    /// Each name as a field, between its commas.
    fields: Vec<String>,
    rows: String,
}

impl Trace {
    /// Writes the header.
    pub fn start(out: &mut impl Write, spec: &Spec) -> io::Result<Self> {
        let columns = if spec.is_arbiter() { "req,gnt" } else { "input,activity,command" };
        writeln!(out, "cycle,node,{columns}")?;
        let fields = spec.graph.names().iter().map(|name| format!(",{},", field(name))).collect();
        Ok(Self { fields, rows: String::new() })
    }

    pub fn write(&mut self, out: &mut impl Write, frame: &Frame) -> io::Result<()> {
        let cycle = frame.cycle.to_string();
        let digit = |bit: bool| if bit { "1" } else { "0" };
        self.rows.clear();
        if frame.is_arbiter() {
            let bits = frame.port("req").iter().zip(frame.port("gnt"));
            for (name, (&req, &gnt)) in self.fields.iter().zip(bits) {
                self.rows.extend([&cycle, name, digit(req), ",", digit(gnt), "\n"]);
            }
            return out.write_all(self.rows.as_bytes());
        }

        // Without a transfer the paper's input is ⊥, whatever is on offer.
        let choice = frame.offer().filter(|_| frame.is_ready());
        let commands = [("cmd_revoke", "revoke"), ("cmd_stay", "stay"), ("cmd_switch", "switch")]
            .map(|(port, word)| (frame.port(port), word));
        for (node, (name, status)) in self.fields.iter().zip(frame.statuses()).enumerate() {
            let input = choice.map_or("-", |bits| digit(bits[node]));
            let activity = match status {
                Status::Idle => ",t,",
                Status::Waiting => ",h,",
                Status::AtWork => ",e,",
            };
            let given = commands.iter().find(|(bits, _)| bits.get(node) == Some(&true));
            let command = given.map_or("pass", |(_, word)| word);
            self.rows.extend([&cycle, name, input, activity, command, "\n"]);
        }
        out.write_all(self.rows.as_bytes())
    }
}

/// `name` as a CSV field that no spreadsheet takes for a formula.
///
/// Such a name gets an apostrophe in front, and so does one that has its own: dropping one always
/// gives the name back. Quotes go around more than CSV needs, since spreadsheets also split at
/// semicolons, tabs or spaces.
fn field(name: &str) -> String {
    let visible = name.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    let formula = visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let negative = name.parse::<i32>().is_ok_and(|number| number.to_string() == name);
    let guard = if formula && !negative || name.starts_with(['\'', '\t', '\r']) { "'" } else { "" };
    if !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) {
        format!("{guard}{name}")
    } else {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_text() {
        for (name, expected) in [
            ("cpu_0", "cpu_0"),
            ("кэш", "кэш"),
            ("-7", "-7"),
            ("-x", "'-x"),
            ("+7", "\"'+7\""),
            ("=1+1", "\"'=1+1\""),
            (" @a", "\"' @a\""),
            ("'=1+1", "\"''=1+1\""),
            ("a;b", "\"a;b\""),
            ("a\"\nb", "\"a\"\"\nb\""),
        ] {
            assert_eq!(field(name), expected);
        }
    }
}
