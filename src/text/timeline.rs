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
    draw_with_wires(first_cycle, rows, &[])
}

/// Draws `rows` as [`draw`] does, and below them the level of each of `wires`.
pub(crate) fn draw_with_wires(
    first_cycle: u64,
    rows: &[(&str, Vec<Status>)],
    wires: &[(String, Vec<bool>)],
) -> String {
    let cycles = rows.first().map_or(0, |(_, row)| row.len());
    let ruler: String =
        (0..cycles as u64).step_by(10).map(|at| format!("{:<10}", first_cycle + at)).collect();
    let mut lines = vec![("cycle".to_owned(), ruler.trim_end().to_owned())];
    for (name, row) in rows {
        lines.push((printable(name).into(), row.iter().map(|status| status.symbol()).collect()));
    }
    lines.push((String::new(), "(. idle   - waiting   # at work)".into()));
    for (name, row) in wires {
        lines.push((
            printable(name).into(),
            row.iter().map(|&it| if it { '1' } else { '0' }).collect(),
        ));
    }
    let margin = lines.iter().map(|(name, _)| name.width()).max().unwrap_or(0);
    let pad = |name: &str| " ".repeat(margin - name.width());
    lines.iter().map(|(name, row)| format!("{name}{}  {row}\n", pad(name))).collect()
}
