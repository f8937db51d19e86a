//! Arguments that actix extracts.

mod raw_body;
mod replay;
mod trust;
mod whole_body;
