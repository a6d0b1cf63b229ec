//! Every reachable state of a design, and every step between them.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::key::{Key, Pack, Unpack};
use super::set::Set;
use super::subject::{Check, Doings, Input, Inputs, Subject};
use super::{DEFAULT_MAX_STATES, too_big};
use crate::host::progress::Progress;
use crate::protocol::promise::Promise;
use crate::{Error, Result};

/// Steps are stored too, at four bytes each, so the limit on states also limits them.
const BYTES_PER_STATE: u64 = 200;
/// About how many steps are taken in parallel before the new states are numbered.
const BATCH: u64 = 1 << 18;
/// The fewest states that are worth handing to another thread.
const SHARE: usize = 16;

/// The states are numbered breadth first, so a lower number is never further from state 0, the
/// initial one. The numbers do not depend on the threads.
pub(crate) struct Space<S: Subject> {
    pub facts: Vec<S::Facts>,
    pub inputs: Vec<Inputs>,
    /// For each state, where each of its inputs leads.
    pub targets: Vec<Box<[u32]>>,
    /// The first place where each broken promise of states and steps fails.
    pub breaches: Breaches,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Transition {
    pub input: Input,
    pub doings: Doings,
    pub to: usize,
}

pub(crate) type Breaches = BTreeMap<&'static str, Breach>;

/// `nodes` break a promise in the state `at`, or in its step under `input`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Breach {
    pub at: usize,
    pub input: Option<Input>,
    pub nodes: Set,
}

impl<S: Subject> Space<S> {
    pub fn new(subject: &S, max_states: u32, progress: &dyn Progress) -> Result<Self> {
        let mut search = Frontier::new(subject, max_states)?;
        let mut targets = Vec::new();
        while targets.len() < search.keys.len() {
            search.expand_batch(&mut targets)?;
            progress.advance(search.keys.len() as u64, None);
        }
        if search.steps > 16 * BATCH {
            progress.stage(&format!("checking {} states", search.keys.len()));
        }

        let inspect = |state: &mut S::State, at| {
            subject.registers(state, &mut Unpack(search.keys[at]));
            let mut breaches = Breaches::new();
            (subject.inspect(state, recorder(&mut breaches, at, None)), breaches)
        };
        let mut space =
            Self { facts: Vec::new(), inputs: Vec::new(), targets, breaches: Breaches::new() };
        space.facts.reserve_exact(space.targets.len());
        for from in (0..space.targets.len()).step_by(BATCH as usize) {
            let batch = (from..space.targets.len()).into_par_iter().take(BATCH as usize);
            let found = batch.with_min_len(SHARE).map_init(|| subject.initial(), inspect);
            for (facts, breaches) in found.collect::<Vec<_>>() {
                space.facts.push(facts);
                space.breaches = earliest(std::mem::take(&mut space.breaches), breaches);
            }
        }
        space.inputs = search.inputs;
        space.breaches = earliest(space.check_steps(subject), space.breaches);
        Ok(space)
    }

    fn check_steps(&self, subject: &S) -> Breaches {
        let check = |mut breaches: Breaches, at: usize| {
            for Transition { input, to, .. } in self.steps(at) {
                let check = recorder(&mut breaches, at, Some(input));
                subject.check_step(&self.facts[at], input, &self.facts[to], check);
            }
            breaches
        };
        let states = (0..self.facts.len()).into_par_iter().with_min_len(SHARE);
        states.fold(Breaches::new, check).reduce(Breaches::new, earliest)
    }

    pub fn steps(&self, from: usize) -> impl Iterator<Item = Transition> {
        let facts = &self.facts[from];
        let step = move |(input, &to): (Input, &u32)| Transition {
            input,
            doings: S::doings(facts, input),
            to: to as usize,
        };
        self.inputs[from].iter().zip(&self.targets[from]).map(step)
    }
}

fn recorder(breaches: &mut Breaches, at: usize, input: Option<Input>) -> impl Check {
    #[cold]
    fn record(breaches: &mut Breaches, promise: &'static Promise, breach: Breach) {
        breaches.entry(promise.name).or_insert(breach);
    }
    move |promise, nodes| {
        if nodes != 0 {
            record(breaches, promise, Breach { at, input, nodes });
        }
    }
}

