//! Answers a type that asks for "anything". serde does so for all that it buffers.

use serde::de::value::UnitDeserializer;
use serde::de::{Deserializer, Error as _, Expected, Visitor};

use super::error::{Cause, DecodeError, Refused, Visited};
use super::input::{Hint, Input};
use super::lists::ListItems;
use super::retry::{Adjustment, Form, Scalar, offer_probe};
use super::strict::JsonType;
use super::text::visit_variant_name;
use super::{long_numbers, scalars};
use crate::assumptions::{self, TypeKey};
use crate::describe::{TypeInfo, TypeKind};
use crate::error::Message;
use crate::request::{Node, counts_from_zero};

/// Offers the value in the form that a retry or its field's type calls for, or else as it was sent.
pub(super) fn visit<'r, V: Visitor<'r>>(mut input: Input<'_, 'r>, visitor: V) -> Visited<'r, V> {
    let is_buffered = assumptions::is_serde_buffer::<V::Value>();
    // A field is buffered for serde's own type. Only an untagged enum buffers itself.
    if is_buffered && input.target() != TypeKey::of::<V::Value>() {
        input = input.inside_untagged();
        if input.retry().start_untagged(input.target()) {
            return offer_probe(visitor);
        }
    }
    let node = input.scalar_node();
    let input = input.with_node(node);
    // serde fills a tagged enum from an array too.
    if assumptions::is_tag_and_buffer::<V::Value>()
        && matches!(node, Node::Json(raw) if raw.starts_with('['))
    {
        input.expect_json(JsonType::Object);
    }
    match (node, input.hint(), input.form()) {
        (Node::Absent, Hint::Known(info), _) if info.option_depth > 0 => visitor.visit_unit(),
        (Node::Absent, ..) => Err(DecodeError::absent()),
        (Node::Probe, ..) => offer_probe(visitor),
        _ if is_buffered && input.retry().is_probing(node) => offer_probe(visitor),
        (.., Some(Form::Text | Form::WithSeconds)) => input.deserialize_string(visitor),
        // A decimal type asks for the digits of a JSON number, which is no conversion.
        (.., Some(Form::Digits)) => input.with_audit(None).deserialize_string(visitor),
        (.., Some(Form::Number)) => visit_number(input, visitor),
        (.., Some(Form::Bool)) => input.deserialize_bool(visitor),
        (.., Some(Form::List)) => input.deserialize_seq(visitor),
        (.., Some(Form::Object)) => input.deserialize_map(visitor),
        (.., Some(Form::Variant(variants))) => visit_variant_name(input, variants, visitor),
        _ if is_buffered && asks_about_text(&input) => offer_probe(visitor),
        (_, Hint::Field(info), _) => visit_as(input, &info(), visitor),
        (_, Hint::Known(info), _) => visit_as(input, info, visitor),
        (_, Hint::None, _) => visit_as_sent(input, visitor),
    }
}

/// Whether to find out now if a blank or a time is what some buffered type has refused.
fn asks_about_text(input: &Input<'_, '_>) -> bool {
    let retry = input.retry();
    if input.is_untagged() || !retry.has(&Adjustment::AskAboutText) {
        return false;
    }
    match Scalar::new(input.key(), input.node()) {
        Some(scalar) if scalar.node.is_blank() => retry.ask_about_scalar(scalar, Form::Omitted),
        Some(scalar) if scalar.is_time_in_minutes() => {
            retry.ask_about_scalar(scalar, Form::WithSeconds)
        }
        _ => false,
    }
}

