#!/usr/bin/env python3
"""Compares a generated crate of 200 routes on actix-controller with the same on plain actix.

times   incremental `cargo check` and `cargo build` after an edit to one handler's body
crates  how many crates the library adds, with default and with minimal features
sizes   the stripped, optimised binaries, with default and with minimal features
"""

import argparse
import shutil
import statistics
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TEMPLATES = ROOT / "benches" / "scripts" / "templates"
TARGET = ROOT / "target"
WORK = TARGET / "compile-time"
SIDES = ("product", "idiomatic")
MODULES = 20  # of ten routes each
FEATURE_SETS = {"default": [], "minimal": ["--no-default-features"]}
TARGET_RATIO = 1.5
EDIT_MARK = "// edit here"

MANIFEST = """\
[package]
name = "routes-{side}"
edition = "2024"

[workspace]

[features]
default = {features}

[dependencies]
actix-web = {{ version = "4", default-features = false, features = ["macros"] }}
serde = {{ version = "1", features = ["derive"] }}
{library}

# As in the workspace, whose optimised dependencies this shares.
[profile.bench]
codegen-units = 1
"""

MAIN = """\
{modules}

#[actix_web::main]
async fn main() -> std::io::Result<()> {{
    {set_up}
    actix_web::HttpServer::new(move || actix_web::App::new(){mounts})
        .bind(("127.0.0.1", 8080))?
        .run()
        .await
}}
"""


def module_source(side, number):
    parts = [(TEMPLATES / f"{name}.rs").read_text() for name in (side, "model")]
    return "\n".join(parts).replace("NUMBER", str(number))


def generate(side):
    numbers = range(MODULES)
    features = ["actix-web/default"]
    if side == "product":
        features.append("actix-controller/default")
        library = f"actix-controller = {{ path = '{ROOT / 'runtime'}', default-features = false }}"
        controllers = "".join(f".controller(shelf{n}::Shelf{n})" for n in numbers)
        set_up = f"let api = actix_controller::Api::new(){controllers};"
        mounts = ".service(api.clone())"
    else:
        library = set_up = ""
        mounts = "".join(f".service(shelf{n}::scope())" for n in numbers)

    source = WORK / side / "src"
    source.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "Cargo.lock", source.parent)
    manifest = MANIFEST.format(side=side, features=features, library=library)
    (source.parent / "Cargo.toml").write_text(manifest)
    modules = "\n".join(f"mod shelf{n};" for n in numbers)
    (source / "main.rs").write_text(MAIN.format(modules=modules, set_up=set_up, mounts=mounts))
    for n in numbers:
        (source / f"shelf{n}.rs").write_text(module_source(side, n))


def edit(side, count):
    """Gives one handler `count` more statements, which also moves the code below it."""
    number = MODULES // 2
    statements = "".join(f"let id = id.rotate_left({n + 1});\n" for n in range(count))
    source = module_source(side, number)
    assert EDIT_MARK in source
    (WORK / side / "src" / f"shelf{number}.rs").write_text(source.replace(EDIT_MARK, statements))


def compile_seconds(side, *arguments):
    command = ["cargo", *arguments, "--quiet", "--target-dir", TARGET]
    start = time.perf_counter()
    subprocess.run(command, cwd=WORK / side, check=True)
    return time.perf_counter() - start


def spread(values):
    return f"{statistics.median(values):.2f} ({min(values):.2f}-{max(values):.2f})"


def report_times(rounds):
    print("| After an edit | Product, s | Idiomatic actix, s | Same-round ratio | Target |")
    print("|---|--:|--:|--:|---|")
    for command in ("check", "build"):
        seconds = {side: [] for side in SIDES}
        # Round 0 builds the dependencies and fills the incremental cache.
        for number in range(rounds + 1):
            for side in SIDES if number % 2 else reversed(SIDES):
                edit(side, number)
                seconds[side].append(compile_seconds(side, command))
        product, idiomatic = (seconds[side][1:] for side in SIDES)
        ratios = [ours / theirs for ours, theirs in zip(product, idiomatic)]
        verdict = "met" if statistics.median(ratios) <= TARGET_RATIO else "missed"
        cells = " | ".join(spread(values) for values in (product, idiomatic, ratios))
        print(f"| `cargo {command}` | {cells} | {TARGET_RATIO}, {verdict} |", flush=True)


def dependencies(side, flags):
    command = ["cargo", "tree", "--quiet", "--edges", "normal,build", "--prefix", "none", *flags]
    tree = subprocess.check_output(command, cwd=WORK / side, text=True)
    return {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}


def report_crates():
    print("| Features | Crates with actix alone | Added | Which |")
    print("|---|--:|--:|---|")
    for features, flags in FEATURE_SETS.items():
        product, idiomatic = (dependencies(side, flags) for side in SIDES)
        added = sorted(name for name, _version in product - idiomatic)
        print(f"| {features} | {len(idiomatic)} | {len(added)} | {', '.join(added)} |", flush=True)


def stripped_megabytes(side, flags):
    compile_seconds(side, "build", "--profile", "bench", *flags)
    stripped = WORK / side / "stripped"
    subprocess.run(["strip", "-o", stripped, TARGET / "release" / f"routes-{side}"], check=True)
    return stripped.stat().st_size / 1e6


def report_sizes():
    print("| Features | Product, MB | Idiomatic actix, MB |")
    print("|---|--:|--:|")
    for features, flags in FEATURE_SETS.items():
        product, idiomatic = (stripped_megabytes(side, flags) for side in SIDES)
        print(f"| {features} | {product:.2f} | {idiomatic:.2f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("report", nargs="?", choices=["times", "crates", "sizes"], help="default: all")
    parser.add_argument("--rounds", type=int, default=5, help="edits per command (default: 5)")
    options = parser.parse_args()

    reports = {
        "times": lambda: report_times(options.rounds),
        "crates": report_crates,
        "sizes": report_sizes,
    }
    for side in SIDES:
        generate(side)
    for name in [options.report] if options.report else reports:
        reports[name]()
        print()


if __name__ == "__main__":
    main()
