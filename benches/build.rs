//! Writes the controllers of the routing workloads, whose paths have to be literals.
//!
//! Each is one method under many route attributes. That routes like as many methods, and compiles
//! in a fraction of the time.

use std::{env, fs, io, path::Path};

/// The sizes of the routing workloads, in controllers.
const GROUP_COUNTS: [usize; 3] = [3, 30, 100];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out_dir = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    let kinds: Vec<_> = (0..10).map(|n| format!("/kind{n}/{{id}}")).collect();
    let parts: Vec<_> = (0..10).map(|n| format!("/{{id}}/part{n}")).collect();

    let mut source = String::new();
    for (family, paths, count) in [
        ("Group", &kinds[..], 100),
        ("Nested", &parts[..], 30),
        ("Small", &kinds[..5], 30),
    ] {
        let controllers = (0..count).map(|group| (group, "", paths));
        source += &family_of(family, controllers);
    }
    for (family, option) in [
        ("Guarded", "guard = idiomatic::host_guard()"),
        ("Wrapped", "wrap = idiomatic::no_store()"),
    ] {
        let controllers = GROUP_COUNTS.map(|count| (count - 1, option, &kinds[..]));
        source += &family_of(family, controllers.into_iter());
    }
    fs::write(Path::new(&out_dir).join("groups.rs"), source)
}

/// Controllers at `/group0` and so on, and a function that adds one of them to an `Api`.
fn family_of<'a>(
    family: &str,
    controllers: impl Iterator<Item = (usize, &'a str, &'a [String])>,
) -> String {
    let (mut source, mut arms) = (String::new(), String::new());
    for (group, option, paths) in controllers {
        let attributes: String = paths
            .iter()
            .map(|path| format!("#[get({path:?})]"))
            .collect();
        source += &format!(
            "struct {family}{group};
            #[controller(\"/group{group}\", {option})]
            impl {family}{group} {{ {attributes} async fn item(id: u64) -> Item {{ Item {{ id }} }} }}\n"
        );
        arms += &format!("{group} => api.controller({family}{group}),\n");
    }
    let function = family.to_lowercase();
    source
        + &format!(
            "fn add_{function}(api: Api, group: usize) -> Api {{
                match group {{ {arms} _ => panic!(\"there is no {family}{{group}}\") }}
            }}\n"
        )
}
