//! Lays the shape of a `Validate` type over its schema, which adds the docs and rules of its fields.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use super::constraints::{constrain, refuses_absence};
use super::schemas::{
    OWN, Schemas, UNIONS, explain, is_required, is_union, keywords, list, members, nullable,
    object, remove_property, set_required,
};
use super::traced::external_enum;
use crate::describe::{Ask, Asked, Field, Shape, Tagging, Variant};
use crate::request::Upload;

/// The schemas of requests.
pub(super) struct Requests {
    pub schemas: Schemas,
    /// The keys of the named schemas that have their rules.
    done: HashSet<String>,
    /// The keys of those that have been through `excuse_lists`.
    excused: HashSet<String>,
}

impl Requests {
    pub fn new(schemas: Schemas) -> Self {
        Self {
            schemas,
            done: HashSet::new(),
            excused: HashSet::new(),
        }
    }

    /// The binder reads an absent list as an empty one, so no struct requires a list by its type.
    pub fn excuse_lists(&mut self) {
        let all = self.schemas.generator.definitions_mut().iter_mut();
        for (_, schema) in all.filter(|(key, _)| self.excused.insert((*key).clone())) {
            for (name, field) in members(&schema["properties"].clone()) {
                if field["type"] == "array" && field.get("minItems").is_none() {
                    set_required(schema, name, false);
                }
            }
        }
    }

    pub fn overlay(&mut self, schema: &mut Value, shape: Shape) {
        let first = match shape {
            Shape::Opaque | Shape::Text | Shape::Enum(Tagging::Opaque, _) => return,
            Shape::Struct(only) => Some(only),
            Shape::Enum(_, variants) => variants.first(),
            Shape::List(_) | Shape::Map(_) | Shape::Tuple(_) => None,
        };
        // A newtype may have no schema of its own, so its rules go where it is used.
        if let (Shape::Struct(_), Some(field)) = (shape, first.and_then(Variant::only_field)) {
            return self.value(schema, field);
        }
        if let Some(first) = first.filter(|_| self.is_untraceable(schema, shape)) {
            let identity = (first.type_name)();
            let path = identity.split('<').next().unwrap_or(identity);
            let name = path.rsplit("::").next().unwrap_or(path);
            let own = format!("the shape of {identity}");
            let reference = self.schemas.define(&own, name, |all| outline(shape, all));
            self.excuse_lists();
            keywords(schema).retain(|keyword, _| keyword == "description");
            schema["$ref"] = reference["$ref"].clone();
        }
        self.each_part(schema, &mut |this, part| this.overlay_part(part, shape));
    }

    /// Tracing cannot see into a flattened struct or a tagged enum.
    fn is_untraceable(&self, schema: &Value, shape: Shape) -> bool {
        let whole = self.schemas.resolved(schema);
        let has = |keyword: &str| whole.get(keyword).is_some();
        let is_traced = schema["$ref"].as_str().is_some_and(|to| to.contains(OWN));
        match shape {
            _ if is_union(&whole) => false,
            Shape::Enum(Tagging::Adjacent(..), _) if is_traced => true,
            _ => !has("properties") && (whole["type"] == "object" || !has("type")),
        }
    }

    /// Calls `visit` on a schema, on what it refers to, and on the branches of its unions.
    fn each_part(&mut self, schema: &mut Value, visit: &mut dyn FnMut(&mut Self, &mut Value)) {
        if let Some((key, target)) = self.schemas.target(schema)
            && self.done.insert(key.clone())
        {
            let mut target = target.clone();
            self.each_part(&mut target, visit);
            self.schemas.generator.definitions_mut().insert(key, target);
        }
        for union in UNIONS {
            let branches = schema.get_mut(union).and_then(Value::as_array_mut);
            for branch in branches.into_iter().flatten() {
                self.each_part(branch, visit);
            }
        }
        visit(self, schema);
    }

    fn overlay_part(&mut self, schema: &mut Value, shape: Shape) {
        let mut inside = |pointer: &str, shape: fn() -> Shape| {
            if let Some(inner) = schema.pointer_mut(pointer).filter(|inner| **inner != false) {
                self.overlay(inner, shape());
            }
        };
        match shape {
            Shape::Opaque | Shape::Text => {}
            Shape::List(item) => {
                inside("/items", item);
                let fixed = schema.get_mut("prefixItems").and_then(Value::as_array_mut);
                for inner in fixed.into_iter().flatten() {
                    self.overlay(inner, item());
                }
            }
            Shape::Map(value) => {
                inside("/additionalProperties", value);
                let patterns = schema.get_mut("patternProperties");
                for inner in patterns
                    .and_then(Value::as_object_mut)
                    .into_iter()
                    .flatten()
                {
                    self.overlay(inner.1, value());
                }
            }
            Shape::Tuple(items) => {
                for (at, item) in items.iter().enumerate() {
                    inside(&format!("/prefixItems/{at}"), *item);
                }
            }
            Shape::Struct(only) => self.fields(schema, only),
            Shape::Enum(tagging, variants) => {
                for variant in variants {
                    self.variant(schema, *tagging, variant);
                }
            }
        }
    }

