//! Why a value did not bind.

use std::fmt;

use serde::de::{self, Expected, Unexpected};

use super::{convert, refusals};
use crate::assumptions::Expectation;
use crate::error::{Finding, Language, Message, Step};
use crate::request::{Node, Origin};

/// What a visitor makes of a value.
pub(super) type Visited<'r, V> = Result<<V as de::Visitor<'r>>::Value, DecodeError>;

/// A failure to bind one value.
#[derive(Debug)]
pub struct DecodeError(Box<Inner>);

#[derive(Debug)]
struct Inner {
    finding: Finding,
    cause: Cause,
}

/// What serde or a conversion said, which decides whether another attempt could do better.
/// Only the value itself and its direct container act on it.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Cause {
    /// Nothing more can be done.
    Final,
    /// Blank text or `null`, for a type that has no such value.
    Absent,
    /// An object or a list, for a type that is neither.
    Container,
    /// The type took an object or a list, and then refused it without saying which part was wrong.
    Unmatched,
    MissingField(&'static str),
    UnknownField(String),
    /// A visitor refused a value, which may have been buffered far from here.
    Refused(Refused, Wanted),
    /// The type's own words, which may quote the value.
    Custom(String),
}

/// As much as serde tells of a value that a visitor refused.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Refused {
    /// Text or bytes, known by their address.
    TextAt(usize),
    Number(String),
    Object,
    List,
    /// The retry's probe, with the description of the visitor that refused it.
    Probe(String),
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Value(Expectation),
    Variant(&'static [&'static str]),
    /// The form was right. It is the value that the type will not have.
    OtherValue,
}

impl DecodeError {
    pub(crate) fn new(message: Message) -> Self {
        Self::with_cause(message, Cause::Final)
    }

    pub(super) fn with_cause(message: Message, cause: Cause) -> Self {
        let finding = Finding::new(message);
        Self(Box::new(Inner { finding, cause }))
    }

    /// An error with the catalog's message of this key.
    pub(crate) fn of(key: &'static str) -> Self {
        Self::new(Message::new(key))
    }

    pub(crate) fn absent() -> Self {
        Self::with_cause(Message::new("missing"), Cause::Absent)
    }

    /// Why `node` is not what was `expected`.
    pub(super) fn mismatch(node: Node<'_>, expected: Message) -> Self {
        match node {
            _ if node.is_blank() => Self::absent(),
            Node::Undecodable => Self::of("invalid.encoding"),
            Node::Json(raw) if raw.starts_with('"') && node.text().is_none() => {
                Self::of("invalid.encoding")
            }
            Node::File(upload) if upload.is_past_limit() => Self::of("body_limit"),
            Node::Irregular => Self::of("invalid.indexes"),
            Node::Map(_) | Node::Element(_) | Node::List(_) => {
                Self::with_cause(expected, Cause::Container)
            }
            _ => Self::new(expected),
        }
    }

    /// The error for `10:00:00 08:00`, which is what an unescaped `10:00:00+08:00` arrives as.
    /// `text` is that of `node`, or of a value inside it.
    pub(super) fn lost_plus(text: &str, node: Node<'_>, origin: Origin) -> Option<Self> {
        let (time, offset) = text.rsplit_once(' ')?;
        let is_urlencoded =
            !matches!(node, Node::Json(_)) && matches!(origin, Origin::Query | Origin::Body);
        let is_time = time.contains(':') && time.ends_with(|last: char| last.is_ascii_digit());
        let is_offset = matches!(offset.as_bytes(), [b'0'..=b'9', b'0'..=b'9', ..]);
        (is_urlencoded && is_time && is_offset).then(|| Self::of("invalid.plus"))
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.0.cause
    }

    /// Gives the cause, and leaves `replacement` in its place.
    pub(super) fn replace_cause(&mut self, replacement: Cause) -> Cause {
        std::mem::replace(&mut self.0.cause, replacement)
    }

    pub(crate) fn is_absent(&self) -> bool {
        self.0.cause == Cause::Absent
    }

    /// Whether an object or a list was offered to a type that is neither.
    pub(crate) fn is_unwanted_container(&self) -> bool {
        self.0.cause == Cause::Container
    }

