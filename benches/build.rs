//! Writes the controllers with 10, 100 and 1000 routes, whose paths have to be literals.
//!
//! Each is one method under many route attributes. That routes like as many methods, and compiles
//! in a fraction of the time.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out_dir = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    for count in [10, 100, 1000] {
        let file = Path::new(&out_dir).join(format!("routes_{count}.rs"));
        fs::write(file, controller(count))?;
    }
    Ok(())
}

fn controller(count: usize) -> String {
    let attributes: String = (0..count)
        .map(|n| format!("    #[get(\"/group{}/kind{}/{{id}}\")]\n", n / 10, n % 10))
        .collect();
    format!(
        "struct Routes{count};

#[controller]
impl Routes{count} {{
{attributes}    async fn item(id: u64) -> Item {{
        Item {{ id }}
    }}
}}
"
    )
}
