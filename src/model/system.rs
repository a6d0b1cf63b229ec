//! Tabuada's systems, and the ways to compose them.

use std::marker::PhantomData;
use std::sync::Arc;

/// A system ⟨X, X⁰, U, →, Y, h⟩, non-deterministic in general.
pub trait System {
    /// The state space X.
    type X: Clone;
    /// The input space U.
    type U: Clone;
    /// The output space Y.
    type Y: Clone;

    /// The initial states X⁰.
    fn initial(&self) -> Vec<Self::X>;

    /// The transition relation: every x′ with x → x′ under the input `u`.
    fn next(&self, x: &Self::X, u: &Self::U) -> Vec<Self::X>;

    /// The output function.
    fn h(&self, x: &Self::X) -> Self::Y;

    /// Every sequence of states that the inputs allow, each one longer than the inputs.
    /// A deterministic system has at most one.
    ///
    /// ```
    /// use forkless::model::{Act::*, Q, System};
    /// assert_eq!(Q().runs([()]), [[Thinking, Thinking], [Thinking, Hungry]]);
    /// ```
    fn runs(&self, inputs: impl IntoIterator<Item = Self::U>) -> Vec<Vec<Self::X>> {
        let start = self.initial().into_iter().map(|x| vec![x]).collect();
        inputs.into_iter().fold(start, |runs: Vec<Vec<Self::X>>, u| {
            let longer = |run: Vec<Self::X>| {
                let next = self.next(&run[run.len() - 1], &u);
                extensions(run, next)
            };
            runs.into_iter().flat_map(longer).collect()
        })
    }
}

/// `prefix` followed by each of `ends`. It is copied only if there are several.
fn extensions<X: Clone>(prefix: Vec<X>, ends: Vec<X>) -> impl Iterator<Item = Vec<X>> {
    std::iter::repeat_n(prefix, ends.len()).zip(ends).map(|(mut longer, end)| {
        longer.push(end);
        longer
    })
}

/// The system with these initial states, this transition relation and this output function.
pub(super) fn system<X: Clone, U: Clone, Y: Clone>(
    initial: Vec<X>,
    next: impl Fn(&X, &U) -> Vec<X>,
    h: impl Fn(&X) -> Y,
) -> impl System<X = X, U = U, Y = Y> {
    Fields { initial, next, h, spaces: PhantomData }
}

struct Fields<X, U, Y, Next, Output> {
    initial: Vec<X>,
    next: Next,
    h: Output,
    spaces: PhantomData<fn(U) -> Y>,
}

impl<X: Clone, U: Clone, Y: Clone, Next, Output> System for Fields<X, U, Y, Next, Output>
where
    Next: Fn(&X, &U) -> Vec<X>,
    Output: Fn(&X) -> Y,
{
    type X = X;
    type U = U;
    type Y = Y;

    fn initial(&self) -> Vec<X> {
        self.initial.clone()
    }

    fn next(&self, x: &X, u: &U) -> Vec<X> {
        (self.next)(x, u)
    }

    fn h(&self, x: &X) -> Y {
        (self.h)(x)
    }
}

/// The system with the one initial state `x0`, the transition function `f` and the output `h`.
///
/// ```
/// use forkless::model::{System, deterministic};
/// let sum = deterministic(0, |x, u| x + u, |x| x % 2);
/// assert_eq!(sum.runs([1, 2]), [[0, 1, 3]]);
/// ```
pub fn deterministic<X: Clone, U: Clone, Y: Clone>(
    x0: X,
    f: impl Fn(&X, &U) -> X,
    h: impl Fn(&X) -> Y,
) -> impl System<X = X, U = U, Y = Y> {
    system(vec![x0], move |x, u| vec![f(x, u)], h)
}

/// The composition of `c` and `a` under an interconnect: both move at once, and only if the
/// interconnect relates their states and inputs.
///
/// The paper leaves out a pair of states that no inputs relate. Here such a pair has no move.
///
/// ```
/// use forkless::model::{P, System, compose};
/// let twins = compose(P(), P(), |_, _, b_c, b_a| b_c == b_a);
/// assert_eq!(twins.runs([(true, true)]).len(), 1);
/// assert_eq!(twins.runs([(true, false)]).len(), 0);
/// ```
#[allow(clippy::type_complexity)]
pub fn compose<C: System, A: System>(
    c: C,
    a: A,
    interconnect: impl Fn(&C::X, &A::X, &C::U, &A::U) -> bool,
) -> impl System<X = (C::X, A::X), U = (C::U, A::U), Y = (C::Y, A::Y)> {
    let (c, a) = (Arc::new(c), Arc::new(a));
    let (h_c, h_a) = (c.clone(), a.clone());
    system(
        pairs(c.initial(), a.initial()),
        move |(x_c, x_a), (u_c, u_a)| match interconnect(x_c, x_a, u_c, u_a) {
            true => pairs(c.next(x_c, u_c), a.next(x_a, u_a)),
            false => Vec::new(),
        },
        move |(x_c, x_a)| (h_c.h(x_c), h_a.h(x_a)),
    )
}

fn pairs<A: Clone, B: Clone>(left: Vec<A>, right: Vec<B>) -> Vec<(A, B)> {
    left.iter().flat_map(|a| right.iter().map(|b| (a.clone(), b.clone()))).collect()
}

