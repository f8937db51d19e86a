//! The general path: reads any node as whatever type asks for it.

use std::borrow::Cow;

use serde::de::value::UnitDeserializer;
use serde::de::{Deserializer, Error as _, Visitor};

use super::enums::SentVariant;
use super::error::DecodeError;
use super::input::{Hint, Input};
use super::lists::ListItems;
use super::objects::Members;
use super::retry::{self, Form};
use super::{convert, scalars};
use crate::assumptions::{self, TypeKey};
use crate::describe::{Shape, TypeInfo, TypeKind, UPLOAD_TYPE};
use crate::error::Message;
use crate::request::{Node, counts_from_zero};
use crate::rules::escaped;

type Visited<'r, V> = Result<<V as Visitor<'r>>::Value, DecodeError>;

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
            visitor.$visit(scalars::integer::<$type>(self.node(), stringify!($type))?)
        }
    )*};
}

impl<'r> Deserializer<'r> for Input<'_, 'r> {
    type Error = DecodeError;

    integers! {
        deserialize_i8 visit_i8 i8; deserialize_i16 visit_i16 i16; deserialize_i32 visit_i32 i32;
        deserialize_i64 visit_i64 i64; deserialize_i128 visit_i128 i128;
        deserialize_u8 visit_u8 u8; deserialize_u16 visit_u16 u16; deserialize_u32 visit_u32 u32;
        deserialize_u64 visit_u64 u64; deserialize_u128 visit_u128 u128;
    }

