//! Attributes that are misspelled or in the wrong place. Each is reported and taken off, so that
//! rustc does not report it again.

use syn::{Attribute, FnArg, ImplItemFn, Signature};

use super::attributes::{ROUTE_ATTRIBUTES, SOURCES, take_attributes};
use crate::errors::{Errors, nearest};

fn of_arguments() -> Vec<&'static str> {
    [&SOURCES[..], &["out", "rule"]].concat()
}

fn name(attribute: &Attribute) -> String {
    let ident = attribute.path().get_ident();
    ident.map(ToString::to_string).unwrap_or_default()
}

/// Removes and returns our attributes on the arguments of a function that is no route.
pub fn strip_arguments(signature: &mut Signature) -> Vec<(&'static str, Attribute)> {
    let mut found = Vec::new();
    for input in &mut signature.inputs {
        if let FnArg::Typed(typed) = input {
            found.extend(take_attributes(&mut typed.attrs, &of_arguments()));
        }
    }
    found
}

/// A method without a route attribute, which may have been meant to have one.
pub fn on_plain_method(method: &mut ImplItemFn, errors: &mut Errors) {
    let stripped = strip_arguments(&mut method.sig);
    let meant = |attribute: &Attribute| {
        let name = name(attribute);
        // Another crate's attribute may look like ours, so a likeness alone is not enough.
        let is_slip = |route: &&str| {
            route.eq_ignore_ascii_case(&name)
                || (!stripped.is_empty() && strsim::damerau_levenshtein(route, &name) == 1)
        };
        ROUTE_ATTRIBUTES.into_iter().find(is_slip)
    };
    let mut attributes = method.attrs.iter().enumerate();
    if let Some((at, meant)) = attributes.find_map(|(at, attribute)| Some((at, meant(attribute)?)))
    {
        let attribute = method.attrs.remove(at);
        let name = name(&attribute);
        errors.on(
            attribute.path(),
            format!("unknown attribute `{name}`; did you mean `{meant}`?"),
        );
    } else if let Some((name, attribute)) = stripped.first() {
        errors.on(attribute, format!("`#[{name}]` only works on a route; put `#[get]`, `#[post]` or the like on this method"));
    }
}

/// Turns `#[actix_web::get]`, which cannot work on a method, into ours.
pub fn routes_of_actix(attributes: &mut [Attribute], errors: &mut Errors) {
    for attribute in attributes {
        if let syn::Meta::List(list) = &mut attribute.meta
            && let [first, last] = list.path.segments.iter().collect::<Vec<_>>()[..]
            && first.ident == "actix_web"
            && ROUTE_ATTRIBUTES.iter().any(|name| last.ident == name)
        {
            let name = last.ident.clone();
            errors.on(&list.path, format!("this is actix's attribute for functions; in a controller write just `{name}`, which needs no import"));
            list.path = name.into();
        }
    }
}

pub fn on_route(attributes: &mut Vec<Attribute>, errors: &mut Errors) {
    for (name, attribute) in take_attributes(attributes, &of_arguments()) {
        errors.on(
            attribute,
            format!("`#[{name}]` goes on an argument, inside the method's parentheses"),
        );
    }
}

/// What is left on an argument once our attributes are off. rustc allows only its own there.
pub fn on_argument(attributes: &mut Vec<Attribute>, errors: &mut Errors) {
    attributes.retain(|attribute| {
        let name = name(attribute);
        let guess = |meant| format!("did you mean `{meant}`?");
        let fix = match name.as_str() {
            "allow" | "expect" | "warn" | "deny" | "forbid" | "cfg" | "cfg_attr" => None,
            "json" | "form" => Some(guess("body")),
            "validate" | "garde" => Some(guess("rule")),
            "default" | "serde" => Some("names and defaults are options of the source, as in `#[bind(name = \"n\", default = 1)]`".into()),
            name => nearest(name, &of_arguments()).map(guess),
        };
        if let Some(fix) = &fix {
            errors.on(attribute.path(), format!("unknown attribute `{name}`; {fix}"));
        }
        fix.is_none()
    });
}