fn earliest(mut breaches: Breaches, more: Breaches) -> Breaches {
    for (promise, breach) in more {
        breaches.entry(promise).and_modify(|first| *first = breach.min(*first)).or_insert(breach);
    }
    breaches
}

/// The breadth-first search.
struct Frontier<'a, S: Subject> {
    subject: &'a S,
    max_states: u32,
    keys: IndexSet<Key, FxBuildHasher>,
    inputs: Vec<Inputs>,
    /// The steps out of all the states found so far. Counting them before they are taken stops a
    /// hopeless search early.
    steps: u64,
}

/// The steps out of one state. The entries of `targets` that `unseen` lists are still to be filled.
struct Expansion {
    targets: Box<[u32]>,
    unseen: Vec<(usize, Key)>,
}

impl<'a, S: Subject> Frontier<'a, S> {
    fn new(subject: &'a S, max_states: u32) -> Result<Self> {
        let (keys, inputs) = (IndexSet::default(), Vec::new());
        let mut search = Self { subject, max_states, keys, inputs, steps: 0 };
        let mut state = subject.initial();
        let Pack { key, width } = search.pack(&mut state);
        if width > Key::BITS {
            return Err(too_big(format!(
                "a state has {width} bits, and the most is {}",
                Key::BITS
            )));
        }
        search.number(key, &mut state)?;
        Ok(search)
    }

    fn pack(&self, state: &mut S::State) -> Pack {
        let mut pack = Pack::default();
        self.subject.registers(state, &mut pack);
        pack
    }

    /// Takes every step out of the next few states, and adds their rows to `targets`.
    fn expand_batch(&mut self, targets: &mut Vec<Box<[u32]>>) -> Result<()> {
        let mut steps = 0;
        let fits = |inputs: &&Inputs| {
            steps += inputs.count();
            steps <= BATCH
        };
        let from = targets.len();
        let batch = from..from + self.inputs[from..].iter().take_while(fits).count().max(1);
        let subject = self.subject;
        let expansions: Vec<Expansion> = (batch.into_par_iter().with_min_len(SHARE))
            .map_init(|| subject.initial(), |room, at| self.expand(at, room))
            .collect();

        let mut room = subject.initial();
        for mut expansion in expansions {
            for (index, key) in expansion.unseen {
                expansion.targets[index] = self.number(key, &mut room)?;
            }
            targets.push(expansion.targets);
        }
        Ok(())
    }

    fn expand(&self, at: usize, state: &mut S::State) -> Expansion {
        self.subject.registers(state, &mut Unpack(self.keys[at]));
        let mut keys = Vec::with_capacity(self.inputs[at].count() as usize);
        self.subject.steps(state, self.inputs[at], |next| keys.push(self.pack(next).key));
        // Looked up in a loop of their own, the keys' cache misses overlap.
        let mut unseen = Vec::new();
        let look_up = |(index, key): (usize, &Key)| {
            self.keys.get_index_of(key).unwrap_or_else(|| {
                unseen.push((index, *key));
                0
            }) as u32
        };
        Expansion { targets: keys.iter().enumerate().map(look_up).collect(), unseen }
    }

    /// The number of a state, which is added if it is new.
    fn number(&mut self, key: Key, room: &mut S::State) -> Result<u32> {
        let (number, new) = self.keys.insert_full(key);
        if new {
            self.subject.registers(room, &mut Unpack(key));
            let inputs = self.subject.inputs(room);
            self.inputs.push(inputs);
            self.steps += inputs.count();
            self.check_limits()?;
        }
        Ok(number as u32)
    }

    fn check_limits(&self) -> Result<()> {
        let bytes = BYTES_PER_STATE * u64::from(self.max_states.max(DEFAULT_MAX_STATES));
        let max_steps = bytes / (4 + S::STEP_BYTES);
        let limit = if self.keys.len() > self.max_states as usize {
            format!("more than {} reachable states", self.max_states)
        } else if self.steps > max_steps {
            format!("more than {max_steps} steps between its states")
        } else {
            return Ok(());
        };
        Err(Error::input(format!(
            "the search stopped at its limit, with nothing decided: the design has {limit}. \
             Raise --max-states (now {}) if there is memory for it, or use `forkless prove`, \
             which handles large graphs",
            self.max_states
        )))
    }
}