    fn deserialize_f32<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visitor.visit_f32(scalars::float(self.node())?)
    }

    fn deserialize_f64<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visitor.visit_f64(scalars::float(self.node())?)
    }

    fn deserialize_bool<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visitor.visit_bool(scalars::boolean(self)?)
    }

    fn deserialize_char<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        self.deserialize_str(visitor)
    }

    /// Types that parse text ask this way, and must get it as it was sent.
    #[inline]
    fn deserialize_str<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        if assumptions::is_borrowed_str::<V::Value>() {
            return visitor.visit_borrowed_str(self.keep(escaped_text(&self)?));
        }
        visit_text(self.text()?, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visit_text(escaped_text(&self)?, visitor)
    }

    fn deserialize_bytes<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        match self.single()?.text() {
            Some(text) => visitor.visit_borrowed_bytes(self.keep(text).as_bytes()),
            None => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        match self.node() {
            Node::Json("null") if assumptions::is_double_option::<V::Value>() => {
                visitor.visit_some(self)
            }
            Node::Absent | Node::Json("null") => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        if self.node().is_blank() {
            visitor.visit_unit()
        } else {
            Err(DecodeError::of("invalid"))
        }
    }

    fn deserialize_unit_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Visited<'r, V> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'r>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Visited<'r, V> {
        if name == UPLOAD_TYPE {
            return match self.single()? {
                Node::File(upload) => visitor.visit_byte_buf(self.retry().ticket_for(upload)),
                node => Err(DecodeError::mismatch(node, Message::new("invalid.file"))),
            };
        }
        if assumptions::is_serde_json_token(name) {
            let json = match self.single()? {
                json @ Node::Json(_) => json,
                _ => self.parse_json(self.keep(self.text()?))?,
            };
            if let Node::Json(raw) = json {
                return serde_json::Deserializer::from_str(raw)
                    .deserialize_newtype_struct(name, visitor)
                    .map_err(|_| DecodeError::of("invalid.json"));
            }
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visitor.visit_seq(&mut ListItems::new(self)?)
    }

    fn deserialize_tuple<V: Visitor<'r>>(self, length: usize, visitor: V) -> Visited<'r, V> {
        if matches!(self.node(), Node::Absent) {
            return Err(DecodeError::absent());
        }
        ListItems::new(self)?.visit_exactly(length, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Visited<'r, V> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visitor.visit_map(Members::new(self, None)?)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Visited<'r, V> {
        visitor.visit_map(Members::new(self, Some(fields))?)
    }

    fn deserialize_enum<V: Visitor<'r>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Visited<'r, V> {
        visitor.visit_enum(SentVariant::new(self, variants)?)
    }

    fn deserialize_identifier<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        match self.form() {
            Some(Form::Variant(variants)) => visit_variant_name(self, variants, visitor),
            _ => visit_text(self.text()?, visitor),
        }
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visitor.visit_unit()
    }

    /// serde asks this way for a value that it buffers, so the form is ours to choose.
    fn deserialize_any<V: Visitor<'r>>(mut self, visitor: V) -> Visited<'r, V> {
        // A field is buffered for serde's own type. Only an untagged enum buffers itself.
        if assumptions::is_serde_buffer::<V::Value>() && self.target() != TypeKey::of::<V::Value>()
        {
            self = self.inside_untagged();
        }
        match (self.node(), self.hint(), self.form()) {
            (Node::Absent, Hint::Known(info), _) if info.option_depth > 0 => visitor.visit_unit(),
            (Node::Absent, ..) => Err(DecodeError::absent()),
            (Node::Probe, ..) => visitor.visit_borrowed_bytes(retry::probe_bytes()),
            (.., Some(Form::Text)) => self.deserialize_string(visitor),
            (.., Some(Form::Number)) => visit_number(self.node(), visitor),
            (.., Some(Form::Bool)) => self.deserialize_bool(visitor),
            (.., Some(Form::List)) => self.deserialize_seq(visitor),
            (.., Some(Form::Object)) => self.deserialize_map(visitor),
            (.., Some(Form::Variant(variants))) => visit_variant_name(self, variants, visitor),
            (_, Hint::Field(info), _) => visit_as(self, &info(), visitor),
            (_, Hint::Known(info), _) => visit_as(self, info, visitor),
            (_, Hint::None, _) => visit_as_sent(self, visitor),
        }
    }
}

#[inline]
fn visit_text<'r, V: Visitor<'r>>(text: Cow<'r, str>, visitor: V) -> Visited<'r, V> {
    match text {
        Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
        Cow::Owned(text) => visitor.visit_string(text),
    }
}

/// Text that `Validate` can reach is escaped later, after its rules.
#[inline]
fn escaped_text<'r>(input: &Input<'_, 'r>) -> Result<Cow<'r, str>, DecodeError> {
    let text = input.text()?;
    if input.escapes()
        && !matches!(input.shape(), Shape::Text)
        && let Cow::Owned(escaped) = escaped(&text)
    {
        return Ok(escaped.into());
    }
    Ok(text)
}

fn visit_number<'r, V: Visitor<'r>>(node: Node<'r>, visitor: V) -> Visited<'r, V> {
    if let Ok(number) = scalars::integer(node, "u64") {
        visitor.visit_u64(number)
    } else if let Ok(number) = scalars::integer(node, "i64") {
        visitor.visit_i64(number)
    } else {
        visitor.visit_f64(scalars::float(node)?)
    }
}

fn visit_variant_name<'r, V: Visitor<'r>>(
    input: Input<'_, 'r>,
    variants: &'static [&'static str],
    visitor: V,
) -> Visited<'r, V> {
    let text = input.text()?;
    match convert::variant_name(variants, &text) {
        Some(name) => visitor.visit_borrowed_str(name),
        None => visit_text(text, visitor),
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
        TypeKind::Integer | TypeKind::Float => visit_number(node, visitor),
        TypeKind::Text => input.deserialize_string(visitor),
        TypeKind::List(item) => visitor.visit_seq(&mut ListItems::new(input)?.of_type(item)),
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
            _ => serde_json::Deserializer::from_str(raw)
                .deserialize_any(visitor)
                .map_err(DecodeError::custom),
        },
        Node::File(upload) => visitor.visit_byte_buf(input.retry().ticket_for(upload)),
        Node::Many(_) | Node::List(_) => input.deserialize_seq(visitor),
        Node::Map(entries) if !input.key().is_empty() && counts_from_zero(entries) => {
            input.deserialize_seq(visitor)
        }
        Node::Map(_) | Node::Element(_) => input.deserialize_map(visitor),
        node @ (Node::Absent | Node::Probe | Node::Undecodable | Node::Irregular) => {
            Err(DecodeError::mismatch(node, Message::new("invalid")))
        }
    }
}
