//! Times every workload beside its baseline, and prints a Markdown table.

use std::{env, process::Command};

use actix_web::rt::System;
use benches::{
    timing::{self, Comparison},
    workload::{self, Baseline, Workload},
};

const HEADER: &str = "\
| Workload            | Ratio |   Quartiles | Target | Time   | Product ns | Baseline ns |   Allocations |
|---------------------|------:|------------:|-------:|--------|-----------:|------------:|--------------:|";

const LEGEND: &str = "\
Ratio: the median of the product's time over the baseline's in the same round.
Baseline: idiomatic actix; for fault-*, the product's valid request; for bearer-by-hand, the
product with a hand-written FromRequest.
Allocations: per request, product / baseline; ! marks more than idiomatic actix makes.";

fn main() {
    let (flags, filters): (Vec<String>, Vec<String>) = env::args()
        .skip(1)
        .partition(|argument| argument.starts_with('-'));
    // `cargo test --all-targets` runs this program too, unoptimised and without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return;
    }
    let workloads = workload::matching(&filters);
    assert!(
        !workloads.is_empty(),
        "no workload's name contains any of {filters:?}"
    );

    let runtime = System::new();
    println!("{HEADER}");
    for (workload, allocations) in workloads.iter().zip(count_allocations(&filters)) {
        let (product, baseline) = workload.sides(&runtime);
        print_row(
            workload,
            &timing::compare(&runtime, &product, &baseline),
            allocations,
        );
    }
    println!("\n{LEGEND}");
}

/// The product's and the baseline's counts, in the order of the workloads.
fn count_allocations(filters: &[String]) -> Vec<(usize, usize)> {
    let output = Command::new(env!("CARGO_BIN_EXE_allocations"))
        .args(filters)
        .output()
        .expect("cargo builds the allocations program");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .map(|line| {
            let mut counts = line
                .split(' ')
                .skip(1)
                .filter_map(|count| count.parse().ok());
            counts
                .next()
                .zip(counts.next())
                .expect("a name and two counts")
        })
        .collect()
}

fn print_row(workload: &Workload, times: &Comparison, (product, baseline): (usize, usize)) {
    let Comparison {
        ratio,
        spread: (low, high),
        product_ns,
        baseline_ns,
    } = *times;
    let spread = format!("{low:.2}-{high:.2}");
    let (target, verdict) = match workload.target {
        Some(target) => (
            format!("{target:.2}"),
            if ratio <= target { "met" } else { "missed" },
        ),
        None => (String::new(), ""),
    };
    let too_many = matches!(workload.baseline, Baseline::Idiomatic) && product > baseline;
    let allocations = format!("{}{product} / {baseline}", if too_many { "! " } else { "" });
    println!(
        "| {:<19} | {ratio:>5.2} | {spread:>11} | {target:>6} | {verdict:<6} \
         | {product_ns:>10.0} | {baseline_ns:>11.0} | {allocations:>13} |",
        workload.name
    );
}
