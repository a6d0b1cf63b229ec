//! Lists the boards in constraints/, so that adding one needs no Rust.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=constraints");
    let mut rows = Vec::new();
    for entry in fs::read_dir("constraints")? {
        let file = entry?.file_name();
        let Some(name) = file.to_str().and_then(|file| file.strip_suffix(".toml")) else {
            continue;
        };
        let [data, pins] = ["toml", "pcf"].map(|extension| {
            let path = format!("/constraints/{name}.{extension}");
            format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))")
        });
        rows.push(format!("({name:?}, {data}, {pins})"));
    }
    rows.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("boards.rs");
    Ok(fs::write(list, format!("&[{}]", rows.join(",\n")))?)
}
