//! `forkless paper`.

use serde_json::{Value, json};

use crate::support::Folder;

fn table(name: &str) -> Value {
    Folder::new().run(&format!("forkless paper {name} --json")).exits(0).json()
}

fn column(table: &Value, key: &str) -> String {
    let rows = table["rows"].as_array().unwrap();
    rows.iter().map(|row| row[key].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_race_departs_from_what_was_wanted_in_cycle_2() {
    let race = table("race");
    assert_eq!(column(&race, "activity"), "t h h e t");
    assert_eq!(column(&race, "wanted"), "t h e e e");
    assert_eq!(column(&race, "command"), "pass pass switch switch pass");
    assert_eq!(race["first_departure"], 2);

    let text = Folder::new().run("forkless paper race").exits(0).stdout;
    let marked: Vec<_> = text.lines().filter(|line| line.contains("<-")).collect();
    assert_eq!(marked, ["    2       0  e       h         switch   <- first departure"]);
}

#[test]
fn one_diner_does_what_was_wanted() {
    let diner = table("one-diner");
    assert_eq!(column(&diner, "input"), "- 1 - 0 - 0 - 0 - 1 -");
    assert_eq!(column(&diner, "activity"), "t t h h e e e e e e t");
    assert_eq!(column(&diner, "wanted"), column(&diner, "activity"));
    let commands = "pass pass pass switch switch pass pass pass pass pass pass";
    assert_eq!(column(&diner, "command"), commands);
    Folder::new().run("forkless paper one-diner").exits(0).says("Every cycle is as wanted");
}

#[test]
fn under_chandy_and_misra_a_hungry_node_loses_the_top() {
    let rule = table("chandy-misra");
    assert_eq!(column(&rule, "activity"), "ttt hth hte hhe");
    let tops: Value = (0..4).map(|step| rule["rows"][step]["top"].clone()).collect();
    assert_eq!(tops, json!([["2", "3"], ["2", "3"], ["1", "2"], ["2"]]));
    assert_eq!(rule["rows"][3]["priority"], json!([["2", "1"], ["1", "3"]]));

    let outcome = Folder::new().run("forkless paper chandy-misra").exits(0);
    outcome.says("breaks top_continues").says("breaks first_come_first_served");
}

#[test]
fn an_unknown_table_lists_the_tables() {
    Folder::new().run("forkless paper races").exits(2).complains("race, one-diner, chandy-misra");
}
