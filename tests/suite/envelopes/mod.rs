//! The shape of successes and failures.

mod errors;
mod shapes;
