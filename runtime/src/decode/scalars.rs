//! Numbers and booleans on the general path, where a name may have been sent more than once.

use std::str::FromStr;

use super::convert;
use super::error::DecodeError;
use super::input::Input;
use crate::assumptions::IntegerType;
use crate::error::Message;
use crate::request::Node;

/// `name` is that of `T`.
pub(super) fn integer<T: FromStr + PartialEq>(
    node: Node<'_>,
    name: &str,
) -> Result<T, DecodeError> {
    let expected = |sent: &str| match IntegerType::named(name) {
        Some(integer) => convert::integer_message(integer, sent),
        None => Message::new("invalid.integer"),
    };
    scalar(node, convert::integer, &expected)
}

pub(super) fn float<T>(node: Node<'_>) -> Result<T, DecodeError>
where
    T: FromStr + PartialEq + Copy + Into<f64>,
{
    scalar(node, convert::float, &|_| Message::new("invalid.number"))
}

pub(super) fn boolean(input: Input<'_, '_>) -> Result<bool, DecodeError> {
    match input.scalar_node() {
        Node::Bare(_) | Node::Json("true") => Ok(true),
        Node::Json("false") => Ok(false),
        Node::Many(_) if input.repeats_json_key() => boolean(input.with_node(input.single()?)),
        // A checkbox follows a hidden field that says "no", so any "yes" wins.
        Node::Many(nodes) => {
            let mut any = None;
            for node in nodes {
                match boolean(input.with_node(*node)) {
                    Ok(value) => any = Some(value || any == Some(true)),
                    Err(error) if error.is_absent() => {}
                    Err(error) => return Err(error),
                }
            }
            any.ok_or_else(DecodeError::absent)
        }
        node => scalar(node, convert::boolean, &|_| Message::new("invalid.boolean")),
    }
}

/// Converts text. Spellings of one value, such as `1` and `01`, are no duplicates.
fn scalar<T: PartialEq>(
    node: Node<'_>,
    convert: fn(&str) -> Option<T>,
    expected: &dyn Fn(&str) -> Message,
) -> Result<T, DecodeError> {
    if let Node::Many([first, rest @ ..]) = node {
        let first = scalar(*first, convert, expected);
        for other in rest {
            match (&first, scalar(*other, convert, expected)) {
                (Ok(first), Ok(other)) if *first == other => {}
                (Err(first), Err(other)) if first.cause() == other.cause() => {}
                _ => return Err(DecodeError::duplicate(node)),
            }
        }
        return first;
    }
    let node = node.without_attributes();
    let text = node.text().unwrap_or_default();
    convert(&text).ok_or_else(|| DecodeError::mismatch(node, expected(&text)))
}
