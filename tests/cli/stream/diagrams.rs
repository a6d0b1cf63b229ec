//! The arbiter's timing diagrams in docs/ports.md are real runs.

use std::collections::BTreeMap;

use crate::support::{Folder, project};

/// Each row's label, and its value in each cycle. A pick that is ignored reads as zeros.
fn rows(diagram: &str) -> BTreeMap<&str, Vec<String>> {
    let rows = diagram.lines().filter_map(|line| line.split_once(' '));
    let rows = rows.map(|(label, wave)| {
        let words = || wave.split_whitespace();
        let values = if label.starts_with("pick") {
            let zeros = "0".repeat(words().map(str::len).max().unwrap());
            words().map(|word| word.replace('.', &zeros)).collect()
        } else {
            wave.trim().chars().step_by(4).map(|level| u8::from(level == '‾').to_string()).collect()
        };
        (label, values)
    });
    rows.filter(|(label, _)| label.contains('[')).collect()
}

/// Simulates the diagram's inputs, and compares its grants.
fn check(design: &str, diagram: &str) {
    let rows = rows(diagram);
    let clients = rows.keys().filter(|label| label.starts_with("req")).count();
    let values = |port: &str, cycle: usize| -> Vec<&str> {
        let row = |j| rows.get(&*format!("{port}[{j}]"));
        (0..clients).map(|j| row(j).map_or("0", |values| &values[cycle])).collect()
    };
    let line = |cycle| {
        let words = [("req", ""), ("done", ""), ("pick", " ")].into_iter();
        let drawn = words.filter(|(port, _)| rows.contains_key(&*format!("{port}[0]")));
        drawn.map(|(port, gap)| values(port, cycle).join(gap) + " ").collect::<String>() + "\n"
    };
    let (folder, cycles) = (Folder::new(), 0..rows["req[0]"].len());
    folder.write("s.txt", cycles.clone().map(line).collect::<String>());
    let run = folder.run(&format!("forkless simulate {design} --stimulus s.txt --trace t.csv"));
    assert_eq!(run.exits(0).stderr, "");
    let trace = folder.read("t.csv");
    let column = trace.split([',', '\n']).position(|name| name == "gnt").unwrap();
    let drawn: Vec<_> = cycles.flat_map(|cycle| values("gnt", cycle)).collect();
    assert_eq!(crate::simulate::column(&folder, "t.csv", column), drawn, "{diagram}");
}

#[test]
fn each_diagram_is_a_run_of_the_design_named_above_it() {
    let page = std::fs::read_to_string(project("docs/ports.md")).unwrap();
    let runs: Vec<_> = page.split("In this run of `").skip(1).collect();
    assert_eq!(runs.len(), page.matches("\nreq[0] ").count());
    assert!(runs.len() >= 4);
    for run in runs {
        check(run.split('`').next().unwrap(), run.split("```").nth(1).unwrap());
    }
}
