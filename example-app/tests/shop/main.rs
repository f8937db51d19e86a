//! Starts the real binary on a real socket and drives it over HTTP.

mod books;
mod orders;
mod partner;
mod startup;
mod support;
mod users;
