//! The general path: reads any node as whatever type asks for it.

use std::any::type_name;
use std::borrow::Cow;

use serde::de::value::UnitDeserializer;
use serde::de::{Deserializer, Error as _, Visitor};

use crate::decode::convert;
use crate::decode::error::Error;
use crate::decode::input::{Hint, Input, Place};
use crate::decode::retry::Form;
use crate::describe::{Shape, TypeInfo, TypeKind, UPLOAD_TYPE};
use crate::error::Message;
use crate::request::Node;
use crate::rules::escaped;

/// Whether `T` is an `Option<Option<_>>`. serde reads both layers from one `null` without saying
/// so, and the compiler's own name for the type sees through aliases.
#[inline]
pub(crate) fn is_double_option<T>() -> bool {
    let sample = type_name::<Option<Option<u8>>>();
    type_name::<T>().starts_with(&sample[..sample.len() - "u8>>".len()])
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
            let expected = |sent: &str| convert::integer_message(stringify!($type), convert::is_whole(sent));
            visitor.$visit(self.scalar(convert::integer::<$type>, expected)?)
        }
    )*};
}

impl<'r> Deserializer<'r> for Input<'_, 'r> {
    type Error = Error;

    integers! {
        deserialize_i8 visit_i8 i8; deserialize_i16 visit_i16 i16; deserialize_i32 visit_i32 i32;
        deserialize_i64 visit_i64 i64; deserialize_i128 visit_i128 i128;
        deserialize_u8 visit_u8 u8; deserialize_u16 visit_u16 u16; deserialize_u32 visit_u32 u32;
        deserialize_u64 visit_u64 u64; deserialize_u128 visit_u128 u128;
    }

    fn deserialize_f32<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f32(self.scalar(convert::float, |_: &str| Message::new("invalid.number"))?)
    }

    fn deserialize_f64<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f64(self.scalar(convert::float, |_: &str| Message::new("invalid.number"))?)
    }

    fn deserialize_bool<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_bool(self.boolean()?)
    }

    fn deserialize_char<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    /// Types that parse text ask this way, and must get it as it was sent.
    #[inline]
    fn deserialize_str<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        if type_name::<V::Value>() == type_name::<&str>() {
            return visitor.visit_borrowed_str(self.keep(self.escaped_text()?));
        }
        visit_text(self.text()?, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        visit_text(self.escaped_text()?, visitor)
    }

    fn deserialize_bytes<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.single()?.text() {
            Some(text) => visitor.visit_borrowed_bytes(self.keep(text).as_bytes()),
            None => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.node {
            Node::Json("null") if is_double_option::<V::Value>() => visitor.visit_some(self),
            Node::Absent | Node::Json("null") => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.node.is_blank() {
            visitor.visit_unit()
        } else {
            Err(Error::of("invalid"))
        }
    }

    fn deserialize_unit_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'r>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if name == UPLOAD_TYPE {
            return match self.single()? {
                Node::File(upload) => visitor.visit_byte_buf(self.attempts.uploads.ticket(upload)),
                node => Err(self.mismatch(node, Message::new("invalid.file"))),
            };
        }
        if name.starts_with("$serde_json") {
            let raw = match self.single()? {
                Node::Json(raw) => Node::Json(raw),
                _ => self.json(self.keep(self.text()?))?,
            };
            if let Node::Json(raw) = raw {
                let value = serde_json::Deserializer::from_str(raw)
                    .deserialize_newtype_struct(name, visitor);
                return value.map_err(|_| Error::of("invalid.json"));
            }
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        self.visit_list(None, visitor)
    }

    fn deserialize_tuple<V: Visitor<'r>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.visit_list(Some(length), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.visit_list(Some(length), visitor)
    }

    fn deserialize_map<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_map(self.members(None)?)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(self.members(Some(fields))?)
    }

    fn deserialize_enum<V: Visitor<'r>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(self.choice(variants)?)
    }

    fn deserialize_identifier<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.form() {
            Some(Form::Variant(variants)) => self.visit_variant_name(variants, visitor),
            _ => visit_text(self.text()?, visitor),
        }
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_any<V: Visitor<'r>>(mut self, visitor: V) -> Result<V::Value, Error> {
        // Only an untagged enum buffers itself as a whole.
        let buffer = type_name::<V::Value>();
        self.is_untagged |=
            buffer != self.owner && buffer.starts_with("serde") && buffer.contains("::Content");
        match (self.hint, self.form()) {
            _ if self.is_absent_or_probe() => self.visit_absent(visitor),
            (_, Some(Form::Text)) => self.deserialize_string(visitor),
            (_, Some(Form::Number)) => self.visit_number(visitor),
            (_, Some(Form::Bool)) => self.deserialize_bool(visitor),
            (_, Some(Form::List)) => self.deserialize_seq(visitor),
            (_, Some(Form::Object)) => self.deserialize_map(visitor),
            (_, Some(Form::Variant(variants))) => self.visit_variant_name(variants, visitor),
            (Hint::Field(info), _) => self.visit_as(&info(), visitor),
            (Hint::Known(info), _) => self.visit_as(info, visitor),
            (Hint::None, _) => self.visit_as_sent(visitor),
        }
    }
}

