//! What the docs can learn about the type of an argument, an output or a return value.

use schemars::{Schema, SchemaGenerator};

use super::{Stop, Tracer};

/// Starts a type's `Deserialize` on a tracer.
pub(crate) type Trace = fn(Tracer<'_>) -> Result<(), Stop>;

/// The best way that there is to describe a type.
#[derive(Debug, Clone, Copy, Default)]
pub enum Described {
    /// Its `JsonSchema`.
    Schema(fn(&mut SchemaGenerator) -> Schema),
    /// Its `Deserialize`.
    Traced(Trace),
    /// It is a list, and no more is known.
    List,
    /// Nothing is known.
    #[default]
    Unknown,
}

/// How a return value becomes a response.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ReturnKind {
    /// As JSON, in the envelope.
    #[default]
    Data,
    /// It is `()`.
    Nothing,
    /// It is a `web::Json`, which the envelope leaves alone.
    PlainJson,
    /// It is any other `Responder`.
    Untouched,
}

/// What a method's return type says of its responses.
#[derive(Debug, Clone, Copy, Default)]
pub struct ReturnInfo {
    pub(crate) sent: ReturnKind,
    pub(crate) data: Described,
    /// There is an `Option` around the data.
    pub(crate) may_be_missing: bool,
    /// There is a `Reply` around the data.
    pub(crate) may_set_status: bool,
}
