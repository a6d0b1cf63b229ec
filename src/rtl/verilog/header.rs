//! The comment that opens a design: its contract, its bit order and how to regenerate it.

use super::text::Text;
use crate::Policy;
use crate::rtl::{MARK, Target};
use crate::spec::Spec;
use crate::spec::options::spelling;
use crate::text::names::{counted, quoted};

pub(super) fn print(out: &mut Text, target: &Target) {
    let spec = target.spec;
    out.line(format_args!("// {MARK}. To change it, change the graph and run:"));
    out.line(format_args!("//   {}\n//", target.command()));
    out.comment(&format!(
        "A controller for {} with {} ({}, {} order), after Choppella, Viswanath and Sanjeev, \
         \"Generalised Dining Philosophers as Feedback Control\", arXiv:1805.02010.",
        counted(spec.graph.node_count(), "client"),
        counted(spec.graph.edges().len(), "conflict"),
        spec.summary(),
        spelling(spec.order),
    ));
    let (usage, promises) = if spec.is_arbiter() { arbiter(spec) } else { diners(spec) };
    out.line("//");
    out.comment(&usage);
    out.line("//\n// Promises:");
    for promise in promises {
        out.paragraph("//   - ", "//     ", &promise);
    }
    out.line("//");
    out.comment(if spec.reset.is_async() {
        "Reset acts at once. There is no synchroniser: release it in step with clk."
    } else {
        "One clock edge under reset is enough."
    });
    out.line("//");
    bit_order(out, target);
}

fn arbiter(spec: &Spec) -> (String, Vec<String>) {
    let usage = "A client raises req, works while it also has gnt, and drops req for at least a \
                 cycle when done. It may drop req before it is served. gnt falls a cycle after \
                 req, and means nothing without it.";
    let mut promises = vec![
        "Neighbours never have gnt in the same cycle.".into(),
        "gnt is high only if req was high in the cycle before.".into(),
        match spec.preempt {
            None => "gnt stays while req stays.".into(),
            Some(limit) => format!(
                "gnt stays while req stays, but falls after {} of work in a row with a neighbour \
                 waiting. A client that then keeps req high queues behind those who wait.",
                counted(limit, "cycle")
            ),
        },
        "A request with no neighbour requesting is granted in the next cycle.".into(),
        match spec.preempt {
            None => "Nobody starves, if every holder lets go.".into(),
            Some(_) => "Nobody starves, whatever the holders do.".into(),
        },
    ];
    promises.push(match spec.policy {
        Policy::Fcfs => "Neighbours are served in order of arrival, and a handover leaves no \
                         cycle without a grant."
            .into(),
        Policy::Bypass => "A client may pass a blocked neighbour that has waited longer, until \
                           that neighbour is the oldest waiter around."
            .into(),
    });
    (usage.into(), promises)
}

fn diners(spec: &Spec) -> (String, Vec<String>) {
    let pace = if spec.is_clocked() {
        "choice_ready is low in the first cycle after reset and after each transfer."
    } else {
        "choice_ready is always high."
    };
    let usage = format!(
        "Each philosopher thinks, is hungry, or eats. All take a step at a transfer, a cycle with \
         choice_valid and choice_ready both high: a thinker that chooses 1 gets hungry, an eater \
         that chooses 1 goes back to thinking, and the hungry eat when commanded. {pace}"
    );
    let mut promises = vec![
        "Neighbours never eat in the same cycle, whatever the inputs.".into(),
        "Of two thinking neighbours, the first to get hungry eats first.".into(),
    ];
    match spec.preempt {
        None => promises.push("Nobody starves, if transfers go on and every eater stops.".into()),
        Some(limit) => promises.extend([
            format!(
                "After {} of eating in a row with a neighbour hungry, an eater goes back to \
                 hungry, behind those who wait.",
                counted(limit, "step")
            ),
            "Nobody starves, if transfers go on.".into(),
        ]),
    }
    (usage, promises)
}

fn bit_order(out: &mut Text, target: &Target) {
    let (spec, bounds) = (target.spec, target.wait_bounds());
    if let Some(bounds) = &bounds {
        let assumed: Vec<String> = [
            spec.hold.map(|hold| format!("no client works more than {}", counted(hold, "turn"))),
            (!spec.is_arbiter()).then(|| "choice_valid is tied high".into()),
        ]
        .into_iter()
        .flatten()
        .collect();
        out.comment(&format!(
            "The wait column bounds each client's wait, in cycles{}{}. {}",
            if assumed.is_empty() { "" } else { ", if " },
            assumed.join(" and "),
            if bounds.exact { "The bounds are exact." } else { "The bounds may not be exact." }
        ));
        out.line("//");
    }
    let graph = &spec.graph;
    let names: Vec<String> = graph.names().iter().map(|name| quoted(name)).collect();
    let margin = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).clamp(4, 32);
    let digits = graph.node_count().to_string().len().max(3);
    let longest = bounds.iter().flat_map(|bounds| &bounds.cycles).max();
    let wait_digits = longest.map_or(0, |cycles| cycles.to_string().len()).max(4);
    let row = |bit: &str, name: &str, wait: Option<String>| {
        let wait = wait.map(|wait| format!("{wait:>wait_digits$}  ")).unwrap_or_default();
        format!("//   {bit:>digits$}  {name:margin$}  {wait}")
    };
    out.line(row("bit", "name", longest.map(|_| "wait".into())) + "conflicts with bits");
    for (j, name) in names.iter().enumerate() {
        let wait = bounds.as_ref().map(|bounds| bounds.cycles[j].to_string());
        out.start(row(&j.to_string(), name, wait), "//           ");
        out.list(graph.neighbours(j));
        out.line(if graph.neighbours(j).is_empty() { "none" } else { "" });
    }
}
