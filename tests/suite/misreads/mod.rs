//! Requests from public bug reports and from the specifications, each with its right result.

mod charsets;
mod escaping;
mod fault_names;
mod flattened;
mod headers;
mod keys;
mod media_types;
mod numbers;
mod own_code;
mod parts;
mod replies;
mod text_rules;
mod xml;
