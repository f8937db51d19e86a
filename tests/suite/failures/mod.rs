//! The app's own error types and failure bodies.

mod bodies;
mod derived;
mod documented;
mod panics;
mod richer;
