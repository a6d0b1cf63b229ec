//! What a demo promises, checked on a trace as far as the trace shows it.

use forkless::Graph;

use super::bench::Cycle;

const RESET_CYCLES: usize = 2048;

pub struct Promises {
    pub graph: Graph,
    pub mhz: usize,
    pub step_cycles: usize,
    /// The most cycles in a row that a client may be at work.
    pub longest_work: Option<usize>,
}

macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

/// A line of the serial report, without its line end.
pub struct Line {
    pub first_cycle: usize,
    pub letters: Vec<u8>,
}

impl Promises {
    pub fn check(&self, trace: &[Cycle]) -> Result<(), String> {
        for (time, cycle) in trace.iter().enumerate() {
            self.check_cycle(cycle).map_err(|fault| format!("{fault}, in cycle {time}"))?;
        }
        let shown = trace[0].lit.len().max(trace[0].state.len()).min(self.graph.node_count());
        (0..shown).try_for_each(|j| self.check_client(trace, j))?;
        if trace[0].tx.is_some() { self.check_report(trace) } else { Ok(()) }
    }

    fn check_cycle(&self, cycle: &Cycle) -> Result<(), String> {
        for (j, &lit) in cycle.lit.iter().enumerate() {
            require!(lit == at_work(cycle, j), "LED {j} does not show its node");
            require!(!lit || j < self.graph.node_count(), "the spare LED {j} is lit");
        }
        for &(j, k) in self.graph.edges() {
            require!(!(at_work(cycle, j) && at_work(cycle, k)), "neighbours {j} and {k} overlap");
        }
        Ok(())
    }

    fn check_client(&self, trace: &[Cycle], j: usize) -> Result<(), String> {
        let meals = runs(trace, |cycle| at_work(cycle, j));
        let late = meals.iter().filter(|meal| meal.start > trace.len() / 2).count();
        require!(late >= 3, "node {j} is served only {late} times in the second half");
        require!(meals[0].start < RESET_CYCLES + 100 * self.step_cycles, "node {j} starts late");
        let longest = meals.iter().map(|meal| meal.len()).max();
        require!(longest <= self.longest_work.or(longest), "node {j} works past the hold");
        let requests = runs(trace, |cycle| cycle.state.get(j).is_some_and(|&state| state != b't'));
        let paced =
            requests.windows(2).all(|two| (two[1].start - two[0].start) % self.step_cycles == 0);
        require!(paced, "node {j} asks between steps");
        Ok(())
    }

    fn check_report(&self, trace: &[Cycle]) -> Result<(), String> {
        let lines = self.lines(trace)?;
        require!(lines.len() >= 2, "the serial line is all but silent");
        for Line { first_cycle, letters } in lines {
            let text = String::from_utf8_lossy(&letters);
            let legible = letters.iter().all(|letter| b"the".contains(letter));
            require!(
                legible && letters.len() == self.graph.node_count(),
                "a garbled line {text:?}"
            );
            for &(j, k) in self.graph.edges() {
                require!([letters[j], letters[k]] != *b"ee", "{text} is no snapshot: {j} and {k}");
            }
            // A snapshot waits at most for the end of the line before.
            let recent = &trace[first_cycle.saturating_sub(12 * self.bit_cycles())..first_cycle];
            let agrees = |cycle: &Cycle| {
                cycle.lit.iter().zip(&letters).all(|(&lit, &letter)| lit == (letter == b'e'))
                    && (cycle.state.is_empty() || cycle.state == letters)
            };
            require!(recent.iter().any(agrees), "{text} is no snapshot of a recent cycle");
        }
        Ok(())
    }

    fn bit_cycles(&self) -> usize {
        self.mhz * 1_000_000 / 115_200
    }

    /// Receives as a UART does, by sampling the middle of each bit.
    pub fn lines(&self, trace: &[Cycle]) -> Result<Vec<Line>, String> {
        let (bit, high) = (self.bit_cycles(), |time: usize| trace[time].tx == Some(true));
        let (mut lines, mut line, mut time) = (Vec::new(), None, 0);
        while time + 10 * bit < trace.len() {
            if high(time) {
                time += 1;
                continue;
            }
            let sample = |index: usize| high(time + index * bit + bit / 2);
            require!(!sample(0) && sample(9), "a framing error in cycle {time}");
            let open = line.get_or_insert(Line { first_cycle: time, letters: Vec::new() });
            open.letters.push((0..8).map(|index| u8::from(sample(index + 1)) << index).sum());
            time += 9 * bit + bit / 2;
            if open.letters.ends_with(b"\r\n") {
                open.letters.truncate(open.letters.len() - 2);
                lines.extend(line.take());
                require!((time..trace.len()).take(10 * bit).all(high), "no pause after a line");
            }
        }
        Ok(lines)
    }
}

/// By the state if it is known, else by the LED.
fn at_work(cycle: &Cycle, j: usize) -> bool {
    if cycle.state.is_empty() {
        cycle.lit.get(j) == Some(&true)
    } else {
        cycle.state.get(j) == Some(&b'e')
    }
}

/// The unbroken stretches of cycles in which `holds`.
pub fn runs(trace: &[Cycle], holds: impl Fn(&Cycle) -> bool) -> Vec<std::ops::Range<usize>> {
    let mut runs: Vec<std::ops::Range<usize>> = Vec::new();
    for time in (0..trace.len()).filter(|&time| holds(&trace[time])) {
        match runs.last_mut() {
            Some(run) if run.end == time => run.end += 1,
            _ => runs.push(time..time + 1),
        }
    }
    runs
}
