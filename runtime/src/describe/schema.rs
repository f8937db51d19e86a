//! A schema as an app hands it to an `Operation`.

use serde_json::Value;

use super::Shape;
#[cfg(feature = "openapi")]
use super::types::Described;

/// The JSON Schema of a value, for the methods of [`Operation`](crate::Operation).
///
/// ```
/// use actix_controller::Schema;
/// use serde_json::json;
///
/// let key = Schema::from(json!({ "type": "string", "maxLength": 64 }));
/// ```
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "openapi"), allow(dead_code))]
pub struct Schema {
    pub(crate) origin: SchemaOrigin,
    /// The shape of a type that the library binds, whose rules therefore run.
    pub(crate) bound_as: Option<fn() -> Shape>,
}

/// A type's schema is made only once its place is known, because a request and a response may show it differently.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "openapi"), allow(dead_code))]
pub(crate) enum SchemaOrigin {
    Written(Value),
    #[cfg(feature = "openapi")]
    Type(Described),
}

impl Schema {
    /// The schema of a type. A struct or an enum becomes a component of the document.
    ///
    /// This needs the feature `openapi`.
    #[cfg(feature = "openapi")]
    #[must_use]
    pub fn of<T: schemars::JsonSchema>() -> Self {
        Self::described(Described::by_schema::<T>())
    }

    #[cfg(feature = "openapi")]
    pub(crate) fn described(described: Described) -> Self {
        Self {
            origin: SchemaOrigin::Type(described),
            bound_as: None,
        }
    }

    /// The same for a type that the library binds, and whose shape is this.
    pub(crate) fn bound_as(mut self, shape: fn() -> Shape) -> Self {
        self.bound_as = Some(shape);
        self
    }

    /// Any bytes.
    pub(crate) fn binary() -> Self {
        serde_json::json!({ "type": "string", "format": "binary" }).into()
    }
}

impl From<Value> for Schema {
    fn from(schema: Value) -> Self {
        Self {
            origin: SchemaOrigin::Written(schema),
            bound_as: None,
        }
    }
}
