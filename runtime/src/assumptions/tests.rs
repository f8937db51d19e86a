use std::collections::HashMap;
use std::fmt;

use serde::de::value::{BorrowedBytesDeserializer, BorrowedStrDeserializer, MapDeserializer};
use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::*;

/// What serde told a deserializer, or asked of it.
#[derive(Debug, PartialEq)]
enum Told {
    Custom(String),
    /// The address of the refused text, and the visitor's description.
    Refused(Option<usize>, String),
    /// The visitor's value is serde's buffer, or a tag and that buffer.
    Any(bool, bool),
    Newtype(&'static str),
}

impl fmt::Display for Told {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl std::error::Error for Told {}

impl de::Error for Told {
    fn custom<T: fmt::Display>(reason: T) -> Self {
        Self::Custom(reason.to_string())
    }

    fn invalid_type(sent: Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        let address = match sent {
            Unexpected::Str(text) => Some(text.as_ptr().addr()),
            _ => None,
        };
        Self::Refused(address, expected.to_string())
    }

    fn invalid_value(sent: Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        Self::invalid_type(sent, expected)
    }
}

/// Reports the first thing that a type asks for.
struct Listener;

impl<'de> Deserializer<'de> for Listener {
    type Error = Told;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Told> {
        Err(Told::Any(
            is_serde_buffer::<V::Value>(),
            is_tag_and_buffer::<V::Value>(),
        ))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: V,
    ) -> Result<V::Value, Told> {
        Err(Told::Newtype(name))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

#[derive(Debug, serde::Deserialize)]
struct Paging {
    #[serde(rename = "page")]
    _page: u32,
}

#[derive(Debug, serde::Deserialize)]
struct Search {
    #[serde(flatten)]
    _paging: Paging,
}

#[derive(Debug, serde::Deserialize)]
#[serde(tag = "kind")]
enum Tagged {
    Only,
}

#[derive(Debug, serde::Deserialize)]
#[serde(untagged)]
enum Untagged {
    Nothing,
}

#[test]
fn type_keys_tell_types_apart() {
    mod other {
        pub struct Paging;
    }
    assert_ne!(TypeKey::of::<Paging>(), TypeKey::of::<other::Paging>());
    assert_ne!(TypeKey::of::<Vec<u8>>(), TypeKey::of::<Vec<i8>>());
    assert!(TypeKey::of::<Option<Value>>().mentions_json_value());
    assert!(!TypeKey::of::<Tagged>().mentions_json_value());
    assert!(TypeKey::of::<Box<RawValue>>().mentions_raw_json());
    assert!(TypeKey::of::<Vec<Paging>>().is_instance_of::<Vec<()>>());
    assert!(!TypeKey::of::<Option<Vec<u8>>>().is_instance_of::<Vec<()>>());
    assert!(TypeKey::of::<Option<Vec<&str>>>().innermost().is_text());
}

#[test]
fn type_names_show_through_aliases() {
    type Patch<T> = Option<Option<T>>;
    type Text<'t> = &'t str;
    assert!(is_double_option::<Patch<String>>());
    assert!(!is_double_option::<Option<Vec<Option<u8>>>>());
    assert!(is_borrowed_str::<Text<'_>>());
    assert!(!is_borrowed_str::<String>());
    assert!(is_serde_json_type::<Value>() && is_serde_json_type::<serde_json::Number>());
    assert!(!is_serde_json_type::<Vec<Value>>());
}

#[cfg(feature = "dates")]
#[test]
fn integers_are_known_by_name() {
    assert!(is_integer::<i64>() && is_integer::<usize>() && is_integer::<std::num::NonZeroU32>());
    assert!(!is_integer::<String>() && !is_integer::<f64>());
}

#[test]
fn enums_without_an_outer_key_start_with_serdes_buffer() {
    let asked = Untagged::deserialize(Listener).unwrap_err();
    assert_eq!(asked, Told::Any(true, false));
    let asked = Tagged::deserialize(Listener).unwrap_err();
    assert_eq!(asked, Told::Any(false, true));
    let asked = Value::deserialize(Listener).unwrap_err();
    assert_eq!(asked, Told::Any(false, false));
}

#[test]
fn a_raw_value_asks_for_serde_jsons_token() {
    let asked = Box::<RawValue>::deserialize(Listener).unwrap_err();
    assert!(matches!(asked, Told::Newtype(name) if is_serde_json_token(name)));
}

#[test]
fn an_untagged_enum_says_that_nothing_matched() {
    let error = Untagged::deserialize(BorrowedStrDeserializer::<Told>::new("x")).unwrap_err();
    assert!(matches!(error, Told::Custom(text) if is_untagged_mismatch(&text)));
}

#[test]
fn serdes_visitors_describe_themselves() {
    fn of<T: Deserialize<'static> + fmt::Debug>() -> Expectation {
        match T::deserialize(BorrowedBytesDeserializer::new(&[0xff])) {
            Err(Told::Refused(_, description)) => Expectation::of(&description),
            other => panic!("{other:?}"),
        }
    }
    let integer = |is_signed, bits| Expectation::Integer(IntegerType { is_signed, bits });
    assert_eq!(of::<bool>(), Expectation::Bool);
    assert_eq!(of::<u8>(), integer(false, 8));
    assert_eq!(of::<isize>(), integer(true, usize::BITS));
    assert_eq!(of::<f32>(), Expectation::Float);
    assert_eq!(of::<String>(), Expectation::String);
    assert_eq!(of::<Vec<u8>>(), Expectation::List);
    assert_eq!(of::<HashMap<String, u8>>(), Expectation::Object);
    assert_eq!(of::<Paging>(), Expectation::Object);
    assert_eq!(of::<Tagged>(), Expectation::Object);
    assert_eq!(of::<std::time::SystemTime>(), Expectation::Object);
    assert_eq!(of::<()>(), Expectation::Other);
    assert_eq!(of::<std::borrow::Cow<'_, str>>(), Expectation::String);
}

/// The retry finds a refused value again by this address.
#[test]
fn buffered_text_is_refused_at_its_own_address() {
    struct Borrowed(&'static str);
    impl de::IntoDeserializer<'static, Told> for Borrowed {
        type Deserializer = BorrowedStrDeserializer<'static, Told>;

        fn into_deserializer(self) -> Self::Deserializer {
            BorrowedStrDeserializer::new(self.0)
        }
    }
    let text = "3";
    let query = MapDeserializer::new([("page", Borrowed(text))].into_iter());
    let expected = Told::Refused(Some(text.as_ptr().addr()), "u32".into());
    assert_eq!(Search::deserialize(query).unwrap_err(), expected);
}

#[test]
fn a_value_does_not_count_as_a_parser_of_text() {
    fn parses<T: Deserialize<'static> + fmt::Debug>() -> bool {
        let error = T::deserialize(de::value::BytesDeserializer::new(&[0xff])).unwrap_err();
        matches!(error, Told::Refused(_, description) if parses_text(&description))
    }
    assert!(parses::<std::net::IpAddr>());
    assert!(!parses::<Value>() && !parses::<String>());
}

#[test]
fn a_field_with_a_function_is_read_through_a_wrapper() {
    #[derive(Debug, serde::Deserialize)]
    struct Profile {
        #[serde(deserialize_with = "String::deserialize")]
        _nick: String,
    }
    /// Tells whether the one field's value is wrapped.
    struct OneField;
    impl<'de> de::MapAccess<'de> for OneField {
        type Error = Told;

        fn next_key_seed<S: de::DeserializeSeed<'de>>(
            &mut self,
            seed: S,
        ) -> Result<Option<S::Value>, Told> {
            seed.deserialize(BorrowedStrDeserializer::new("_nick"))
                .map(Some)
        }

        fn next_value_seed<S: de::DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Told> {
            Err(Told::Custom(
                TypeKey::of::<S::Value>().is_with_function().to_string(),
            ))
        }
    }
    let told = Profile::deserialize(de::value::MapAccessDeserializer::new(OneField)).unwrap_err();
    assert_eq!(told, Told::Custom("true".into()));
    assert!(TypeKey::of::<WithFunction<u8>>().is_with_function());
    assert!(!TypeKey::of::<Profile>().is_with_function());
}

#[test]
fn an_added_path_variable_is_read_back_as_it_was_given() {
    let mut request = actix_web::test::TestRequest::with_uri("/api").to_srv_request();
    add_path_variable(&mut request, "id", "a%2Fb/é".into());
    let variables: Vec<_> = request.match_info().iter().collect();
    assert_eq!(variables, [("id", "a%2Fb/é")]);
    assert_eq!(request.match_info().unprocessed(), "/api");
}

#[test]
fn the_limit_of_a_payload_config_can_be_found() {
    use actix_web::web::PayloadConfig;
    for limit in [
        0,
        1,
        100,
        100,
        8 << 20,
        (8 << 20) + 1,
        usize::MAX,
        usize::MAX,
        7,
    ] {
        let config = PayloadConfig::new(limit).mimetype(actix_web::mime::IMAGE_PNG);
        assert_eq!(payload_limit(&config), limit);
    }
}
