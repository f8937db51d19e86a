//! The inputs that `web::Json`, `Form`, `Query` and `Path` read.

use serde_json::Value;

use super::inputs::ShownInput;
use super::schemas::{Schemas, explain, is_required, is_union, members};
use super::traced;
use crate::bind::Binding;
use crate::describe::{ActixExtractor, Described, Format, Reading, Source};
use crate::route::Route;

/// Which of them `binding` is, if any.
pub(super) fn kind_of(binding: &Binding) -> Option<ActixExtractor> {
    match binding.argument.described {
        Described::Inside { extractor, .. } if binding.sees_request() => Some(extractor),
        _ => None,
    }
}

pub(super) fn inputs(binding: &Binding, route: &Route, schemas: &mut Schemas) -> Vec<ShownInput> {
    let (Some(extractor), described @ Described::Inside { is_optional, .. }) =
        (kind_of(binding), binding.argument.described)
    else {
        return Vec::new();
    };
    let mut schema = traced::schema(described, schemas);
    let whole = schemas.resolved(&schema);
    let input = |source, name: &str, schema: &Value, required: bool| ShownInput {
        name: name.into(),
        source,
        schema: schema.clone(),
        required: required && !is_optional,
        reading: Reading::PLAIN,
        is_flat: false,
        only_format: None,
    };
    let fields = |source| {
        let field =
            |(name, schema): (&String, _)| input(source, name, schema, is_required(&whole, name));
        members(&whole["properties"]).map(field).collect()
    };
    let has_fields = whole.get("properties").is_some() && !is_union(&whole);
    explain(&mut schema, binding.argument.doc);
    let spread = |source, only_format| {
        vec![ShownInput {
            is_flat: true,
            only_format,
            ..input(source, &binding.names[0], &schema, true)
        }]
    };
    match extractor {
        ActixExtractor::Json => spread(Source::Body, Some(Format::Json)),
        ActixExtractor::Form => spread(Source::Body, Some(Format::Form)),
        ActixExtractor::Query if has_fields => fields(Source::Query),
        ActixExtractor::Query => spread(Source::Query, None),
        ActixExtractor::Path if has_fields => fields(Source::Path),
        ActixExtractor::Path => {
            let items = whole["prefixItems"]
                .as_array()
                .map_or(std::slice::from_ref(&schema), Vec::as_slice);
            // An enclosing scope's variables come first, and are not known here.
            let variables = route.pattern.variables.iter().rev().zip(items.iter().rev());
            variables
                .rev()
                .map(|(name, schema)| input(Source::Path, name, schema, true))
                .collect()
        }
    }
}
