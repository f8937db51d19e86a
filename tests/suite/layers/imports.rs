//! Finds the files of the runtime that each of its files imports from.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The path of a module from the crate's root, such as `["route", "call", "pipeline"]`.
pub type Module = Vec<String>;

struct File {
    /// The paths that its code names, each from the crate's root.
    used: Vec<Module>,
    /// The paths that it only passes on with `pub use`, as a `mod.rs` does.
    passed_on: Vec<Module>,
}

/// For each file, the files that define what it uses. An item is followed through each `pub use`.
pub fn imports(source: &Path) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut files = BTreeMap::new();
    read_folder(source, &[], &mut files);
    let imported = |(module, file): (&Module, &File)| {
        let homes = file.used.iter().map(|path| home(path, &files));
        (
            module.clone(),
            homes.filter(|home| home != module).collect(),
        )
    };
    files.iter().map(imported).collect()
}

fn read_folder(folder: &Path, parent: &[String], files: &mut BTreeMap<Module, File>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = match name {
            "mod" | "lib" => parent.to_vec(),
            _ => [parent, &[name.to_owned()]].concat(),
        };
        if path.is_dir() {
            read_folder(&path, &module, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") && name != "tests" {
            let file = read_file(&fs::read_to_string(&path).unwrap(), &module);
            files.insert(module, file);
        }
    }
}

fn read_file(source: &str, module: &Module) -> File {
    let source = source.split("#[cfg(test)]").next().unwrap();
    let lines = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<Vec<_>>().join("\n");
    let children: Vec<_> = code
        .lines()
        .filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'))
        .collect();
    let mut file = File {
        used: Vec::new(),
        passed_on: Vec::new(),
    };
    let mut rest = &code[..];
    while let Some(start) = rest.find(is_in_name) {
        let before = &code[..code.len() - rest.len() + start];
        let paths;
        (paths, rest) = expand(&rest[start..]);
        let line = before.rsplit('\n').next().unwrap();
        let is_passed_on = line.starts_with("pub") && line.ends_with("use ");
        let list = if is_passed_on {
            &mut file.passed_on
        } else {
            &mut file.used
        };
        let is_local = |path: &Module| {
            path.len() > 1
                && (["crate", "super", "self"].contains(&&*path[0])
                    || children.contains(&&*path[0]))
        };
        // `pub(in crate::route)` imports nothing.
        if !line.ends_with("(in ") {
            list.extend(
                paths
                    .into_iter()
                    .filter(is_local)
                    .map(|path| absolute(path, module)),
            );
        }
    }
    file
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The paths that a tree such as `a::{b, c::d}` at the start of `text` stands for, and the text after it.
fn expand(text: &str) -> (Vec<Module>, &str) {
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut paths = Vec::new();
        loop {
            rest = rest.trim_start_matches([',', ' ', '\n']);
            if let Some(after) = rest.strip_prefix('}') {
                return (paths, after);
            }
            let (inner, after) = expand(rest);
            paths.extend(inner);
            rest = &after[after.find([',', '}']).unwrap()..];
        }
    }
    let (name, rest) = text.split_at(
        text.find(|letter| !is_in_name(letter))
            .unwrap_or(text.len()),
    );
    let (inner, rest) = rest
        .strip_prefix("::")
        .map_or((vec![Vec::new()], rest), expand);
    let prefixed = |path: Module| [vec![name.to_owned()], path].concat();
    (inner.into_iter().map(prefixed).collect(), rest)
}

fn absolute(path: Module, module: &Module) -> Module {
    let mut whole = module.clone();
    for name in path {
        match &*name {
            "crate" => whole.clear(),
            "super" => drop(whole.pop()),
            "self" | "" => {}
            _ => whole.push(name),
        }
    }
    whole
}

/// The file that defines the item at `path`.
fn home(path: &[String], files: &BTreeMap<Module, File>) -> Module {
    let length = (0..=path.len())
        .rfind(|length| files.contains_key(&path[..*length]))
        .unwrap();
    let (module, item) = (&path[..length], path.get(length));
    let origin = files[module]
        .passed_on
        .iter()
        .find(|origin| origin.last() == item && *origin != path);
    origin.map_or_else(|| module.to_vec(), |origin| home(origin, files))
}
