//! Compares the CPU time of the two servers on loopback, and prints a Markdown table. It needs Linux.

use std::{env, io};

use actix_web::rt::System;
use benches::{endpoint::Endpoint, idiomatic, product, sample, socket::Served, timing, workload};

const HEADER: &str = "\
| Workload       | Ratio | Quartiles | Target | Product µs | Baseline µs |
|----------------|------:|----------:|-------:|-----------:|------------:|";

fn main() -> io::Result<()> {
    // `cargo test --all-targets` runs this program too, unoptimised and without the flag.
    if !env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let filters: Vec<String> = env::args().skip(1).filter(|a| a != "--bench").collect();
    let is_wanted = |name: &str| filters.is_empty() || filters.iter().any(|f| name.contains(f));

    println!("{HEADER}");
    for workload in workload::over_a_socket() {
        if !is_wanted(&workload.name) {
            continue;
        }
        // Panics unless both sides send the same bytes.
        workload.sides(&System::new());
        let start = |mount| Served::start(mount, workload.endpoint, &workload.sample);
        let (mut product, mut baseline) = (start(product::mount)?, start(idiomatic::mount)?);
        let requests = match workload.endpoint {
            Endpoint::Streams | Endpoint::Intake => 1,
            _ if workload.name.ends_with("100kb") => 50,
            _ => 500,
        };
        let turn = |side: &mut Served| side.measure(requests).expect("the server answers");
        let times = timing::in_rounds(|| turn(&mut product), || turn(&mut baseline));
        print_row(&workload.name, workload.target, &times);
    }
    for (name, burst, count) in [("echo", 1, 500), ("echo-bursts", 100, 50)] {
        if is_wanted(name) {
            let open = |mount| {
                let mut side = Served::start(mount, Endpoint::Intake, &sample::handshake())?;
                side.upgrade().map(|()| side)
            };
            let (mut product, mut baseline) = (open(product::mount)?, open(idiomatic::mount)?);
            let turn = |side: &mut Served| {
                side.measure_echoes(burst, count)
                    .expect("the server echoes")
            };
            print_row(
                name,
                Some(1.1),
                &timing::in_rounds(|| turn(&mut product), || turn(&mut baseline)),
            );
        }
    }
    if is_wanted("tool-call") {
        let start = |sample| Served::start(product::mount, Endpoint::Tools, &sample);
        let (mut call, mut request) = (start(sample::tool_call())?, start(sample::tool_route())?);
        assert_eq!(
            call.json()?["result"]["structuredContent"]["result"],
            request.json()?
        );
        let turn = |side: &mut Served| side.measure(500).expect("the server answers");
        print_row(
            "tool-call",
            Some(1.5),
            &timing::in_rounds(|| turn(&mut call), || turn(&mut request)),
        );
    }
    Ok(())
}

fn print_row(name: &str, target: Option<f64>, times: &timing::Comparison) {
    let target = target.map(|ratio| format!("{ratio:.2}"));
    println!(
        "| {name:<14} | {:>5.2} | {:.2}-{:.2} | {:>6} | {:>10.1} | {:>11.1} |",
        times.ratio,
        times.spread.0,
        times.spread.1,
        target.unwrap_or_default(),
        times.product_ns / 1000.0,
        times.baseline_ns / 1000.0,
    );
}
