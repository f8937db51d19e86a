//! What the docs can learn about the type of an argument, an output or a return value.

use std::any::TypeId;

use schemars::{JsonSchema, Schema, SchemaGenerator};

use super::{TraceEnd, Tracer};

/// Starts a type's `Deserialize` on a tracer.
pub(crate) type Trace = fn(Tracer<'_>) -> Result<(), TraceEnd>;

/// The best way that there is to describe a type.
#[derive(Debug, Clone, Copy, Default)]
pub enum Described {
    /// Its `JsonSchema`.
    Schema(fn(&mut SchemaGenerator) -> Schema),
    /// Its `Deserialize`.
    Traced(Trace),
    /// It is one of actix's extractors, or an `Option` of one.
    Inside {
        /// Which one.
        extractor: ActixExtractor,
        /// It is in an `Option`.
        is_optional: bool,
        /// What it holds.
        inner: fn() -> Described,
    },
    /// It is a list, and no more is known.
    List,
    /// Nothing is known.
    #[default]
    Unknown,
}

/// An extractor of `actix_web::web` that holds client data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ActixExtractor {
    /// `Json<T>`.
    Json,
    /// `Form<T>`.
    Form,
    /// `Query<T>`.
    Query,
    /// `Path<T>`.
    Path,
}

/// How a return value becomes a response.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ReturnKind {
    /// As JSON, in the envelope.
    #[default]
    Data,
    /// The same, for a string, which is a `Responder` too.
    Text,
    /// It is a `web::Redirect`.
    Redirect,
    /// It is `()`.
    Nothing,
    /// It is a `web::Json`, which the envelope leaves alone.
    PlainJson,
    /// It is `Events`.
    Events,
    /// It is `JsonLines`.
    JsonLines,
    /// It is a `Vec<u8>`, a `&[u8]` or `Bytes`.
    Bytes,
    /// It is any other `Responder`.
    Untouched,
}

/// What a method's return type says of its responses.
#[derive(Debug, Clone, Default)]
pub struct ReturnInfo {
    /// Those of its error types.
    pub(crate) failures: Vec<FailureInfo>,
    /// How it is sent, and what it holds. An `Either` has two.
    pub(crate) sides: Vec<(ReturnKind, Described)>,
    /// There is an `Option` around the data.
    pub(crate) may_be_missing: bool,
    /// There is a `Reply` around the data.
    pub(crate) may_set_status: bool,
}

/// One variant of a type that derives `ApiError`.
#[derive(Debug, Clone)]
pub struct FailureInfo {
    /// Its status.
    pub status: u16,
    /// Its kind.
    pub kind: &'static str,
    /// Its doc comment.
    pub doc: &'static str,
    /// It has `expose`.
    pub is_exposed: bool,
    /// The names of the headers that it sends.
    pub headers: &'static [&'static str],
    /// The name, doc comment and type of each field that it sends as `data`.
    pub data: Vec<(&'static str, &'static str, Described)>,
}

/// The schema of a type, which compares as that type does.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TypeSchema {
    id: TypeId,
    pub described: Described,
}

impl TypeSchema {
    pub fn of<T: JsonSchema + 'static>() -> Self {
        Self {
            id: TypeId::of::<T>(),
            described: Described::Schema(SchemaGenerator::subschema_for::<T>),
        }
    }
}

impl PartialEq for TypeSchema {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}
