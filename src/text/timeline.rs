//! A run as text: a row for each node, a character for each cycle.

use unicode_width::UnicodeWidthStr;

use crate::text::names::printable;

/// What a client is doing in one cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Idle,
    Waiting,
    AtWork,
}

impl Status {
    pub fn of(waits: bool, works: bool) -> Self {
        match (waits, works) {
            (true, _) => Self::Waiting,
            (_, true) => Self::AtWork,
            _ => Self::Idle,
        }
    }

    pub fn symbol(self) -> char {
        match self {
            Self::Idle => '.',
            Self::Waiting => '-',
            Self::AtWork => '#',
        }
    }
}

/// Draws `rows` of a name and a status for each cycle, the first of which is `first_cycle`.
pub(crate) fn draw(first_cycle: u64, rows: &[(&str, Vec<Status>)]) -> String {
    let names: Vec<_> = rows.iter().map(|(name, _)| printable(name)).collect();
    let margin = names.iter().map(|name| name.width()).fold("cycle".len(), usize::max);
    let cycles = rows.first().map_or(0, |(_, row)| row.len());
    let ruler: String =
        (0..cycles as u64).step_by(10).map(|at| format!("{:<10}", first_cycle + at)).collect();
    let mut text = format!("{:margin$}  {}\n", "cycle", ruler.trim_end());
    for (name, (_, row)) in names.iter().zip(rows) {
        text += &format!("{name}{}  ", " ".repeat(margin - name.width()));
        text.extend(row.iter().map(|status| status.symbol()));
        text.push('\n');
    }
    text + &format!("{:margin$}  (. idle   - waiting   # at work)\n", "")
}
