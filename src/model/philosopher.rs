//! One diner: the philosophers Q, P, M and S, the controller C, and their compositions R and T.

use super::system::{System, deterministic, feedback, product, system, wire};
use Act::{Eating, Hungry, Thinking};
use Cmd::{Pass, Revoke, Stay, Switch};

/// A philosopher's activity. It displays as the paper's letter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Act {
    /// t
    Thinking,
    /// h
    Hungry,
    /// e
    Eating,
}

/// A controller's command. It displays as `pass`, `stay`, `switch` or `revoke`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cmd {
    /// The philosopher follows its own choice.
    Pass,
    /// !0: it stays, whatever its choice.
    Stay,
    /// !1: it switches, whatever its choice.
    Switch,
    /// An eater goes back to hungry: the command of the preemptive controller in the footnote.
    Revoke,
}

impl std::fmt::Display for Act {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(["t", "h", "e"][*self as usize])
    }
}

impl std::fmt::Display for Cmd {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(["pass", "stay", "switch", "revoke"][*self as usize])
    }
}

pub(crate) fn f_P(a: Act, b: bool) -> Act {
    match (a, b) {
        (_, false) => a,
        (Thinking, true) => Hungry,
        (Hungry, true) => Eating,
        (Eating, true) => Thinking,
    }
}

fn f_M(a: Act, b: bool, c: Cmd) -> Act {
    match c {
        Pass => f_P(a, b),
        Stay => f_P(a, false),
        Switch => f_P(a, true),
        Revoke if a == Eating => Hungry,
        Revoke => a,
    }
}

pub(crate) fn f_S(a: Act, b: Option<bool>, c: Cmd) -> Act {
    b.map_or(a, |b| f_M(a, b, c))
}

pub(super) fn g_C(a: Act) -> Cmd {
    if a == Hungry { Switch } else { Pass }
}

/// The autonomous philosopher, who may stay or switch at any time.
pub fn Q() -> impl System<X = Act, U = (), Y = Act> {
    let next = |a: &Act, _: &()| match a {
        Thinking => vec![Thinking, Hungry],
        Hungry => vec![Hungry, Eating],
        Eating => vec![Eating, Thinking],
    };
    system(vec![Thinking], next, Act::clone)
}

/// The philosopher with a choice input: `true` to switch, `false` to stay.
pub fn P() -> impl System<X = Act, U = bool, Y = Act> {
    deterministic(Thinking, |&a, &b| f_P(a, b), Act::clone)
}

/// [`P`] with a control input, which may override the choice.
pub fn M() -> impl System<X = Act, U = (bool, Cmd), Y = Act> {
    deterministic(Thinking, |&a, &(b, c)| f_M(a, b, c), Act::clone)
}

/// [`M`] with a choice that may be absent: `None` is the paper's ⊥.
pub fn S() -> impl System<X = Act, U = (Option<bool>, Cmd), Y = Act> {
    deterministic(Thinking, |&a, &(b, c)| f_S(a, b, c), Act::clone)
}

/// The controller of one diner: it tells a hungry philosopher to eat.
pub fn C() -> impl System<X = Cmd, U = Act, Y = Cmd> {
    deterministic(Pass, |_, &a| g_C(a), Cmd::clone)
}

/// C × M, which has a race: each command arrives a cycle late.
///
/// ```
/// use forkless::model::{Act, R, System};
/// let (_, a) = R().runs([true, false, false, false])[0][4];
/// assert_eq!(a, Act::Thinking); // It never chose to stop eating.
/// ```
pub fn R() -> impl System<X = (Cmd, Act), U = bool, Y = (Cmd, Act)> {
    feedback(C(), M())
}

/// C × S, which solves the problem for one diner if a ⊥ follows each choice.
///
/// ```
/// use forkless::model::{Act, System, T};
/// let inputs = [true, false, false, false].into_iter().flat_map(|b| [None, Some(b)]);
/// assert_eq!(T().runs(inputs)[0][8].1, Act::Eating);
/// ```
pub fn T() -> impl System<X = (Cmd, Act), U = Option<bool>, Y = (Cmd, Act)> {
    feedback(C(), S())
}

/// A choice, or ⊥, for each philosopher.
pub(super) type Choices = Vec<Option<bool>>;

/// `N` instances of S, which take a choice map and a command map.
pub(super) fn diners(N: usize) -> impl System<X = Vec<Act>, U = (Choices, Vec<Cmd>), Y = Vec<Act>> {
    wire(product((0..N).map(|_| S())), |_, (b, c): (Choices, Vec<Cmd>)| {
        // A map of the wrong length is outside the input space, and so allows no move.
        if b.len() == c.len() { b.into_iter().zip(c).collect() } else { Vec::new() }
    })
}
