//! What the compiler says about each likely mistake. A file's `main` uses its controllers, so a
//! snapshot also shows that they still expand. `TRYBUILD=overwrite` renews the snapshots.

use std::fs;

#[test]
fn each_mistake_gives_one_error_at_its_token() {
    trybuild::TestCases::new().compile_fail("compile_fail/*.rs");
}

/// Lines of the standard library are quoted only where its source is installed, and a list of a
/// trait's implementors changes with the features of every dependency.
#[test]
fn snapshots_hold_on_any_machine() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/compile_fail")).unwrap();
    let snapshots: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ext| ext == "stderr"))
        .collect();
    assert!(!snapshots.is_empty());
    for path in snapshots {
        let text = fs::read_to_string(&path).unwrap();
        for unstable in ["$RUST", "$CARGO", "/rustc/", "other types implement"] {
            assert!(!text.contains(unstable), "{path:?} has {unstable:?}");
        }
    }
}
