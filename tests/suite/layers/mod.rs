//! The runtime's modules import only from those below them on the architecture page.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The names in the page's table of the runtime, from the top down.
fn layers() -> Vec<String> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let section = page.split("## The runtime").nth(1).unwrap();
    let table = section.split("\n## ").next().unwrap();
    let name = |row: &str| {
        Some(
            row.strip_prefix("| `")?
                .split(['/', '.'])
                .next()?
                .to_owned(),
        )
    };
    table.lines().filter_map(name).collect()
}

fn source_files(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.into()];
    }
    let entries = fs::read_dir(path).unwrap();
    entries
        .flat_map(|entry| source_files(&entry.unwrap().path()))
        .collect()
}

/// The first name of each path from the crate's root in `source`. A path that reaches the root in
/// another way, which this could not follow, is given as it starts.
fn imports(source: &str, depth: usize) -> Vec<String> {
    let code = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code: String = code.collect::<Vec<_>>().join("\n");
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let first_name = |path: &str| {
        let end = path.find(|letter: char| !letter.is_alphanumeric() && letter != '_');
        path[..end.unwrap_or(path.len()).max(1)].to_owned()
    };
    code.split("crate::").skip(1).map(first_name).collect()
}

#[test]
fn no_module_imports_from_one_above_it() {
    let (layers, source) = (layers(), root().join("runtime/src"));
    let mut checked = 0;
    for file in source_files(&source) {
        let path = file.strip_prefix(&source).unwrap().with_extension("");
        let own = path.iter().next().unwrap().to_str().unwrap();
        // These stand above all the others, or are not part of a build.
        if matches!(own, "lib" | "manual" | "testing") || path.ends_with("tests") {
            continue;
        }
        let place = layers.iter().position(|layer| layer == own);
        let allowed = &layers[place.unwrap_or_else(|| panic!("{own} is not on the page"))..];
        let depth = path.iter().filter(|name| *name != "mod").count();
        for import in imports(&fs::read_to_string(&file).unwrap(), depth) {
            assert!(allowed.contains(&import), "{path:?} imports `{import}`");
            checked += 1;
        }
    }
    assert!(checked > 200, "only {checked} imports were found");
}
