//! actix-controller side by side with idiomatic actix-web.
//!
//! | Command | Measures |
//! |---|---|
//! | `cargo bench -p benches [-- FILTER…]` | time and allocations, in-process |
//! | `benches/scripts/instructions.sh [FILTER…]` | instructions per request, under callgrind |
//! | `benches/scripts/axum.sh [FILTER…]` | time against axum, in-process |
//! | `benches/scripts/wrk.sh` | requests per second on loopback |
//! | `benches/scripts/compile_time.py` | rebuild time, binary size and crates added |

pub mod endpoint;
pub mod idiomatic;
pub mod model;
pub mod product;
pub mod rows;
pub mod sample;
pub mod side;
pub mod timing;
pub mod workload;

#[cfg(test)]
mod tests;
