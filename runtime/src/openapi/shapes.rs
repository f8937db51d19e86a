//! Lays the shape of a `Validate` type over its schema, which adds the docs and rules of its fields.

use serde_json::Value;

use super::constraints::{constrain, refuses_absence};
use super::outline::outline;
use super::samples::{add_example, refuses};
use super::schemas::{
    OWN, Schemas, UNIONS, explain, is_required, is_union, keywords, remove_property, set_required,
};
use super::views::{self, excuse_lists};
use crate::describe::{Field, Rule, Shape, Tagging, TypeKind, Variant};

pub(super) struct Overlay<'s> {
    pub schemas: &'s mut Schemas,
    /// Under `#[rule(skip)]` a type's `#[bind]` options hold, but its rules do not.
    pub runs_rules: bool,
    /// An absent list is a fault, and not an empty list.
    pub is_strict: bool,
}

impl Overlay<'_> {
    pub fn overlay(&mut self, schema: &mut Value, shape: Shape) {
        if matches!(
            shape,
            Shape::Opaque | Shape::Text | Shape::Enum(Tagging::Untagged | Tagging::Opaque, _)
        ) {
            return;
        }
        let first = first_variant(shape);
        // A newtype may have no schema of its own, so its rules go where it is used.
        if let (Shape::Struct(_), Some(field)) = (shape, first.and_then(Variant::only_field)) {
            return self.value(schema, field);
        }
        if let Some(first) = first.filter(|_| self.is_untraceable(schema, shape)) {
            let identity = (first.type_key)().name();
            let path = identity.split('<').next().unwrap_or(identity);
            let name = path.rsplit("::").next().unwrap_or(path);
            let shape_identity = format!("the shape of {identity}");
            let mut reference = self
                .schemas
                .define(&shape_identity, name, |all| outline(shape, all));
            if !self.is_strict {
                excuse_lists(&mut reference, self.schemas);
            }
            keywords(schema).retain(|keyword, _| keyword == "description");
            schema["$ref"] = reference["$ref"].take();
        }
        self.overlay_parts(schema, shape);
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

    /// Lays the shape over a schema, what it refers to, and the branches of its unions.
    fn overlay_parts(&mut self, schema: &mut Value, shape: Shape) {
        if let Some(Value::String(reference)) = schema.get_mut("$ref") {
            let identity = first_variant(shape).map_or("", |first| (first.type_key)().name());
            let (runs_rules, is_strict) = (self.runs_rules, self.is_strict);
            let view = views::of_shape(identity, runs_rules, self.schemas);
            views::switch(reference, &view, self.schemas, |copy, schemas| {
                Overlay {
                    schemas,
                    runs_rules,
                    is_strict,
                }
                .overlay_parts(copy, shape);
            });
        }
        for union in UNIONS {
            let branches = schema.get_mut(union).and_then(Value::as_array_mut);
            for branch in branches.into_iter().flatten() {
                self.overlay_parts(branch, shape);
            }
        }
        self.overlay_part(schema, shape);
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
                self.inside(field).overlay_parts(schema, (field.shape)());
            } else if field.names.is_empty() {
                if let Some(item) = schema.pointer_mut(&format!("/prefixItems/{at}")) {
                    self.value(item, field);
                }
            } else if field.reading.hidden {
                remove_property(schema, name);
            } else if let Some(property) = schema
                .get_mut("properties")
                .and_then(|all| all.get_mut(name))
            {
                self.value(property, field);
                // Rules judge a field's default, so one that they refuse is as good as none.
                let is_refused = property
                    .get("default")
                    .is_some_and(|default| refuses(property, default, self.schemas));
                if is_refused {
                    keywords(property).remove("default");
                }
                let info = (field.info)();
                let is_list = info.is_list() && info.option_depth == 0 && !field.has_default();
                // Tracing may have stopped before this field.
                let is_needed =
                    info.option_depth == 0 && !info.is_list() && info.kind != TypeKind::Any;
                let required = is_refused
                    || field.reading.required.is_some()
                    || (is_list && self.is_strict)
                    || refuses_absence(&self.rules(field), is_list)
                    || ((is_required(schema, name) || is_needed) && !field.has_default());
                set_required(schema, name, required);
            }
        }
    }

    fn value(&mut self, schema: &mut Value, field: &Field) {
        if schema.get("description").is_none() {
            explain(schema, field.doc);
        }
        self.inside(field).overlay(schema, (field.shape)());
        constrain(schema, &field.reading, &self.rules(field), self.schemas);
        add_example(schema, field.example, &field.reading, self.schemas);
    }

    /// The overlay for the field's own type.
    fn inside(&mut self, field: &Field) -> Overlay<'_> {
        Overlay {
            schemas: self.schemas,
            is_strict: self.is_strict,
            runs_rules: self.runs_rules && !field.reading.skips_rules,
        }
    }

    fn rules(&self, field: &Field) -> Vec<Rule> {
        self.runs_rules.then(field.rules).unwrap_or_default()
    }
}

fn first_variant(shape: Shape) -> Option<&'static Variant> {
    match shape {
        Shape::Struct(only) => Some(only),
        Shape::Enum(_, variants) => variants.first(),
        _ => None,
    }
}
