//! Runs a command, and keeps the part of what it did that users may rely on.

use serde_json::{Map, Value, json};

use crate::support::{Folder, Outcome, project};

/// The exit code and JSON of the last of the commands in `line`, and the files that they made.
pub fn run(program: &str, line: &str, path: &str) -> Value {
    let folder = Folder::new();
    for entry in std::fs::read_dir(project("tests/release/inputs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        folder.copy(&format!("tests/release/inputs/{name}"), &name);
    }
    let inputs = folder.list("");
    let outcomes = line.split(" && ").map(|arguments| {
        let mut command = folder.command(&format!("{program} {arguments}"));
        if path.is_empty() {
            command.env_clear();
        }
        Outcome::of(command.env("PATH", path))
    });
    let outcome = outcomes.collect::<Vec<_>>().pop().unwrap();
    let mut output = if line.ends_with("--json") { outcome.json() } else { Value::Null };
    forget_the_solvers_choices(&mut output);

    let mut made = Map::new();
    for name in folder.list("").into_iter().filter(|name| !inputs.contains(name)) {
        let inner = folder.list(&name).into_iter().map(|inner| format!("{name}/{inner}"));
        for file in inner.chain([name.clone()]).filter(|file| folder.path(file).is_file()) {
            made.insert(file.clone(), promised_part(&folder, &file));
        }
    }
    json!({ "command": line, "exit": outcome.code, "json": output, "made": made })
}

/// Any counterexample will do, so of a proof's only the keys count.
fn forget_the_solvers_choices(output: &mut Value) {
    let properties = output.get_mut("properties").and_then(Value::as_array_mut);
    for property in properties.into_iter().flatten().filter(|it| it["status"] == "refuted") {
        for key in ["nodes", "cycles"] {
            property.get_mut(key).map(Value::take);
        }
    }
}

fn promised_part(folder: &Folder, file: &str) -> Value {
    let (stem, extension) = file.rsplit('/').next().unwrap().split_once('.').unwrap();
    match extension {
        "json" => serde_json::from_str(&folder.read(file)).unwrap(),
        "csv" => json!(folder.read(file).lines().collect::<Vec<_>>()),
        "v" => ports(&folder.read(file), stem),
        "vh" => macros(&folder.read(file)),
        "vcd" => signals(&folder.read(file)),
        _ => Value::Null,
    }
}

/// The declarations of the ports of the module `name`, in order, without `wire` or `reg`.
fn ports(verilog: &str, name: &str) -> Value {
    let code = verilog.lines().map(|line| line.split("//").next().unwrap());
    let code = code.collect::<Vec<_>>().join(" ");
    assert!(code.contains(&format!("module {name}")), "no module {name}");
    let Some((_, rest)) = code.split_once(&format!("module {name} (")) else { return Value::Null };
    let declaration = |text: &str| {
        let words = text.split_whitespace().filter(|word| !["wire", "reg"].contains(word));
        words.collect::<Vec<_>>().join(" ")
    };
    rest.split(");").next().unwrap().split(',').map(declaration).collect()
}

fn macros(header: &str) -> Value {
    let definitions = header.lines().filter_map(|line| line.strip_prefix("`define "));
    let pairs = definitions.filter_map(|definition| definition.split_once(' '));
    pairs.map(|(name, value)| (name, value.trim())).collect()
}

/// The width of each signal, by its full name.
fn signals(waveform: &str) -> Value {
    let (mut scopes, mut signals) = (Vec::new(), Map::new());
    for line in waveform.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", _, name, ..] => scopes.push(name),
            ["$upscope", ..] => drop(scopes.pop()),
            ["$var", _, width, _, name, ..] => {
                signals.insert(format!("{}.{name}", scopes.join(".")), width.into());
            }
            _ => {}
        }
    }
    signals.into()
}
