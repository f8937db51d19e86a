//! Arguments that actix extracts.

mod raw_body;
mod raw_reading;
mod replay;
mod trust;
mod whole_body;
