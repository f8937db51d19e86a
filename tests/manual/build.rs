//! Makes a module of each Rust block in docs/ that a console block follows.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../../docs");
    let (mut modules, mut arms) = (String::new(), String::new());
    for entry in fs::read_dir("../../docs")? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != "md") {
            continue;
        }
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let page = fs::read_to_string(&path)?;
        let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
        for (index, pair) in blocks.windows(2).enumerate() {
            let Some(code) = pair[0].strip_prefix("rust\n") else {
                continue;
            };
            if pair[1].starts_with("console\n") {
                let module = format!("{}_{index}", name.replace('-', "_"));
                let api = api_of(code);
                writeln!(
                    modules,
                    "mod {module} {{ {code} pub fn served() -> Api {{ {api} }} }}"
                )?;
                writeln!(arms, "({name:?}, \"{index}\") => Some({module}::served()),")?;
            }
        }
    }
    let find = "fn find(page: &str, block: &str) -> Option<actix_controller::Api>";
    let source = format!("{modules} {find} {{ match (page, block) {{ {arms} _ => None }} }}");
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("pages.rs"),
        source,
    )?)
}

/// A block has a function `api`, or else its last impl block is a controller without fields.
fn api_of(code: &str) -> String {
    if code.contains("fn api()") {
        return "api()".into();
    }
    let last_impl = code.rsplit("\nimpl ").next().unwrap_or_default();
    let controller = last_impl.split(' ').next().unwrap_or_default();
    format!("Api::new().controller({controller})")
}
