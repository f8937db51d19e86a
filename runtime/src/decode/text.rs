//! Offers text to a visitor on the general path.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::Visitor;

use super::convert;
use super::error::{DecodeError, Visited};
use super::input::Input;
use super::retry::{Form, Scalar};
use super::strict::JsonType;
use crate::describe::Shape;
use crate::request::Node;
use crate::rules;

/// Offers `text`, which is that of `input`, and notes what may help if the visitor cannot parse it.
pub(super) fn offer<'r, V: Visitor<'r>>(
    input: Input<'_, 'r>,
    mut text: Cow<'r, str>,
    visitor: V,
) -> Visited<'r, V> {
    input.expect_json(JsonType::String);
    if input.form() == Some(Form::WithSeconds) {
        text.to_mut().push_str(":00");
    }
    visit(text, visitor).map_err(|error| refused(input, error))
}

fn refused(input: Input<'_, '_>, error: DecodeError) -> DecodeError {
    if input.node().without_attributes().is_blank() {
        return DecodeError::absent();
    }
    if let Some(scalar) = Scalar::new(input.key(), input.node()).filter(Scalar::is_time_in_minutes)
    {
        let retry = input.retry();
        retry.guess([retry.form_adjustment(scalar, Form::WithSeconds)]);
    }
    error
}

pub(super) fn visit<'r, V: Visitor<'r>>(text: Cow<'r, str>, visitor: V) -> Visited<'r, V> {
    match text {
        Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
        Cow::Owned(text) => visitor.visit_string(text),
    }
}

/// Text that `Validate` can reach is escaped later, after its rules.
pub(super) fn escaped<'r>(input: &Input<'_, 'r>) -> Result<Cow<'r, str>, DecodeError> {
    let text = input.text()?;
    if input.escapes()
        && !matches!(input.shape(), Shape::Text)
        && let Cow::Owned(escaped) = rules::escaped(&text)
    {
        return Ok(escaped.into());
    }
    Ok(text)
}

pub(super) fn visit_variant_name<'r, V: Visitor<'r>>(
    input: Input<'_, 'r>,
    variants: &'static [&'static str],
    visitor: V,
) -> Visited<'r, V> {
    let text = input.text()?;
    input.expect_variant(&text, variants);
    match convert::variant_name(variants, &text) {
        Some(name) => visitor.visit_borrowed_str(name),
        None => visit(text, visitor),
    }
}

/// The JSON for a `RawValue`: that which was sent, text that is JSON, or what a `Value` would get of several keys.
pub(super) fn raw_json<'r>(input: Input<'_, 'r>) -> Result<&'r str, DecodeError> {
    let json = match input.single()? {
        node @ (Node::Json(_) | Node::Map(_) | Node::List(_) | Node::Element(_)) => node,
        _ => input.parse_json(input.keep(input.text()?))?,
    };
    match json {
        Node::Json(raw) if !input.escapes() => Ok(raw),
        _ => {
            let value = serde_json::Value::deserialize(input.with_node(json))?;
            Ok(input.keep(value.to_string().into()))
        }
    }
}
