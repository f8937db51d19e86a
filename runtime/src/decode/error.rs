//! Why a value did not bind, with a clue to whether another attempt could do better.

use std::fmt;

use serde::de::{self, Expected, Unexpected};

use crate::decode::convert;
use crate::error::Message;
use crate::rules::{Finding, Step};

/// A failure to bind one value.
#[derive(Debug)]
pub struct Error(Box<(Finding, Clue)>);

/// What serde or a conversion said. Only the value's own [`Input`](crate::bind::Input) and its direct
/// container act on it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Clue {
    None,
    /// Blank text or `null`, for a type that has no such value.
    Absent,
    /// An object, for a type that is none.
    Object,
    Missing(&'static str),
    Unknown(String),
    /// A visitor refused a value, which may have been buffered far from here.
    Refused(Sent, Wanted),
    /// The type's own words, which may quote the value.
    Custom(String),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Sent {
    /// Text or bytes, known by their address.
    At(usize),
    Number(String),
    Object,
    Other,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Wanted {
    Described(String),
    Variant(&'static [&'static str]),
}

impl Error {
    #[cold]
    pub(crate) fn new(message: Message) -> Self {
        Self::with_clue(message, Clue::None)
    }

    #[cold]
    pub(crate) fn with_clue(message: Message, clue: Clue) -> Self {
        Self(Box::new((
            Finding {
                steps: Vec::new(),
                message,
            },
            clue,
        )))
    }

    pub(crate) fn of(key: &'static str) -> Self {
        Self::new(Message::new(key))
    }

    pub(crate) fn absent() -> Self {
        Self::with_clue(Message::new("missing"), Clue::Absent)
    }

    pub(crate) fn choice(variants: &[&str]) -> Message {
        Message::new("invalid.choice").with("choices", variants.join(", "))
    }

    pub(crate) fn clue(&self) -> &Clue {
        &self.0.1
    }

    pub(crate) fn take_clue(&mut self) -> Clue {
        std::mem::replace(&mut self.0.1, Clue::None)
    }

    pub(crate) fn finding(&mut self) -> &mut Finding {
        &mut self.0.0
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.0.0.steps
    }

    pub(crate) fn into_finding(self) -> Finding {
        self.0.0
    }

    pub(crate) fn is_absent(&self) -> bool {
        self.0.1 == Clue::Absent
    }

    /// The failure as its container sees it.
    pub(crate) fn within(mut self, step: Step) -> Self {
        self.0.0.steps.push(step);
        self.0.1 = Clue::None;
        self
    }

    fn refused(sent: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let sent = match sent {
            Unexpected::Str(text) => Sent::At(text.as_ptr().addr()),
            Unexpected::Bytes(bytes) => Sent::At(bytes.as_ptr().addr()),
            Unexpected::Unsigned(number) => Sent::Number(number.to_string()),
            Unexpected::Signed(number) => Sent::Number(number.to_string()),
            Unexpected::Float(number) => Sent::Number(number.to_string()),
            Unexpected::Map => Sent::Object,
            _ => Sent::Other,
        };
        let expected = expected.to_string();
        // serde's own descriptions name Rust types, which mean nothing to a client.
        let message = match expected.as_str() {
            "a boolean" => Message::new("invalid.boolean"),
            "a string" => Message::new("invalid.text"),
            "a sequence" => Message::new("invalid.list"),
            "f32" | "f64" => Message::new("invalid.number"),
            name if name.starts_with("struct ") || name.contains(" enum ") || name == "a map" => {
                Message::new("invalid.object")
            }
            name if convert::integer_type(name).is_some() => convert::integer_message(
                name,
                matches!(&sent, Sent::Number(number) if convert::is_whole(number)),
            ),
            name => Message::new("invalid.expected").with("expected", name),
        };
        Self::with_clue(message, Clue::Refused(sent, Wanted::Described(expected)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.1 {
            Clue::Custom(reason) => f.write_str(reason),
            _ => f.write_str(&crate::error::Language::default().say(&self.0.0.message, Some("it"))),
        }
    }
}

impl std::error::Error for Error {}

impl de::Error for Error {
    fn custom<T: fmt::Display>(reason: T) -> Self {
        Self::with_clue(Message::new("invalid"), Clue::Custom(reason.to_string()))
    }

    fn invalid_type(sent: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::refused(sent, expected)
    }

    fn invalid_value(sent: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::refused(sent, expected)
    }

    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Self::refused(Unexpected::Seq, expected)
    }

    fn unknown_variant(sent: &str, variants: &'static [&'static str]) -> Self {
        let clue = Clue::Refused(Sent::At(sent.as_ptr().addr()), Wanted::Variant(variants));
        Self::with_clue(Self::choice(variants), clue)
    }

    fn unknown_field(field: &str, _: &'static [&'static str]) -> Self {
        Self::with_clue(Message::new("unknown_field"), Clue::Unknown(field.into()))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::with_clue(Message::new("missing"), Clue::Missing(field))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::of("duplicate").within(Step::Key(field.into()))
    }
}
