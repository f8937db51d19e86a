//! The parameters and the bodies that an `Operation` has been given.

use serde_json::{Map, Value, json};

use super::additions::{Additions, written};
use super::schemas::{Schemas, explain, is_required, is_union, members};
use super::shown_input::ShownInput;
use crate::describe::{Operation, Parameter, Reading, Source};
use crate::request::carries_body;
use crate::route::Route;

pub(super) fn parameters(
    route: &Route,
    additions: &Additions<'_>,
    schemas: &mut Schemas,
) -> Vec<ShownInput> {
    let of_arguments = additions.of_arguments.iter();
    let of_arguments =
        of_arguments.map(|(binding, added)| (&*binding.names[0], binding.argument.doc, added));
    let others = additions.of_sides.iter().chain([&additions.of_route]);
    let mut inputs = Vec::new();
    for (argument, doc, added) in of_arguments.chain(others.map(|added| ("", "", added))) {
        for parameter in &added.parameters {
            let mut input = ShownInput {
                name: parameter.name.as_deref().unwrap_or(argument).into(),
                source: parameter.source,
                schema: written(&parameter.schema, route, schemas),
                required: parameter.is_required,
                reading: Reading::PLAIN,
                is_flat: parameter.name.is_none(),
                is_whole: false,
            };
            match parameter {
                Parameter { name: None, .. } => {
                    inputs.extend(members_of(input, doc, route, schemas))
                }
                Parameter { doc, .. } => {
                    explain(&mut input.schema, doc);
                    inputs.push(input);
                }
            }
        }
    }
    inputs
}

/// The fields of a struct, or the items of a tuple under the names of the path's variables.
fn members_of(
    mut whole: ShownInput,
    doc: &str,
    route: &Route,
    schemas: &Schemas,
) -> Vec<ShownInput> {
    let resolved = schemas.resolved(&whole.schema);
    explain(&mut whole.schema, doc);
    let member = |name: &str, schema: &Value, required: bool| ShownInput {
        name: name.into(),
        schema: schema.clone(),
        required: required && whole.required,
        is_flat: false,
        ..whole
    };
    if resolved.get("properties").is_some() && !is_union(&resolved) {
        let fields = members(&resolved["properties"]);
        return fields
            .map(|(name, schema)| member(name, schema, is_required(&resolved, name)))
            .collect();
    }
    if whole.source != Source::Path {
        return vec![whole];
    }
    let items = resolved["prefixItems"].as_array();
    let items = items.map_or(std::slice::from_ref(&whole.schema), Vec::as_slice);
    // An enclosing scope's variables come first, and are not known here.
    let variables = route.pattern.variables.iter().rev().zip(items.iter().rev());
    variables
        .rev()
        .map(|(name, schema)| member(name, schema, true))
        .collect()
}

/// The formats of the request's body that have been added.
pub(super) struct AddedBody {
    pub content: Map<String, Value>,
    pub is_required: bool,
    /// An argument reads the body, and refuses any other format.
    pub is_exclusive: bool,
}

pub(super) fn body(
    route: &Route,
    additions: &Additions<'_>,
    schemas: &mut Schemas,
) -> Option<AddedBody> {
    let mut content = Map::new();
    let mut add = |added: &Operation, doc: &str| {
        for (media_type, schema) in &added.bodies {
            let mut schema = written(schema, route, schemas);
            explain(&mut schema, doc);
            content
                .entry(media_type)
                .or_insert(json!({ "schema": schema }));
        }
    };
    for (binding, added) in &additions.of_arguments {
        add(added, binding.argument.doc);
    }
    for added in additions.of_sides.iter().chain([&additions.of_route]) {
        add(added, "");
    }
    // `consumes` refuses the other formats before any argument sees them.
    let consumes = &route.read_settings.consumes;
    let is_consumed = |name: &String| consumes.iter().any(|format| format.media_type() == name);
    if content.keys().any(is_consumed)
        && !consumes
            .iter()
            .any(|format| format.media_type().contains('*'))
    {
        content.retain(|name, _| is_consumed(name));
    }
    (!content.is_empty() && carries_body(&route.method)).then(|| AddedBody {
        content,
        is_required: additions.all().any(|added| added.needs_body),
        is_exclusive: additions
            .of_arguments
            .iter()
            .any(|(_, added)| !added.bodies.is_empty()),
    })
}
