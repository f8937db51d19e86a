//! The names of our attributes. rustc does not know them, so each is taken off once it is read.

use syn::Attribute;

pub const ROUTE_ATTRIBUTES: [&str; 8] = [
    "get", "post", "put", "patch", "delete", "head", "options", "route",
];
pub const SOURCES: [&str; 12] = [
    "bind",
    "path",
    "query",
    "body",
    "header",
    "cookie",
    "file",
    "server",
    "source",
    "inject",
    "common",
    "credential",
];
pub const OTHERS: [&str; 3] = ["out", "rule", "doc"];

/// Removes and returns the attributes with one of these names.
pub fn take_attributes(
    attributes: &mut Vec<Attribute>,
    names: &[&'static str],
) -> Vec<(&'static str, Attribute)> {
    let mut taken = Vec::new();
    attributes.retain(|attribute| {
        let name = names.iter().find(|name| attribute.path().is_ident(name));
        taken.extend(name.map(|name| (*name, attribute.clone())));
        name.is_none()
    });
    taken
}
