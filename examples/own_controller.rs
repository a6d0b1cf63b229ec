//! A controller of your own, composed with the paper's philosopher S.
//!
//! This one makes a hungry philosopher wait two steps before it eats. The program prints one run,
//! and then checks on every run of ten steps that the wait is never longer than that allows.
//!
//! Run it with `cargo run --example own_controller`.

use forkless::model::{Act, Cmd, S, System, deterministic, feedback};

/// The steps for which the controller says "stay". A step is two cycles: no choice, then a choice.
const DELAY: usize = 2;

/// Its state is the number of cycles for which it has seen the philosopher hungry.
fn patient_controller() -> impl System<X = usize, U = Act, Y = Cmd> {
    let count = |cycles: &usize, a: &Act| if *a == Act::Hungry { cycles + 1 } else { 0 };
    let command = |&cycles: &usize| match cycles {
        0 => Cmd::Pass,
        _ if cycles <= 2 * DELAY => Cmd::Stay,
        _ => Cmd::Switch,
    };
    deterministic(0, count, command)
}

/// The command and the activity in each step, given the philosopher's choices.
fn steps(choices: impl IntoIterator<Item = bool>) -> Vec<(Cmd, Act)> {
    let system = feedback(patient_controller(), S());
    // A controller needs a cycle to answer, so an absent choice comes before each real one.
    let runs = system.runs(choices.into_iter().flat_map(|choice| [None, Some(choice)]));
    runs[0].iter().skip(1).step_by(2).map(|state| system.h(state)).collect()
}

fn main() {
    println!("step  choice  activity  command");
    let choices = [true, true, true, false, false, true, false];
    for (step, (choice, (command, activity))) in choices.iter().zip(steps(choices)).enumerate() {
        println!("{step:>4}  {:>6}  {activity:<8}  {command}", u8::from(*choice));
    }

    let longest_wait = |choices: u32| {
        let run = steps((0..10).map(|step| choices >> step & 1 == 1));
        run.split(|&(_, activity)| activity != Act::Hungry).map(<[_]>::len).max().unwrap_or(0)
    };
    let worst = (0..1 << 10).map(longest_wait).max().unwrap_or(0);
    println!("\nOver all runs of ten steps, the longest wait is {worst} steps.");
    assert_eq!(worst, DELAY + 1);
}