/// A number that an `f64` would round goes as text to a type that parses text, such as a decimal.
fn visit_json_number<'r, V: Visitor<'r>>(
    input: Input<'_, 'r>,
    raw: &'r str,
    visitor: V,
) -> Visited<'r, V> {
    if assumptions::is_serde_json_type::<V::Value>() {
        return serde_json::Deserializer::from_str(raw)
            .deserialize_any(visitor)
            .map_err(DecodeError::custom);
    }
    if let Some(scalar) = Scalar::new(input.key(), input.node()).filter(Scalar::is_long_number) {
        let retry = input.retry();
        if !assumptions::is_serde_buffer::<V::Value>() {
            if assumptions::parses_text(&(&visitor as &dyn Expected).to_string()) {
                return visitor.visit_borrowed_str(raw);
            }
        } else if !input.is_untagged() && retry.ask_about_scalar(scalar, Form::Digits) {
            return offer_probe(visitor);
        } else if long_numbers::is_beyond_floats(raw)
            && !retry.is_settled_or_waiting(scalar, Form::Digits)
        {
            // An untagged enum cannot be asked.
            return Err(DecodeError::of("invalid.digits"));
        }
    }
    // serde_json would do the same, but not once some crate turns on its `arbitrary_precision`.
    if let Ok(number) = raw.parse() {
        visitor.visit_u64(number)
    } else if let Ok(number @ ..0) = raw.parse() {
        visitor.visit_i64(number)
    } else {
        visitor.visit_f64(scalars::float(input.node())?)
    }
}

fn visit_number<'r, V: Visitor<'r>>(input: Input<'_, 'r>, visitor: V) -> Visited<'r, V> {
    let node = input.node();
    if !node.is_blank() {
        input.expect_json(JsonType::Number);
    }
    if let Ok(number) = scalars::integer(node, "u64") {
        visitor.visit_u64(number)
    } else if let Ok(number) = scalars::integer(node, "i64") {
        visitor.visit_i64(number)
    } else {
        visitor.visit_f64(scalars::float(node)?)
    }
}

/// Offers a value that serde is about to buffer in the form that its field will want.
fn visit_as<'r, V: Visitor<'r>>(
    input: Input<'_, 'r>,
    info: &TypeInfo,
    visitor: V,
) -> Visited<'r, V> {
    let node = input.node();
    match &info.kind {
        _ if node.is_null() && info.option_depth > 1 => visitor.visit_some(UnitDeserializer::new()),
        _ if node.is_null() => visitor.visit_unit(),
        TypeKind::Bool => input.deserialize_bool(visitor),
        TypeKind::Integer | TypeKind::Float => visit_number(input, visitor),
        TypeKind::Text => input.deserialize_string(visitor),
        TypeKind::List(item) => {
            let items = ListItems::of_any_length(input.with_optional(info.option_depth > 0))?;
            input.expect_list();
            visitor.visit_seq(&mut items.of_type(item))
        }
        TypeKind::Tuple => input.deserialize_seq(visitor),
        TypeKind::Map | TypeKind::OpenStruct | TypeKind::Struct(_) => {
            input.deserialize_map(visitor)
        }
        TypeKind::Enum { variants, .. } if node.text().is_some() => {
            visit_variant_name(input, variants, visitor)
        }
        _ => visit_as_sent(input, visitor),
    }
}

fn visit_as_sent<'r, V: Visitor<'r>>(input: Input<'_, 'r>, visitor: V) -> Visited<'r, V> {
    match input.node() {
        Node::Many(_) if input.repeats_json_key() => {
            visit_as_sent(input.with_node(input.single()?), visitor)
        }
        Node::Text(_) | Node::Bare(_) => input.deserialize_string(visitor),
        Node::Json(raw) => match raw.as_bytes().first() {
            Some(b'"') => input.deserialize_string(visitor),
            Some(b'[') => input.deserialize_seq(visitor),
            Some(b'{') => input.deserialize_map(visitor),
            Some(b'n') => visitor.visit_unit(),
            Some(b't' | b'f') => input.deserialize_bool(visitor),
            _ => visit_json_number(input, raw, visitor),
        },
        Node::File(upload) => visitor.visit_byte_buf(input.retry().ticket_for(upload)),
        Node::Many(_) | Node::List(_) => input.deserialize_seq(visitor).map_err(|mut error| {
            // `price=5&price.max=9` is a list of two only to a type that takes lists.
            if matches!(error.cause(), Cause::Refused(Refused::List, _)) && input.node().is_nested()
            {
                error.replace_cause(Cause::Container);
            }
            error
        }),
        Node::Map(entries) if !input.key().is_empty() && counts_from_zero(entries) => {
            input.deserialize_seq(visitor)
        }
        Node::Map(_) | Node::Element(_) => input.deserialize_map(visitor),
        node @ (Node::Absent | Node::Probe | Node::Undecodable | Node::Irregular) => {
            Err(DecodeError::mismatch(node, Message::new("invalid")))
        }
    }
}
