//! Arguments that actix extracts.

mod replay;
mod trust;
