//! actix-controller side by side with idiomatic actix-web.
//!
//! | Command | Measures |
//! |---|---|
//! | `cargo bench -p benches --bench side_by_side [-- FILTER…]` | time and allocations, in-process |
//! | `cargo bench -p benches --bench over_a_socket [-- FILTER…]` | the server's CPU time, on loopback |
//! | `benches/scripts/instructions.sh [FILTER…]` | instructions per request, under callgrind |
//! | `benches/scripts/axum.sh [FILTER…]` | time against axum, in-process |
//! | `benches/scripts/rmcp.sh` | the server's CPU time for a tool call, against rmcp |
//! | `benches/scripts/compile_time.py` | rebuild time, binary size and crates added |

pub mod endpoint;
pub mod idiomatic;
pub mod intake;
pub mod model;
pub mod product;
pub mod rows;
pub mod sample;
pub mod side;
pub mod socket;
mod ticks;
pub mod timing;
pub mod workload;

#[cfg(test)]
mod tests;
