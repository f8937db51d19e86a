//! The request body, in each format that can hold it.

use serde_json::{Map, Value, json};

use super::added_inputs;
use super::additions::Additions;
use super::schemas::{
    Schemas, UNIONS, explain, is_required, is_union, keywords, list, members, object,
    remove_property, set_required, without_null,
};
use super::shown_input::ShownInput;
use crate::describe::Format;
use crate::request::{ReadSettings, carries_body};
use crate::route::Route;

/// Files are looked for this deep inside objects and lists, which may be recursive.
pub(super) const DEEPEST_FILE: usize = 4;

/// Unions are followed this deep into their branches, which may be recursive too.
const DEEPEST_UNION: usize = 4;

/// The operation's `requestBody`, if it has one. `inputs` are those that are bound from the body.
pub(super) fn request_body(
    inputs: &[&ShownInput],
    route: &Route,
    additions: &Additions<'_>,
    schemas: &mut Schemas,
) -> Option<Value> {
    let settings = &route.read_settings;
    let added = added_inputs::body(route, additions, schemas);
    let takes_any_bytes = added.is_none() || !settings.consumes.is_empty();
    let mut body = if added.as_ref().is_some_and(|added| added.is_exclusive) {
        None
    } else if !inputs.is_empty() {
        Some(bound_body(
            inputs,
            settings,
            route.info.operation_id(),
            schemas,
        ))
    } else {
        let takes_bytes = route.takes_raw_body() || additions.all().any(|added| added.takes_bytes);
        let is_raw = takes_bytes && carries_body(&route.method) && takes_any_bytes;
        is_raw.then(|| raw_body(settings))
    };
    if let Some(added) = added {
        let body = body.get_or_insert_with(|| json!({ "required": added.is_required }));
        for (media_type, content) in added.content {
            body["content"][media_type] = content;
        }
        additions
            .all()
            .for_each(|added| explain(body, added.body_note));
    }
    body
}

/// One component serves all formats, but that multipart has its own if there are files.
fn bound_body(
    inputs: &[&ShownInput],
    read_settings: &ReadSettings,
    operation: &str,
    schemas: &mut Schemas,
) -> Value {
    if let Some(whole) = inputs.iter().find(|input| input.is_whole) {
        let with_schema =
            |media_type: &str| (media_type.to_owned(), json!({ "schema": whole.schema }));
        let media_types = read_settings.media_types().into_iter();
        let content: Map<_, _> = media_types.map(with_schema).collect();
        return json!({ "required": whole.required, "content": content });
    }
    let (schema, required) = joined(inputs, schemas);
    let mut plain = Some(schema.clone());
    let mut parts = None;
    if holds_file(&schema, schemas, DEEPEST_FILE) {
        // Beside optional files, a struct is still its own component.
        let is_kept = |input: &&ShownInput| input.required || !is_files(&input.schema, schemas);
        let kept: Vec<_> = inputs.iter().copied().filter(is_kept).collect();
        plain = remove_files(&joined(&kept, schemas).0, schemas, DEEPEST_FILE);
        let mut whole = schemas.resolved(&schema);
        spell_out_files(&mut whole, schemas, DEEPEST_FILE);
        let name = if plain.is_some() { "Multipart" } else { "Body" };
        let whole = without_nulls(&whole);
        parts = Some(schemas.name(operation, name, whole));
    }
    let plain = plain.map(|schema| schemas.name(operation, "Body", schema));
    let mut content = Map::new();
    for media_type in read_settings.media_types() {
        let is = |format: Format| media_type == format.media_type();
        let media = match parts
            .as_ref()
            .filter(|_| is(Format::Multipart))
            .or(plain.as_ref())
        {
            None => continue,
            Some(schema) if is(Format::Form) || is(Format::Multipart) => form(schema, schemas),
            Some(schema) if is(Format::Xml) => {
                let mut schema = schema.clone();
                keywords(&mut schema).insert("xml".into(), json!({ "name": "request" }));
                json!({ "schema": schema })
            }
            Some(schema) => json!({ "schema": schema }),
        };
        content.insert(media_type.into(), media);
    }
    json!({ "required": required, "content": content })
}

/// The body of a route that takes it as `web::Bytes`.
fn raw_body(read_settings: &ReadSettings) -> Value {
    let mut content = json!({});
    let any = [Format::Raw("application/octet-stream")];
    let formats = &read_settings.consumes;
    for format in if formats.is_empty() {
        &any[..]
    } else {
        formats
    } {
        content[format.media_type()] = if format.is_raw() {
            json!({ "schema": { "type": "string", "format": "binary" } })
        } else {
            json!({})
        };
    }
    json!({ "content": content })
}

/// All inputs as one object, and whether a request needs any of it.
fn joined(inputs: &[&ShownInput], schemas: &Schemas) -> (Value, bool) {
    let needs_any = |schema: &Value| is_union(schema) || !list(&schema["required"]).is_empty();
    if let [only] = inputs
        && only.is_flat
    {
        let required = only.required && needs_any(&schemas.resolved(&only.schema));
        return (without_null(only.schema.clone()), required);
    }
    let (mut joined, mut unions) = (object(Map::new(), Vec::new()), Vec::new());
    let add = |joined: &mut Value, name: &str, schema: &Value, required: bool| {
        joined["properties"][name] = schema.clone();
        let required = required || is_required(joined, name);
        set_required(joined, name, required);
    };
    for input in inputs {
        let whole = schemas.resolved(&input.schema);
        if !input.is_flat {
            add(&mut joined, &input.name, &input.schema, input.required);
        } else if is_union(&whole) && input.required {
            unions.push(opened(&input.schema, schemas, DEEPEST_UNION));
        } else if is_union(&whole) {
            unions.push(json!({ "anyOf": [opened(&input.schema, schemas, DEEPEST_UNION), {}] }));
        } else {
            for (name, schema) in members(&whole["properties"]) {
                add(&mut joined, name, schema, is_required(&whole, name));
            }
            if let Some(more) = whole.get("additionalProperties") {
                joined["additionalProperties"] = more.clone();
            }
        }
    }
    let required = needs_any(&joined) || unions.iter().any(|one| one.get("anyOf").is_none());
    if !unions.is_empty() {
        keywords(&mut joined).remove("additionalProperties");
        joined["allOf"] = unions.into();
    }
    (joined, required)
}

