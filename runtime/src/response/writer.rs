//! Writes the same bytes as `serde_json::to_writer`, and leaves numbers and escaping to it.
//!
//! serde_json looks at a string byte by byte, which is most of the time that a reply takes. Nearly
//! all keys and values need no escape, and that can be seen eight bytes at a time. Over a socket, a
//! reply of 100 KB costs the server 30% more CPU time without this, and a stream of events 10% more.

use std::fmt::Display;

use serde::ser::{self, Error as _, Serialize, Serializer};
use serde_json::{Error, Result};

use crate::assumptions::is_serde_json_token;

/// With `ONE_LINE`, the line breaks of raw JSON become spaces. Nothing else writes a line break, so a
/// stream need not search its items for one, which would cost it about 6% more CPU time.
pub(super) struct Writer<'b, const ONE_LINE: bool>(pub &'b mut Vec<u8>);

/// Appends `json` with spaces for its line breaks, which can stand only between its tokens.
pub(super) fn extend_on_one_line(body: &mut Vec<u8>, json: &[u8]) {
    body.extend(json.iter().map(|&byte| match byte {
        b'\n' | b'\r' => b' ',
        _ => byte,
    }));
}

/// Whether any of eight bytes is a control character, a quote or a backslash.
#[inline]
fn has_special_byte(word: u64) -> bool {
    const ONES: u64 = u64::MAX / 255;
    let any_below = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound)) & !word;
    let any_equal = |byte: u8| any_below(word ^ (ONES * u64::from(byte)), 1);
    (any_below(word, b' ') | any_equal(b'"') | any_equal(b'\\')) & (ONES << 7) != 0
}

#[inline]
fn needs_escape(text: &[u8]) -> bool {
    if let Some(last) = text.last_chunk() {
        let mut words = text.as_chunks().0.iter().chain([last]);
        return words.any(|word| has_special_byte(u64::from_le_bytes(*word)));
    }
    let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    match text.first_chunk().zip(text.last_chunk()) {
        Some((first, last)) => has_special_byte(half(first) | half(last) << 32),
        None => text
            .iter()
            .any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')),
    }
}

impl<'b, const ONE_LINE: bool> Writer<'b, ONE_LINE> {
    /// Starts a list or an object, inside the object of an enum's variant if there is one.
    #[inline]
    fn open(self, variant: Option<&str>, bracket: u8) -> Result<Compound<'b, ONE_LINE>> {
        if let Some(variant) = variant {
            self.0.push(b'{');
            Writer::<ONE_LINE>(self.0).serialize_str(variant)?;
            self.0.push(b':');
        }
        self.0.push(bracket);
        Ok(Compound {
            body: self.0,
            is_empty: true,
            is_variant: variant.is_some(),
            is_raw: false,
        })
    }
}

macro_rules! by_serde_json {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            serde_json::Serializer::new(self.0).$method(value)
        }
    )*};
}

impl<'b, const ONE_LINE: bool> Serializer for Writer<'b, ONE_LINE> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'b, ONE_LINE>;
    type SerializeTuple = Compound<'b, ONE_LINE>;
    type SerializeTupleStruct = Compound<'b, ONE_LINE>;
    type SerializeTupleVariant = Compound<'b, ONE_LINE>;
    type SerializeMap = Compound<'b, ONE_LINE>;
    type SerializeStruct = Compound<'b, ONE_LINE>;
    type SerializeStructVariant = Compound<'b, ONE_LINE>;

    by_serde_json!(serialize_bool(bool) serialize_i8(i8) serialize_i16(i16) serialize_i32(i32)
        serialize_i64(i64) serialize_i128(i128) serialize_u8(u8) serialize_u16(u16) serialize_u32(u32)
        serialize_u64(u64) serialize_u128(u128) serialize_f32(f32) serialize_f64(f64)
        serialize_char(char) serialize_bytes(&[u8]) serialize_unit_struct(&'static str));

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        if needs_escape(text.as_bytes()) {
            return serde_json::Serializer::new(self.0).serialize_str(text);
        }
        self.0.push(b'"');
        self.0.extend_from_slice(text.as_bytes());
        self.0.push(b'"');
        Ok(())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        serde_json::Serializer::new(self.0).collect_str(value)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.serialize_unit_struct("")
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let mut object = self.open(None, b'{')?;
        object.member(variant, value)?;
        object.close(b'}')
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'b, ONE_LINE>> {
        self.open(None, b'[')
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<'b, ONE_LINE>> {
        self.open(None, b'[')
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Compound<'b, ONE_LINE>> {
        self.open(None, b'[')
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'b, ONE_LINE>> {
        self.open(Some(variant), b'[')
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Compound<'b, ONE_LINE>> {
        self.open(None, b'{')
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Compound<'b, ONE_LINE>> {
        if is_serde_json_token(name) {
            return Ok(Compound {
                body: self.0,
                is_empty: true,
                is_variant: false,
                is_raw: true,
            });
        }
        self.open(None, b'{')
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'b, ONE_LINE>> {
        self.open(Some(variant), b'{')
    }
}

/// A list or an object that is being written.
pub(super) struct Compound<'b, const ONE_LINE: bool> {
    body: &'b mut Vec<u8>,
    is_empty: bool,
    is_variant: bool,
    /// It stands for serde_json's `RawValue` or wide `Number`, whose only field is the JSON.
    is_raw: bool,
}

impl<const ONE_LINE: bool> Compound<'_, ONE_LINE> {
    #[inline]
    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if !std::mem::replace(&mut self.is_empty, false) {
            self.body.push(b',');
        }
        value.serialize(Writer::<ONE_LINE>(self.body))
    }

    #[inline]
    fn member<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<()> {
        if self.is_raw {
            let json = serde_json::to_value(value)?;
            let json = json.as_str().unwrap_or("null").as_bytes();
            if ONE_LINE {
                extend_on_one_line(self.body, json);
            } else {
                self.body.extend_from_slice(json);
            }
            return Ok(());
        }
        self.item(key)?;
        ser::SerializeMap::serialize_value(self, value)
    }

    #[inline]
    fn close(self, bracket: u8) -> Result<()> {
        if !self.is_raw {
            self.body.push(bracket);
        }
        if self.is_variant {
            self.body.push(b'}');
        }
        Ok(())
    }
}

macro_rules! compounds {
    ($($role:ident $method:ident $write:ident($($key:ident)?) $bracket:literal;)*) => {$(
        impl<const ONE_LINE: bool> ser::$role for Compound<'_, ONE_LINE> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<()> {
                self.$write($($key,)? value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.close($bracket)
            }
        }
    )*};
}

compounds! {
    SerializeSeq serialize_element item() b']';
    SerializeTuple serialize_element item() b']';
    SerializeTupleStruct serialize_field item() b']';
    SerializeTupleVariant serialize_field item() b']';
    SerializeStruct serialize_field member(key) b'}';
    SerializeStructVariant serialize_field member(key) b'}';
}

impl<const ONE_LINE: bool> ser::SerializeMap for Compound<'_, ONE_LINE> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let start = self.body.len() + usize::from(!self.is_empty);
        self.item(key)?;
        match self.body.get(start) {
            Some(b'"') => {}
            Some(b'-' | b'0'..=b'9' | b't' | b'f') => {
                self.body.insert(start, b'"');
                self.body.push(b'"');
            }
            _ => return Err(Error::custom("key must be a string")),
        }
        Ok(())
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.body.push(b':');
        value.serialize(Writer::<ONE_LINE>(self.body))
    }

    fn end(self) -> Result<()> {
        self.close(b'}')
    }
}
