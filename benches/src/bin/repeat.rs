//! `repeat WORKLOAD product|baseline COUNT` sends one side's request `COUNT` times, for a profiler.

use std::{env, process::ExitCode};

use actix_web::rt::System;
use benches::{side::LARGEST_BATCH, workload};

const WARM_UP_REQUESTS: usize = 5;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    if repeat(&arguments).is_some() {
        return ExitCode::SUCCESS;
    }
    eprintln!("usage: repeat WORKLOAD product|baseline COUNT\nworkloads:");
    for workload in workload::matching(&[]) {
        eprintln!("  {}", workload.name);
    }
    ExitCode::FAILURE
}

fn repeat(arguments: &[String]) -> Option<()> {
    let [name, side, count] = arguments else {
        return None;
    };
    let count: usize = count.parse().ok()?;
    let runtime = System::new();
    let (product, baseline) = workload::named(name)?.sides(&runtime);
    let side = match side.as_str() {
        "product" => product,
        "baseline" => baseline,
        _ => return None,
    };
    for _ in 0..WARM_UP_REQUESTS {
        side.answer(&runtime);
    }
    for sent in (0..count).step_by(LARGEST_BATCH) {
        side.batch(LARGEST_BATCH.min(count - sent))
            .measure(&runtime);
    }
    Some(())
}