/// A union as a part of a larger object, whose other keys its branches must allow. A reference stays
/// one if its schema allows them already.
fn opened(schema: &Value, schemas: &Schemas, levels: usize) -> Value {
    let whole = schemas.resolved(schema);
    let mut open = whole.clone();
    let keywords = keywords(&mut open);
    keywords.remove("additionalProperties");
    keywords.remove("unevaluatedProperties");
    for union in UNIONS.into_iter().filter(|_| levels > 0) {
        if let Some(Value::Array(branches)) = keywords.get_mut(union) {
            exclude_other_variants(branches);
            for branch in branches {
                *branch = opened(branch, schemas, levels - 1);
            }
        }
    }
    if open == whole {
        without_null(schema.clone())
    } else {
        open
    }
}

/// A closed object with one key is a variant. Once it is open, it must still refuse the other variants.
fn exclude_other_variants(branches: &mut [Value]) {
    let variant = |branch: &Value| {
        let names: Vec<_> = members(&branch["properties"])
            .map(|(name, _)| name)
            .collect();
        (names.len() == 1 && branch["additionalProperties"] == false).then(|| names[0].clone())
    };
    let all: Vec<_> = branches.iter().filter_map(variant).collect();
    for branch in branches {
        if let Some(variant_name) = variant(branch) {
            let others: Vec<_> = all.iter().filter(|name| **name != variant_name).collect();
            if !others.is_empty() {
                branch["propertyNames"] = json!({ "not": { "enum": others } });
            }
        }
    }
}

fn is_files(schema: &Value, schemas: &Schemas) -> bool {
    schemas.kind(schema) == "file" || schemas.item_kind(schema) == "file"
}

fn holds_file(schema: &Value, schemas: &Schemas, levels: usize) -> bool {
    let whole = schemas.resolved(schema);
    let fields = members(&whole["properties"]).map(|(_, field)| field);
    let mut inner = fields.chain(whole.get("items"));
    is_files(schema, schemas)
        || (levels > 0 && inner.any(|inner| holds_file(inner, schemas, levels - 1)))
}

/// `None` if the value cannot do without a file.
pub(super) fn remove_files(schema: &Value, schemas: &Schemas, levels: usize) -> Option<Value> {
    if is_files(schema, schemas) {
        return None;
    }
    if levels == 0 || !holds_file(schema, schemas, levels) {
        return Some(schema.clone());
    }
    let whole = schemas.resolved(schema);
    let mut rest = whole.clone();
    if let Some(item) = whole.get("items") {
        rest["items"] = remove_files(item, schemas, levels - 1)?;
    }
    for (name, field) in members(&whole["properties"]) {
        match remove_files(field, schemas, levels - 1) {
            Some(field) => rest["properties"][name] = field,
            None if is_required(&whole, name) => return None,
            None => _ = remove_property(&mut rest, name),
        }
    }
    Some(rest)
}

/// A part is a file or text, so an object with a file is sent as `name[field]` parts.
fn spell_out_files(parts: &mut Value, schemas: &Schemas, levels: usize) {
    for (name, schema) in members(&parts["properties"].clone()) {
        if levels > 0 && !is_files(schema, schemas) && holds_file(schema, schemas, levels) {
            let (mut inner, mut start) = (schemas.resolved(schema), name.clone());
            if let Some(item) = inner.get("items") {
                (inner, start) = (schemas.resolved(item), format!("{name}[0]"));
            }
            spell_out_files(&mut inner, schemas, levels - 1);
            let required = is_required(parts, name);
            remove_property(parts, name);
            for (field, schema) in members(&inner["properties"]) {
                let (first, rest) = field.split_at(field.find('[').unwrap_or(field.len()));
                let key = format!("{start}[{first}]{rest}");
                parts["properties"][&key] = schema.clone();
                set_required(parts, &key, required && is_required(&inner, field));
            }
        }
    }
}

/// In a form, a list repeats its key, an object is JSON text, and nothing is `null`.
fn form(schema: &Value, schemas: &Schemas) -> Value {
    let mut media = json!({ "schema": schema });
    let whole = schemas.resolved(schema);
    for (name, field) in members(&whole["properties"]) {
        let kinds = (schemas.kind(field), schemas.item_kind(field));
        media["encoding"][name] = match (kinds.0.as_str(), kinds.1.as_str()) {
            ("object", _) | ("array", "object" | "array") => {
                json!({ "contentType": "application/json" })
            }
            ("array", item) if item != "file" => json!({ "style": "form", "explode": true }),
            _ => continue,
        };
    }
    // Beside the reference these only narrow it, so a generator still makes one type of it.
    let narrowed = without_nulls(&whole);
    if narrowed != whole {
        media["schema"]["properties"] = narrowed["properties"].clone();
    }
    media
}

fn without_nulls(object: &Value) -> Value {
    let mut narrowed = object.clone();
    for (name, field) in members(&object["properties"]) {
        narrowed["properties"][name] = without_null(field.clone());
    }
    narrowed
}