#[inline]
fn visit_text<'r, V: Visitor<'r>>(text: Cow<'r, str>, visitor: V) -> Result<V::Value, Error> {
    match text {
        Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
        Cow::Owned(text) => visitor.visit_string(text),
    }
}

impl<'r> Input<'_, 'r> {
    /// Text that `Validate` can reach is escaped later, after its rules.
    #[inline]
    fn escaped_text(&self) -> Result<Cow<'r, str>, Error> {
        let text = self.text()?;
        if self.escape
            && !matches!(self.shape, Shape::Text)
            && let Cow::Owned(escaped) = escaped(&text)
        {
            return Ok(escaped.into());
        }
        Ok(text)
    }

    #[inline]
    fn boolean(&self) -> Result<bool, Error> {
        match self.node {
            Node::Bare(_) | Node::Json("true") => Ok(true),
            Node::Json("false") => Ok(false),
            // A checkbox follows a hidden field that says "no".
            Node::Many(nodes) if !self.repeats_json_key() => {
                let sent = nodes.iter().map(|node| {
                    Self {
                        node: *node,
                        ..*self
                    }
                    .boolean()
                });
                let mut values = sent.filter(|value| !value.as_ref().is_err_and(Error::is_absent));
                let first = values.next().unwrap_or_else(|| Err(Error::absent()))?;
                values.try_fold(first, |any, value| Ok(value? || any))
            }
            Node::Many(_) => Self {
                node: self.single()?,
                ..*self
            }
            .boolean(),
            _ => self.scalar(convert::boolean, |_: &str| Message::new("invalid.boolean")),
        }
    }

    /// Whether several values under this name are a JSON object's repeated key.
    pub(crate) fn repeats_json_key(&self) -> bool {
        let is_json = self.attempts.conditions.body_is_json && self.place != Place::Merged;
        match self.node {
            Node::Many([Node::Json(_), Node::Undecodable]) => true,
            node => is_json && matches!(node, Node::Many([Node::Json(_), ..])),
        }
    }

    fn visit_number<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        let expected = |_: &str| Message::new("invalid.number");
        if let Ok(number) = self.scalar(convert::integer::<u64>, expected) {
            return visitor.visit_u64(number);
        }
        match self.scalar(convert::integer::<i64>, expected) {
            Ok(number) => visitor.visit_i64(number),
            Err(_) => self.deserialize_f64(visitor),
        }
    }

    fn visit_variant_name<V: Visitor<'r>>(
        self,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let text = self.text()?;
        visit_text(
            convert::variant(variants, &text).map_or(text, Cow::Borrowed),
            visitor,
        )
    }

    /// Offers a value that serde is about to buffer in the form that its field will want.
    fn visit_as<V: Visitor<'r>>(self, info: &TypeInfo, visitor: V) -> Result<V::Value, Error> {
        match &info.kind {
            _ if self.node.is_null() && info.option_depth > 1 => {
                visitor.visit_some(UnitDeserializer::new())
            }
            _ if self.node.is_null() => visitor.visit_unit(),
            TypeKind::Bool => self.deserialize_bool(visitor),
            TypeKind::Integer | TypeKind::Float => self.visit_number(visitor),
            TypeKind::Text => self.deserialize_string(visitor),
            TypeKind::List(item) => Input {
                hint: Hint::Known(item),
                ..self
            }
            .visit_list_of_hinted(visitor),
            TypeKind::Tuple => self.deserialize_seq(visitor),
            TypeKind::Map | TypeKind::OpenStruct | TypeKind::Struct(_) => {
                self.deserialize_map(visitor)
            }
            TypeKind::Enum { variants, .. } if self.node.text().is_some() => {
                self.visit_variant_name(variants, visitor)
            }
            _ => self.visit_as_sent(visitor),
        }
    }

    fn visit_as_sent<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.node {
            Node::Many(_) if self.repeats_json_key() => Self {
                node: self.single()?,
                ..self
            }
            .visit_as_sent(visitor),
            Node::Text(_) | Node::Bare(_) => self.deserialize_string(visitor),
            Node::Json(raw) => match raw.as_bytes().first() {
                Some(b'"') => self.deserialize_string(visitor),
                Some(b'[') => self.deserialize_seq(visitor),
                Some(b'{') => self.deserialize_map(visitor),
                Some(b'n') => visitor.visit_unit(),
                Some(b't' | b'f') => self.deserialize_bool(visitor),
                _ => serde_json::Deserializer::from_str(raw)
                    .deserialize_any(visitor)
                    .map_err(Error::custom),
            },
            Node::File(upload) => visitor.visit_byte_buf(self.attempts.uploads.ticket(upload)),
            Node::Many(_) | Node::List(_) => self.deserialize_seq(visitor),
            Node::Map(entries)
                if !self.key.is_empty() && crate::decode::lists::counts_from_zero(entries) =>
            {
                self.deserialize_seq(visitor)
            }
            Node::Map(_) | Node::Element(_) => self.deserialize_map(visitor),
            Node::Absent | Node::Undecodable | Node::Irregular => {
                Err(self.mismatch(self.node, Message::new("invalid")))
            }
        }
    }
}
