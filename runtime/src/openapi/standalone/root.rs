//! Makes a schema carry the components that it refers to.

use serde_json::{Value, json};

use crate::openapi::components::{name_schemas, reachable};
use crate::openapi::schemas::Schemas;
use crate::openapi::walk::{each_reference, each_schema};

/// `root` with its components as `$defs`, after `edit` has seen every schema in it.
pub(super) fn with_definitions(
    mut root: Value,
    schemas: &Schemas,
    edit: &mut dyn FnMut(&mut Value),
) -> Value {
    let components = name_schemas(&mut root, schemas, schemas);
    let mut both = json!({ "schema": root, "schemas": components });
    each_schema(&mut both, edit);
    let mut root = both["schema"].take();
    let definitions = reachable(&root, &both["schemas"]);
    if !definitions.is_empty() {
        root["$defs"] = definitions.into();
    }
    each_reference(&mut root, &mut |reference| {
        *reference = reference.replace("#/components/schemas/", "#/$defs/");
    });
    root
}
