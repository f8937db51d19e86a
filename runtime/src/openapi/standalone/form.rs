//! What has to be known of a value to spell it in a URL.

use serde_json::Value;

use crate::openapi::schemas::{Schemas, list, members, without_null};

/// Types may be recursive, so they are followed only this deep.
const DEEPEST: usize = 4;

pub(crate) enum Form {
    Scalar {
        is_integer: bool,
    },
    List {
        item: Box<Form>,
        is_empty_if_absent: bool,
    },
    Object {
        fields: Vec<(String, Form)>,
        /// That of any other member.
        rest: Box<Form>,
        is_empty_if_absent: bool,
    },
    Unknown,
}

impl Form {
    /// With `has_fallback`, the value is `None` or a default if it is not sent, whatever its schema says.
    pub(super) fn of(schema: &Value, has_fallback: bool, schemas: &Schemas) -> Self {
        Self::within(schema, has_fallback, schemas, DEEPEST)
    }

    fn within(schema: &Value, has_fallback: bool, schemas: &Schemas, levels: usize) -> Self {
        let Some(levels) = levels.checked_sub(1) else {
            return Self::Unknown;
        };
        let whole = schemas.resolved(schema);
        let inner = |schema: &Value| Self::within(schema, false, schemas, levels);
        let is_empty_if_absent = match whole.get("default") {
            Some(default) => default.is_array() && list(default).is_empty(),
            None => !has_fallback && without_null(schema.clone()) == *schema,
        };
        match schemas.kind(schema).as_str() {
            "array" => Self::List {
                item: Box::new(inner(&whole["items"])),
                is_empty_if_absent,
            },
            "object" => Self::Object {
                fields: members(&whole["properties"])
                    .map(|(name, field)| (name.clone(), inner(field)))
                    .collect(),
                rest: Box::new(inner(&whole["additionalProperties"])),
                is_empty_if_absent,
            },
            "" => Self::Unknown,
            kind => Self::Scalar {
                is_integer: kind == "integer",
            },
        }
    }
}
