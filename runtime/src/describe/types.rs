//! What the docs can learn about the type of an argument, an output or a return value.

use std::any::TypeId;

use schemars::{JsonSchema, SchemaGenerator};

use super::{Operation, Schema, TraceEnd, Tracer};
use crate::assumptions::TypeKey;

/// Starts a type's `Deserialize` on a tracer.
pub(crate) type Trace = fn(Tracer<'_>) -> Result<(), TraceEnd>;

/// The best way that there is to describe a type.
#[derive(Debug, Clone, Copy, Default)]
pub enum Described {
    /// Its `JsonSchema`.
    Schema(fn(&mut SchemaGenerator) -> schemars::Schema),
    /// Its `Deserialize`.
    Traced(Trace),
    /// It is a list, and no more is known.
    List,
    /// Nothing is known.
    #[default]
    Unknown,
}

impl Described {
    pub(crate) fn by_schema<T: JsonSchema>() -> Self {
        Self::Schema(SchemaGenerator::subschema_for::<T>)
    }
}

/// What an injected type says of itself.
#[derive(Debug, Clone, Copy)]
pub struct InputType {
    pub(super) describe: DescribeWithData,
    /// An `Either` holds two types of data.
    pub(super) data: [Described; 2],
}

pub(crate) type DescribeWithData = fn(&mut Operation, [Schema; 2]);

impl InputType {
    pub(crate) fn describe(self, operation: &mut Operation) {
        (self.describe)(operation, self.data.map(Schema::described));
    }
}

/// How a return value, or one side of an `Either`, becomes a response.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SentAs {
    /// As JSON, in the envelope.
    Data,
    /// It is `()`, for which only an envelope or an output makes a body.
    Unit,
    /// It is `()` in an `Either`, which never has a body.
    NoContent,
    /// As its own response.
    Responder,
}

/// What a returned type says of itself.
#[derive(Debug, Clone, Copy)]
pub struct ReplyType {
    pub(crate) key: TypeKey,
    /// Its `DescribeReply`, if it is a responder that has one.
    pub(crate) describe: Option<fn(&mut Operation, Schema)>,
    /// The `Data` of that impl, or else the type itself.
    pub(crate) data: Described,
}

/// An `IntoReply` around a return value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LayerInfo {
    /// The side of an `Either` that it stands around, or `None` if it stands around all of the value.
    pub side: Option<usize>,
    pub describe: fn(&mut Operation),
}

/// What a method's return type says of its responses.
#[derive(Debug, Clone, Default)]
pub struct ReturnInfo {
    /// Those of its error types.
    pub(crate) failures: Vec<FailureInfo>,
    pub(crate) layers: Vec<LayerInfo>,
    /// What is inside all layers. An `Either` has two sides.
    pub(crate) sides: Vec<(SentAs, ReplyType)>,
    /// There is an `Option` around the data.
    pub(crate) may_be_missing: bool,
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
            described: Described::by_schema::<T>(),
        }
    }
}

impl PartialEq for TypeSchema {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}
