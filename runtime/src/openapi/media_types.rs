//! The media types under which a return value is sent.

use crate::describe::ReturnKind;
use crate::response::media_type::{is_json, is_json_lines, is_raw};
use crate::route::{Output, Route};

pub(super) const JSON: &str = "application/json";
pub(super) const ANY: &str = "*/*";
const BINARY: &str = "application/octet-stream";

/// `sent` is the return type, or one side of an `Either`.
pub(super) fn media_types(sent: ReturnKind, route: &Route) -> Vec<&'static str> {
    let (action, produces) = (route.action(), &route.spec().produces);
    let only_raw = match produces[..] {
        [only] if is_raw(only) => Some(only),
        _ => None,
    };
    let is_type_output = |target| matches!(target, Output::Header(name) if name.eq_ignore_ascii_case("Content-Type"));
    let may_set_type = action.answer.may_set_status
        || action
            .outputs
            .iter()
            .any(|output| is_type_output(output.target));
    let mut declared = produces.clone();
    let usual = match sent {
        ReturnKind::Events => return vec!["text/event-stream"],
        ReturnKind::JsonLines => {
            let named = declared.into_iter().find(|name| is_json_lines(name));
            return vec![named.or(only_raw).unwrap_or("application/jsonl")];
        }
        ReturnKind::Bytes if !may_set_type => return vec![only_raw.unwrap_or(BINARY)],
        ReturnKind::Bytes if declared.is_empty() => return vec![BINARY, ANY],
        // The route's other types are those of the other side.
        ReturnKind::Data | ReturnKind::PlainJson if action.answer.sides.len() > 1 => {
            declared.retain(|name| is_json(name));
            JSON
        }
        ReturnKind::Untouched => ANY,
        _ => JSON,
    };
    if declared.is_empty() {
        vec![usual]
    } else {
        declared
    }
}
