//! `forkless paper`.

use serde_json::json;

use super::explore::{print_counterexample, property_json};
use super::terminal;
use crate::design::philosophers::Flaw;
use crate::design::philosophers::search::TOP_CONTINUES;
use crate::explore::{DEFAULT_MAX_STATES, Search};
use crate::model::tables::{self, Priorities, Row};
use crate::protocol::promise::ORDER_OF_ARRIVAL;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  forkless paper race
  forkless paper one-diner --json
  forkless paper chandy-misra")]
pub(super) struct PaperArgs {
    /// The table, computed by running the paper's systems
    #[arg(value_enum)]
    table: PaperTable,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum PaperTable {
    /// R = C x M, whose commands come a cycle late
    Race,
    /// T = C x S, which solves the problem for one diner
    OneDiner,
    /// Chandy and Misra's rule, under which a hungry node can lose the top
    ChandyMisra,
}

pub(super) fn run(arguments: &PaperArgs) -> anyhow::Result<()> {
    let json = arguments.json;
    match arguments.table {
        PaperTable::Race => diner("R = C x M, with a choice in every cycle", &tables::race(), json),
        PaperTable::OneDiner => {
            diner("T = C x S, with a choice in every other cycle", &tables::one_diner(), json)
        }
        PaperTable::ChandyMisra => chandy_misra(json),
    }
}

fn diner(title: &str, rows: &[Row], json: bool) -> anyhow::Result<()> {
    let departure = rows.iter().position(|row| row.activity != row.wanted);
    let choice = |row: &Row| row.choice.map_or("-".into(), |b| u8::from(b).to_string());
    if json {
        let row = |(cycle, row): (usize, &Row)| {
            json!({
                "cycle": cycle,
                "input": choice(row),
                "wanted": row.wanted.to_string(),
                "activity": row.activity.to_string(),
                "command": row.command.to_string(),
            })
        };
        let rows: Vec<_> = rows.iter().enumerate().map(row).collect();
        return terminal::json(&json!({ "rows": rows, "first_departure": departure }));
    }

    let mut table = vec![heading(&["cycle", "choice", "wanted", "activity", "command", ""])];
    for (cycle, row) in rows.iter().enumerate() {
        let mark = if departure == Some(cycle) { "<- first departure" } else { "" };
        let cells: [&dyn ToString; 6] =
            [&cycle, &choice(row), &row.wanted, &row.activity, &row.command, &mark];
        table.push(cells.map(ToString::to_string).into());
    }
    say!("{title}\n");
    terminal::table(&table)?;
    say!("\nt thinking, h hungry, e eating; - is no choice; switch is the paper's !1.");
    match departure {
        Some(cycle) => say!("Cycle {cycle} is the first that departs from what was wanted."),
        None => say!("Every cycle is as wanted."),
    }
    Ok(())
}

fn chandy_misra(json: bool) -> anyhow::Result<()> {
    let spec = tables::chandy_misra_spec()?;
    let rows = tables::chandy_misra(&spec);
    let report = Flaw::ChandyMisra.explore(&Search::new(&spec, DEFAULT_MAX_STATES, &())?)?;
    let claims = [TOP_CONTINUES, ORDER_OF_ARRIVAL];

    let name = |j: usize| spec.graph.names()[j].as_str();
    let activity =
        |row: &Priorities| row.activity.iter().map(|a| a.to_string()).collect::<String>();
    let top = |row: &Priorities| row.top.iter().map(|&j| name(j)).collect::<Vec<_>>();
    let arrows =
        |row: &Priorities| row.arrows.iter().map(|&(j, k)| [name(j), name(k)]).collect::<Vec<_>>();
    if json {
        let row = |(step, row)| {
            json!({
                "step": step,
                "activity": activity(row),
                "priority": arrows(row),
                "top": top(row),
            })
        };
        let rows: Vec<_> = rows.iter().enumerate().map(row).collect();
        let claims = claims.map(|claim| property_json(&spec, claim, report.counterexample(claim)));
        return terminal::json(&json!({ "rows": rows, "properties": claims }));
    }

    let mut table = vec![heading(&["step", "activity", "priority", "top"])];
    for (step, row) in rows.iter().enumerate() {
        let arrows: Vec<_> = arrows(row).iter().map(|ends| ends.join(">")).collect();
        let top = format!("{{{}}}", top(row).join(", "));
        table.push(vec![step.to_string(), activity(row), arrows.join(" "), top]);
    }
    say!("Chandy and Misra's rule on star:3: priority changes only on eating\n");
    terminal::table(&table)?;
    say!("\nt thinking, h hungry, e eating, for nodes 1, 2 and 3; j>k means that j dominates k.");
    say!("\nThe paper claims two properties over this rule:");
    for claim in claims {
        say!("  {}: {}", claim.alias, claim.says);
    }
    for (claim, run) in claims.iter().filter_map(|&c| Some((c, report.counterexample(c)?))) {
        print_counterexample(&spec, claim, run)?;
    }
    Ok(())
}

fn heading(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}
