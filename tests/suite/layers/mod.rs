//! The runtime's files import only from the layers below them on the architecture page, and form no large circle.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use self::imports::{Module, imports};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The modules in the page's table of the runtime, from the top down.
fn layers() -> Vec<Module> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let section = page.split("## The runtime").nth(1).unwrap();
    let table = section.split("\n## ").next().unwrap();
    let module = |row: &str| {
        let path = row.strip_prefix("| `")?.split(['`', '.']).next()?;
        Some(path.split_terminator('/').map(String::from).collect())
    };
    table.lines().filter_map(module).collect()
}

#[test]
fn no_module_imports_from_one_above_it() {
    let (layers, imports) = (layers(), imports(&root().join("runtime/src")));
    let place = |module: &Module| {
        let place = layers.iter().position(|layer| module.starts_with(layer));
        place.unwrap_or_else(|| panic!("{module:?} is not on the page"))
    };
    let mut checked = 0;
    // These files only name other modules, or the manual's pages.
    let is_index = |module: &Module| ["", "route", "manual"].contains(&&*module.join("/"));
    for (module, imported) in imports.iter().filter(|(module, _)| !is_index(module)) {
        for other in imported {
            assert!(
                place(module) <= place(other),
                "{module:?} imports {other:?}"
            );
            checked += 1;
        }
    }
    assert!(checked > 1000, "only {checked} imports were found");
}

/// The files that `start` imports from, directly or not.
fn reached<'m>(
    start: &Module,
    imports: &'m BTreeMap<Module, BTreeSet<Module>>,
) -> BTreeSet<&'m Module> {
    let (mut found, mut open) = (BTreeSet::new(), Vec::from_iter(&imports[start]));
    while let Some(module) = open.pop() {
        if found.insert(module) {
            open.extend(&imports[module]);
        }
    }
    found
}

#[test]
fn no_circle_of_imports_has_more_than_three_files() {
    let imports = imports(&root().join("runtime/src"));
    let reach: BTreeMap<_, _> = imports
        .keys()
        .map(|module| (module, reached(module, &imports)))
        .collect();
    let circle_of = |module| {
        let members = reach[module]
            .iter()
            .filter(|other| reach[**other].contains(module));
        members.map(|member| member.join("/")).collect::<Vec<_>>()
    };
    let large: BTreeSet<_> = imports
        .keys()
        .map(circle_of)
        .filter(|circle| circle.len() > 3)
        .collect();
    assert!(large.is_empty(), "{large:#?}");
}
