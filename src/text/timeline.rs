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

/// Draws a row for each of the `shown` clients, from everyone's status in each of `cycles`, and below
/// them the level of each of `wires`.
pub(crate) fn draw(
    first_cycle: usize,
    cycles: &[&[Status]],
    (names, shown): (&[String], impl IntoIterator<Item = usize>),
    wires: &[(String, Vec<bool>)],
) -> String {
    let ruler = (0..cycles.len()).step_by(10).map(|at| format!("{:<10}", first_cycle + at));
    let mut lines = vec![("cycle".to_owned(), ruler.collect::<String>().trim_end().to_owned())];
    for j in shown {
        lines.push((printable(&names[j]).into(), cycles.iter().map(|it| it[j].symbol()).collect()));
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