    /// Whether an object was refused as a whole, as by an untagged enum.
    pub(crate) fn is_unmatched(&self) -> bool {
        self.0.cause == Cause::Unmatched
    }

    /// The error for a name that has different values.
    pub(super) fn duplicate(node: Node<'_>) -> Self {
        let cause = if node.is_nested() {
            Cause::Container
        } else {
            Cause::Final
        };
        Self::with_cause(Message::new("duplicate"), cause)
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.0.finding.steps
    }

    /// The failure as that of the value that `steps` lead out from.
    pub(super) fn at(mut self, steps: Vec<Step>) -> Self {
        self.0.finding.steps = steps;
        self
    }

    /// The failure as its container sees it.
    pub(crate) fn within(mut self, step: Step) -> Self {
        self.0.finding.steps.push(step);
        self.0.cause = Cause::Final;
        self
    }

    pub(crate) fn into_finding(self) -> Finding {
        self.0.finding
    }

    fn refused(
        sent: Unexpected<'_>,
        expected: &dyn Expected,
        wanted: fn(Expectation) -> Wanted,
    ) -> Self {
        let description = expected.to_string();
        let sent = match sent {
            Unexpected::Str(text) => Refused::TextAt(text.as_ptr().addr()),
            Unexpected::Bytes(bytes) => Refused::TextAt(bytes.as_ptr().addr()),
            Unexpected::Unsigned(number) => Refused::Number(number.to_string()),
            Unexpected::Signed(number) => Refused::Number(number.to_string()),
            Unexpected::Float(number) => Refused::Number(number.to_string()),
            Unexpected::Map => Refused::Object,
            Unexpected::Seq => Refused::List,
            Unexpected::NewtypeStruct => Refused::Probe(description.clone()),
            _ => Refused::Other,
        };
        let expectation = Expectation::of(&description);
        // serde's own descriptions name Rust types, which mean nothing to a client.
        let message = match expectation {
            Expectation::Bool => Message::new("invalid.boolean"),
            Expectation::String => Message::new("invalid.text"),
            Expectation::List => Message::new("invalid.list"),
            Expectation::Float => Message::new("invalid.number"),
            Expectation::Object => Message::new("invalid.object"),
            Expectation::Integer(integer) => match &sent {
                Refused::Number(number) => convert::integer_message(integer, number),
                _ => Message::new("invalid.integer"),
            },
            Expectation::Other => Message::new("invalid.expected").with("expected", description),
        };
        Self::of_refusal(message, sent, wanted(expectation))
    }

    fn of_refusal(message: Message, sent: Refused, wanted: Wanted) -> Self {
        refusals::note(&sent, wanted);
        Self::with_cause(message, Cause::Refused(sent, wanted))
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.cause {
            Cause::Custom(reason) => f.write_str(reason),
            _ => f.write_str(&Language::default().say(&self.0.finding.message, Some("it"))),
        }
    }
}

impl std::error::Error for DecodeError {}

impl de::Error for DecodeError {
    fn custom<T: fmt::Display>(reason: T) -> Self {
        Self::with_cause(Message::new("invalid"), Cause::Custom(reason.to_string()))
    }

    fn invalid_type(sent: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::refused(sent, expected, Wanted::Value)
    }

    fn invalid_value(sent: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::refused(sent, expected, |_| Wanted::OtherValue)
    }

    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Self::refused(Unexpected::Other("length"), expected, |_| {
            Wanted::OtherValue
        })
    }

    fn unknown_variant(sent: &str, variants: &'static [&'static str]) -> Self {
        let sent = Refused::TextAt(sent.as_ptr().addr());
        Self::of_refusal(
            convert::variant_message(variants),
            sent,
            Wanted::Variant(variants),
        )
    }

    fn unknown_field(field: &str, _: &'static [&'static str]) -> Self {
        Self::with_cause(
            Message::new("unknown_field"),
            Cause::UnknownField(field.into()),
        )
    }

    fn missing_field(field: &'static str) -> Self {
        Self::with_cause(Message::new("missing"), Cause::MissingField(field))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::of("duplicate").within(Step::Key(field.into()))
    }
}
