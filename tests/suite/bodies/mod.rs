//! Request bodies: their content types, charsets and codings, and XML.

mod charsets;
pub mod codings;
mod content_types;
mod xml;
mod xml_elements;
mod xml_namespaces;
