//! `allocations [FILTER…]` prints each workload's name and both sides' allocations per request.
//!
//! It is a program of its own so that counting never slows the code that is being timed.

use std::{alloc::System, env};

use actix_web::rt;
use benches::workload;
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() {
    let filters: Vec<String> = env::args().skip(1).collect();
    let runtime = rt::System::new();
    for workload in workload::matching(&filters) {
        let (product, baseline) = workload.sides(&runtime);
        let (product, baseline) = (
            product.allocations(&runtime),
            baseline.allocations(&runtime),
        );
        println!("{} {product} {baseline}", workload.name);
    }
}
