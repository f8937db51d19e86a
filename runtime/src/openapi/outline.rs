//! Schemas for what neither `JsonSchema` nor tracing describes.

use serde_json::{Map, Value, json};

use super::schemas::{Schemas, list, members, nullable, object, set_required};
use super::traced::external_enum;
use crate::describe::{Field, Shape, Tagging, TypeInfo, TypeKind, Variant};
use crate::request::Upload;

/// The schema of a type as far as its shape tells. Overlaying it fills in the types inside.
pub(super) fn outline(shape: Shape, schemas: &mut Schemas) -> Value {
    let (tagging, variants) = match shape {
        Shape::Struct(only) => return outline_content(only, schemas),
        Shape::Enum(tagging, variants) => (*tagging, variants),
        _ => return json!({}),
    };
    let (mut names, mut with_data, mut branches) = (Vec::new(), Vec::new(), Vec::new());
    for variant in variants {
        let name = variant.names.first().copied().unwrap_or_default();
        let content = (!variant.fields.is_empty()).then(|| outline_content(variant, schemas));
        let (tag, mut branch) = match (tagging, content) {
            (Tagging::Internal(tag), Some(content)) => (tag, content),
            (Tagging::Adjacent(tag, key), Some(content)) => (
                tag,
                json!({"properties": {key: content}, "required": [key]}),
            ),
            (Tagging::Internal(tag) | Tagging::Adjacent(tag, _), None) => (tag, json!({})),
            (Tagging::External, Some(content)) => {
                with_data.push((name, content));
                continue;
            }
            (Tagging::External, None) => {
                names.push(name);
                continue;
            }
            (Tagging::Untagged | Tagging::Opaque, _) => return json!({}),
        };
        branch["type"] = "object".into();
        branch["properties"][tag] = json!({ "type": "string", "const": name });
        set_required(&mut branch, tag, true);
        branches.push(branch);
    }
    if branches.is_empty() {
        external_enum(names, with_data)
    } else {
        json!({ "oneOf": branches })
    }
}

fn outline_content(variant: &Variant, schemas: &mut Schemas) -> Value {
    if let Some(field) = variant.only_field() {
        return match (field.shape)() {
            Shape::Struct(inner) if !inner.transparent => outline_content(inner, schemas),
            _ => asked(&(field.info)(), schemas),
        };
    }
    let is_unnamed = |field: &Field| field.names.is_empty() && !field.flatten;
    if variant.fields.iter().any(is_unnamed) {
        let items = variant.fields.iter();
        let items: Vec<_> = items.map(|item| asked(&(item.info)(), schemas)).collect();
        return json!({ "type": "array", "prefixItems": items });
    }
    let (mut properties, mut required, mut unions) = (Map::new(), Vec::new(), Vec::new());
    for field in variant.fields {
        let info = (field.info)();
        let is_needed = info.option_depth == 0 && !field.has_default();
        if !field.flatten {
            properties.insert(field.name().into(), asked(&info, schemas));
            required.extend(is_needed.then(|| field.name().into()));
            continue;
        }
        let inner = match (field.shape)() {
            Shape::Opaque => asked(&info, schemas),
            shape => outline(shape, schemas),
        };
        let inner_properties = members(&inner["properties"]);
        properties.extend(inner_properties.map(|(name, schema)| (name.clone(), schema.clone())));
        if is_needed {
            required.extend_from_slice(list(&inner["required"]));
            unions.extend(inner.get("oneOf").map(|_| inner.clone()));
        }
    }
    let mut schema = object(properties, required);
    if !unions.is_empty() {
        schema["allOf"] = unions.into();
    }
    schema
}

/// The schema of a type of which only the outer form is known.
pub(super) fn asked(info: &TypeInfo, schemas: &mut Schemas) -> Value {
    let kind = |name: &str| json!({ "type": name });
    let schema = match &info.kind {
        TypeKind::Bool => kind("boolean"),
        TypeKind::Integer => kind("integer"),
        TypeKind::Float => kind("number"),
        TypeKind::Text => kind("string"),
        TypeKind::File => schemas.generator.subschema_for::<Upload>().to_value(),
        TypeKind::List(item) => json!({ "type": "array", "items": asked(item, schemas) }),
        TypeKind::Tuple => json!({ "type": "array", "items": {} }),
        TypeKind::Map => json!({ "type": "object", "additionalProperties": {} }),
        TypeKind::OpenStruct | TypeKind::Struct(_) => kind("object"),
        TypeKind::Enum { variants, data } if !data => json!({ "type": "string", "enum": variants }),
        TypeKind::Enum { .. } | TypeKind::Any => json!({}),
    };
    if info.option_depth > 0 {
        nullable(schema)
    } else {
        schema
    }
}