/// Any number of systems side by side, all moving at once.
#[allow(clippy::type_complexity)]
pub(super) fn product<S: System>(
    parts: impl IntoIterator<Item = S>,
) -> impl System<X = Vec<S::X>, U = Vec<S::U>, Y = Vec<S::Y>> {
    let parts: Arc<[S]> = parts.into_iter().collect();
    let outputs = parts.clone();
    system(
        tuples(parts.iter().map(S::initial)),
        move |x, u: &Vec<S::U>| match u.len() == parts.len() {
            true => tuples(parts.iter().zip(x).zip(u).map(|((part, x), u)| part.next(x, u))),
            false => Vec::new(),
        },
        move |x| outputs.iter().zip(x).map(|(part, x)| part.h(x)).collect(),
    )
}

fn tuples<X: Clone>(sets: impl Iterator<Item = Vec<X>>) -> Vec<Vec<X>> {
    sets.fold(vec![Vec::new()], |tuples, set| {
        tuples.into_iter().flat_map(|tuple| extensions(tuple, set.clone())).collect()
    })
}

/// A modular interconnect, as a wiring diagram: `wires` gives the system its input from its own
/// output and from the input that stays free.
pub(super) fn wire<S: System, U: Clone>(
    inner: S,
    wires: impl Fn(S::Y, U) -> S::U,
) -> impl System<X = S::X, U = U, Y = S::Y> {
    let inner = Arc::new(inner);
    let output = inner.clone();
    system(
        inner.initial(),
        move |x, u: &U| inner.next(x, &wires(inner.h(x), u.clone())),
        move |x| output.h(x),
    )
}

/// Feedback composition: the controller reads the plant's output, and its own output is the
/// plant's control input. The plant's other input, the choice, stays free.
///
/// The [module's example](crate::model) composes a controller with S.
#[allow(clippy::type_complexity)]
pub fn feedback<B: Clone, Controller: System, Plant>(
    controller: Controller,
    plant: Plant,
) -> impl System<X = (Controller::X, Plant::X), U = B, Y = (Controller::Y, Plant::Y)>
where
    Plant: System<U = (B, Controller::Y), Y = Controller::U>,
{
    wire(compose(controller, plant, |_, _, _, _| true), |(c, a), b| (a, (b, c)))
}

/// Synchronous composition: a system moves on the inputs in its alphabet, and stands still on
/// the others. It is [`compose`] on the two systems lifted by the input ⊥.
///
/// ```
/// use forkless::model::{System, deterministic, synchronous};
/// let count = || deterministic(0, |x, _: &char| x + 1, |x| *x);
/// let both = synchronous(count(), |u| "ab".contains(*u), count(), |u| "bc".contains(*u));
/// assert_eq!(both.runs("abc".chars()), [[(0, 0), (1, 0), (2, 1), (2, 2)]]);
/// assert!(both.runs(['z']).is_empty());
/// ```
#[allow(clippy::type_complexity)]
pub fn synchronous<C: System, A: System<U = C::U>>(
    c: C,
    alphabet_c: impl Fn(&C::U) -> bool,
    a: A,
    alphabet_a: impl Fn(&C::U) -> bool,
) -> impl System<X = (C::X, A::X), U = C::U, Y = (C::Y, A::Y)> {
    let one_moves = compose(lift(c), lift(a), |_, _, u_c, u_a| u_c.is_some() || u_a.is_some());
    wire(one_moves, move |_, u: C::U| {
        (Some(u.clone()).filter(&alphabet_c), Some(u).filter(&alphabet_a))
    })
}

/// The system with the further input ⊥, on which it stands still.
fn lift<S: System>(inner: S) -> impl System<X = S::X, U = Option<S::U>, Y = S::Y> {
    let inner = Arc::new(inner);
    let output = inner.clone();
    system(
        inner.initial(),
        move |x, u: &Option<S::U>| u.as_ref().map_or_else(|| vec![x.clone()], |u| inner.next(x, u)),
        move |x| output.h(x),
    )
}

/// The clock K(τ). Its state is the time, its input an interval above 0, and its output is true
/// at each multiple of τ. Time is counted in whole units, so that a tick is exact.
pub fn K(tau: u64) -> impl System<X = u64, U = u64, Y = bool> {
    let later = |x: &u64, u: &u64| x.checked_add(*u).filter(|_| *u > 0).into_iter().collect();
    system(vec![0], later, move |x| x.is_multiple_of(tau))
}

/// K(τ) × Sᴷ: a system that moves only at the clock's ticks. The input is the interval to the
/// next instant, and the system's own input.
///
/// ```
/// use forkless::model::{Act::*, P, System, synchronised};
/// let runs = synchronised(2, P()).runs([(1, true); 3]);
/// assert_eq!(runs, [[(0, Thinking), (1, Hungry), (2, Hungry), (3, Eating)]]);
/// ```
#[allow(clippy::type_complexity)]
pub fn synchronised<S: System>(
    tau: u64,
    inner: S,
) -> impl System<X = (u64, S::X), U = (u64, S::U), Y = (bool, S::Y)> {
    let extended = wire(lift(inner), |_, (u, tick): (S::U, bool)| tick.then_some(u));
    wire(compose(K(tau), extended, |_, _, _, _| true), |(tick, _), (dt, u)| (dt, (u, tick)))
}
