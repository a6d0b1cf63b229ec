//! The released Rust API, with its types spelt out so that a change fails to compile.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use forkless::model::{self, Act, Cmd, System};
use forkless::{Design, Error, ErrorKind, Format, Generated, Graph, Options};
use forkless::{Order, Policy, Reset, Result, Timing};

use crate::support::{Folder, project};

fn is_data<T: Debug + Clone + Eq + Send + Sync + 'static>(_: &T) {}

fn are_choices<T: Debug + Copy + Eq + Send + Sync + clap::ValueEnum>(_: &[T]) {}

#[test]
fn graphs_options_and_generate() -> Result<()> {
    let graph: Graph = Graph::new(["a", "b", "c"], [(0, 1), (2, 1)])?;
    let (names, edges): (&[String], &[(usize, usize)]) = (graph.names(), graph.edges());
    assert_eq!((names.len(), edges), (graph.node_count(), &[(0, 1), (1, 2)][..]));
    assert_eq!(graph.neighbours(1), [0_usize, 2]);
    assert_eq!(graph, Graph::parse("a b\nb c", Format::Edges)?);
    assert_eq!(graph, Graph::parse("graph { a -- b -- c }", None)?);
    assert_eq!(Graph::family("path:3")?.edges(), edges);
    let [toml, manifest] =
        ["soc.toml", "soc_manifest.json"].map(|it| project("tests/release/inputs").join(it));
    assert_eq!(Graph::read(toml)?, Graph::read(manifest)?);

    let mut options = Options::default();
    let Options { design, timing, policy, order, preempt, hold, reset, .. } = options.clone();
    let choices: (Option<Timing>, Option<Policy>, Option<Order>) = (timing, policy, order);
    let limits: [Option<u32>; 2] = [preempt, hold];
    let unset = (choices, limits);
    assert_eq!((design, reset, unset), (Design::Local, Reset::SyncHigh, Default::default()));
    assert_eq!((Timing::default(), Policy::default()), (Timing::Clocked, Policy::Fcfs));
    options.design = Design::Arbiter;
    let generate: fn(&Graph, &Options, &str) -> Result<Generated> = forkless::generate;
    let generated = generate(&graph, &options, "top")?.clone();
    let files: Vec<(&str, &str)> = generated.files().collect();
    assert_eq!(files[0], ("top.v", generated.verilog()));
    let folder = Folder::new();
    let () = generated.write(folder.path("out"))?;
    assert_eq!(folder.read("out/top.v"), generated.verilog());

    options.timing = Some(Timing::Polled);
    let error: Error = generate(&graph, &options, "top").unwrap_err().clone();
    assert_eq!(error.kind(), ErrorKind::Input);
    let _: Box<dyn std::error::Error + Send + Sync> = error.into();

    fn is_flags(_: &impl clap::Args) {}
    is_flags(&options);
    is_data(&(graph, options, ErrorKind::Check, ErrorKind::Tool));
    are_choices(&[Design::Local, Design::Hub, Design::Arbiter]);
    are_choices(&[Timing::Clocked, Timing::Polled]);
    are_choices(&[Policy::Fcfs, Policy::Bypass]);
    are_choices(&[Order::Index, Order::Tuned]);
    are_choices(&[Reset::SyncHigh, Reset::SyncLow, Reset::AsyncHigh, Reset::AsyncLow]);
    are_choices(&[Format::Edges, Format::Adjlist, Format::Matrix, Format::Dot]);
    are_choices(&[Format::Dimacs, Format::Json, Format::Graphml, Format::Toml]);
    Ok(())
}

fn has_spaces<X, U, Y>(system: impl System<X = X, U = U, Y = Y>) {
    assert!(!system.initial().is_empty());
}

/// A user's own system: a bit that follows its input.
struct Latch;

impl System for Latch {
    type X = bool;
    type U = bool;
    type Y = bool;

    fn initial(&self) -> Vec<bool> {
        vec![false]
    }

    fn next(&self, _: &bool, u: &bool) -> Vec<bool> {
        vec![*u]
    }

    fn h(&self, x: &bool) -> bool {
        *x
    }
}

#[test]
fn the_papers_model() {
    type Both = (Cmd, Act);
    type Everyone = (Vec<Cmd>, Vec<Act>);
    type Hub = (Vec<bool>, Vec<Cmd>);
    type Local = (Vec<bool>, Cmd);
    type Two = (bool, bool);
    let graph = Graph::family("ring:3").unwrap();
    has_spaces::<Act, (), Act>(model::Q());
    has_spaces::<Act, bool, Act>(model::P());
    has_spaces::<Act, (bool, Cmd), Act>(model::M());
    has_spaces::<Act, (Option<bool>, Cmd), Act>(model::S());
    has_spaces::<Cmd, Act, Cmd>(model::C());
    has_spaces::<Both, bool, Both>(model::R());
    has_spaces::<Both, Option<bool>, Both>(model::T());
    has_spaces::<Both, bool, Both>(model::feedback(model::C(), model::M()));
    has_spaces::<u64, u64, bool>(model::K(2));
    has_spaces::<Hub, Vec<Act>, Vec<Cmd>>(model::H(&graph));
    has_spaces::<Local, Vec<Act>, Cmd>(model::L(&graph, 0));
    has_spaces::<(Hub, Vec<Act>), Vec<Option<bool>>, Everyone>(model::centralised(&graph));
    has_spaces::<(Vec<Local>, Vec<Act>), Vec<Option<bool>>, Everyone>(model::distributed(&graph));
    has_spaces::<u8, (), bool>(model::deterministic(0, |x, _| x + 1, |x| *x > 0));
    has_spaces::<Two, Two, Two>(model::compose(Latch, Latch, |_, _, _, _| true));
    has_spaces::<Two, bool, Two>(model::synchronous(Latch, |_| true, Latch, |_| true));
    has_spaces::<(u64, bool), (u64, bool), Two>(model::synchronised(2, Latch));
    assert_eq!(Latch.runs([true, false]), [[false, true, false]]);

    fn words<T: Debug + Display + Copy + Eq + Hash>(values: &[T]) -> Vec<String> {
        values.iter().map(T::to_string).collect()
    }
    assert_eq!(words(&[Act::Thinking, Act::Hungry, Act::Eating]), ["t", "h", "e"]);
    let commands = [Cmd::Pass, Cmd::Stay, Cmd::Switch, Cmd::Revoke];
    assert_eq!(words(&commands), ["pass", "stay", "switch", "revoke"]);
}
