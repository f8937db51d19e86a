//! Arguments that actix extracts.

mod replay;
mod trust;
mod whole_body;
