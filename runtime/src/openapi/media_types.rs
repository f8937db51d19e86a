//! The media types under which a return value is sent.

use crate::describe::{BINARY, ReplyType};
use crate::response::media_type::is_json;
use crate::route::{Output, Route};

pub(super) const JSON: &str = "application/json";
pub(super) const ANY: &str = "*/*";

/// For a value that the library writes as JSON.
pub(super) fn of_data(route: &Route) -> Vec<&'static str> {
    let mut declared = route.spec().produces.clone();
    // The route's other types are those of the other side.
    if route.action().answer.sides.len() > 1 {
        declared.retain(|name| is_json(name));
    }
    or_else(declared, &[JSON])
}

/// For a responder that does not say what it sends.
pub(super) fn of_unknown(route: &Route) -> Vec<&'static str> {
    or_else(route.spec().produces.clone(), &[ANY])
}

/// For a responder that says that it sends `described`. With `chooses_head`, the method may add any header.
pub(super) fn of_described<'r>(
    described: &'r str,
    responder: &ReplyType,
    chooses_head: bool,
    route: &'r Route,
) -> Vec<&'r str> {
    let is_type_output = |target| matches!(target, Output::Header(name) if name.eq_ignore_ascii_case("Content-Type"));
    let mut outputs = route.action().outputs.iter();
    let may_set_type = chooses_head || outputs.any(|output| is_type_output(output.target));
    if described == BINARY && may_set_type {
        return or_else(route.spec().produces.clone(), &[BINARY, ANY]);
    }
    let label = route.layout.label_for(responder.key);
    vec![
        label
            .and_then(|label| label.to_str().ok())
            .unwrap_or(described),
    ]
}

fn or_else(declared: Vec<&'static str>, usual: &[&'static str]) -> Vec<&'static str> {
    if declared.is_empty() {
        usual.to_vec()
    } else {
        declared
    }
}
