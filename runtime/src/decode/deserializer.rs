//! The general path: reads any node as whatever type asks for it.

use serde::de::{Deserializer, Expected, Visitor};

use super::enums::SentVariant;
use super::error::{DecodeError, Visited};
use super::input::Input;
use super::lists::ListItems;
use super::objects::Members;
use super::retry::Form;
use super::strict::JsonType;
use super::{any, scalars, text};
use crate::assumptions::{self, Expectation};
use crate::describe::UPLOAD_TYPE;
use crate::error::Message;
use crate::request::Node;

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty;)*) => {$(
        fn $method<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
            let number = scalars::integer::<$type>(self.scalar_node(), stringify!($type))?;
            self.expect_json(JsonType::Integer);
            visitor.$visit(number)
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
        let number = scalars::float(self.scalar_node())?;
        self.expect_json(JsonType::Number);
        visitor.visit_f32(number)
    }

    fn deserialize_f64<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        let number = scalars::float(self.scalar_node())?;
        self.expect_json(JsonType::Number);
        visitor.visit_f64(number)
    }

    fn deserialize_bool<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        let boolean = scalars::boolean(self)?;
        self.expect_json(JsonType::Boolean);
        visitor.visit_bool(boolean)
    }

    fn deserialize_char<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        self.deserialize_str(visitor)
    }

    /// Types that parse text ask this way, and must get it as it was sent.
    fn deserialize_str<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        if assumptions::is_borrowed_str::<V::Value>() {
            let text = self.keep(text::escaped(&self)?);
            self.expect_json(JsonType::String);
            return visitor.visit_borrowed_str(text);
        }
        // Others, such as a borrowed `Cow`, keep it as it is.
        if self.escapes()
            && Expectation::of(&(&visitor as &dyn Expected).to_string()) == Expectation::String
        {
            return self.deserialize_string(visitor);
        }
        text::offer(self, self.text()?, visitor)
    }

    fn deserialize_string<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        text::offer(self, text::escaped(&self)?, visitor)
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

    fn deserialize_option<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        match self.node() {
            Node::Json("null") if assumptions::is_double_option::<V::Value>() => {
                visitor.visit_some(self)
            }
            Node::Absent | Node::Json("null") => visitor.visit_none(),
            _ => visitor.visit_some(self.with_optional(true)),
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
            return serde_json::Deserializer::from_str(text::raw_json(self)?)
                .deserialize_newtype_struct(name, visitor)
                .map_err(|_| DecodeError::of("invalid.json"));
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        let mut items = ListItems::of_any_length(self)?;
        self.expect_list();
        visitor.visit_seq(&mut items)
    }

    fn deserialize_tuple<V: Visitor<'r>>(self, length: usize, visitor: V) -> Visited<'r, V> {
        if matches!(self.node(), Node::Absent) {
            return Err(DecodeError::absent());
        }
        let items = ListItems::new(self)?;
        self.expect_list();
        items.visit_exactly(length, visitor)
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
        Members::visit(self, None, visitor)
    }

    fn deserialize_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Visited<'r, V> {
        Members::visit(self, Some(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'r>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Visited<'r, V> {
        let variant = SentVariant::new(self, variants)?;
        self.expect_variant(variant.sent_name, variants);
        visitor.visit_enum(variant)
    }

    fn deserialize_identifier<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        match self.form() {
            Some(Form::Variant(variants)) => text::visit_variant_name(self, variants, visitor),
            _ => text::visit(self.text()?, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        visitor.visit_unit()
    }

    /// serde asks this way for a value that it buffers, so the form is ours to choose.
    fn deserialize_any<V: Visitor<'r>>(self, visitor: V) -> Visited<'r, V> {
        any::visit(self, visitor)
    }
}