    /// Does nothing unless `schema` is the branch of this variant.
    fn variant(&mut self, schema: &mut Value, tagging: Tagging, variant: &Variant) {
        let name = variant.names.first().copied().unwrap_or_default();
        let is_tagged = |tag: &str| schema["properties"][tag]["const"] == name;
        let key = match tagging {
            Tagging::External => name,
            Tagging::Adjacent(tag, content) if is_tagged(tag) => content,
            Tagging::Internal(tag) if is_tagged(tag) => return self.content(schema, variant),
            _ => return,
        };
        if let Some(content) = schema
            .get_mut("properties")
            .and_then(|all| all.get_mut(key))
        {
            self.content(content, variant);
        }
    }

    fn content(&mut self, schema: &mut Value, variant: &Variant) {
        match variant.only_field() {
            Some(field) => self.value(schema, field),
            None => self.fields(schema, variant),
        }
    }

    fn fields(&mut self, schema: &mut Value, variant: &Variant) {
        for (at, field) in variant.fields.iter().enumerate() {
            let name = field.name();
            if field.flatten {
                let shape = (field.shape)();
                self.each_part(schema, &mut |this, part| this.overlay_part(part, shape));
            } else if field.names.is_empty() {
                if let Some(item) = schema.pointer_mut(&format!("/prefixItems/{at}")) {
                    self.value(item, field);
                }
            } else if field.reading.hidden {
                remove_property(schema, name);
            } else if let Some(own) = schema
                .get_mut("properties")
                .and_then(|all| all.get_mut(name))
            {
                self.value(own, field);
                let ask = (field.ask)();
                let is_list = ask.is_list() && ask.options == 0 && !field.default;
                let required = refuses_absence(&(field.rules)(), is_list)
                    || (is_required(schema, name) && !field.default);
                set_required(schema, name, required);
            }
        }
    }

    fn value(&mut self, schema: &mut Value, field: &Field) {
        if schema.get("description").is_none() {
            explain(schema, field.doc);
        }
        self.overlay(schema, (field.shape)());
        constrain(schema, &field.reading, &(field.rules)(), &self.schemas);
    }
}

/// The schema of a type as far as its shape tells. Overlaying it fills in the types inside.
fn outline(shape: Shape, schemas: &mut Schemas) -> Value {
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
            (Tagging::Opaque, _) => return json!({}),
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
            _ => asked(&(field.ask)(), schemas),
        };
    }
    let is_unnamed = |field: &Field| field.names.is_empty() && !field.flatten;
    if variant.fields.iter().any(is_unnamed) {
        let items = variant.fields.iter();
        let items: Vec<_> = items.map(|item| asked(&(item.ask)(), schemas)).collect();
        return json!({ "type": "array", "prefixItems": items });
    }
    let (mut properties, mut required, mut unions) = (Map::new(), Vec::new(), Vec::new());
    for field in variant.fields {
        let ask = (field.ask)();
        let is_needed = ask.options == 0 && !field.default;
        if !field.flatten {
            properties.insert(field.name().into(), asked(&ask, schemas));
            required.extend(is_needed.then(|| field.name().into()));
            continue;
        }
        let inner = match (field.shape)() {
            Shape::Opaque => asked(&ask, schemas),
            shape => outline(shape, schemas),
        };
        let own = members(&inner["properties"]);
        properties.extend(own.map(|(name, schema)| (name.clone(), schema.clone())));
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
pub(super) fn asked(ask: &Ask, schemas: &mut Schemas) -> Value {
    let kind = |name: &str| json!({ "type": name });
    let schema = match &ask.kind {
        Asked::Bool => kind("boolean"),
        Asked::Integer => kind("integer"),
        Asked::Float => kind("number"),
        Asked::Text => kind("string"),
        Asked::File => schemas.generator.subschema_for::<Upload>().to_value(),
        Asked::List(item) => json!({ "type": "array", "items": asked(item, schemas) }),
        Asked::Tuple => json!({ "type": "array", "items": {} }),
        Asked::Map => json!({ "type": "object", "additionalProperties": {} }),
        Asked::OpenStruct | Asked::Struct(_) => kind("object"),
        Asked::Enum { variants, data } if !data => json!({ "type": "string", "enum": variants }),
        Asked::Enum { .. } | Asked::Any => json!({}),
    };
    if ask.options > 0 {
        nullable(schema)
    } else {
        schema
    }
}
