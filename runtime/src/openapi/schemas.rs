//! The named schemas of one direction, requests or responses, and ways to look into a schema.

use std::borrow::Cow;
use std::collections::HashMap;

use heck::ToUpperCamelCase;
use percent_encoding::percent_decode_str;
use schemars::generate::{Contract, SchemaSettings};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Map, Value, json};

use crate::request::Upload;

/// Parts the name of a schema that schemars did not make from the number that keeps it apart.
pub(super) const OWN: char = '@';

pub(super) const UNIONS: [&str; 3] = ["oneOf", "anyOf", "allOf"];

/// References are followed this far, as a type may be made of nothing but itself.
const DEEPEST: usize = 16;

pub(super) struct Schemas {
    pub generator: SchemaGenerator,
    /// The keys of the schemas that schemars did not make, by what they describe.
    custom_keys: HashMap<String, String>,
    /// A number for each type whose shape lies over a schema.
    pub shapes: HashMap<&'static str, usize>,
}

impl Schemas {
    /// References point to `#/{folder}/{key}` until the components get their names.
    pub fn new(folder: &'static str, contract: Contract) -> Self {
        let mut settings = SchemaSettings::draft2020_12();
        (settings.definitions_path, settings.contract) = (format!("/{folder}").into(), contract);
        Self {
            generator: settings.into_generator(),
            custom_keys: HashMap::new(),
            shapes: HashMap::new(),
        }
    }

    pub fn are_requests(&self) -> bool {
        self.generator.contract().is_deserialize()
    }

    /// A reference to the schema of `identity`, which is built on first need.
    pub fn define(
        &mut self,
        identity: &str,
        name: &str,
        build: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if !self.custom_keys.contains_key(identity) {
            let key = format!("{}{OWN}{}", plain_name(name), self.custom_keys.len());
            self.custom_keys.insert(identity.into(), key.clone());
            let schema = build(self);
            self.generator.definitions_mut().insert(key, schema);
        }
        let folder = &self.generator.settings().definitions_path;
        json!({ "$ref": format!("#{folder}/{}", self.custom_keys[identity]) })
    }

    /// A reference to an object that one operation has made up, such as `BooksCreateBody`. Any other
    /// schema stays as it is.
    pub fn name(&mut self, operation: &str, role: &str, schema: Value) -> Value {
        if schema.get("$ref").is_some()
            || (schema.get("properties").is_none() && schema.get("allOf").is_none())
        {
            return schema;
        }
        let name = operation.to_upper_camel_case() + role;
        self.define(&format!("{role} of {operation}"), &name, |_| schema)
    }

    /// The schema that `schema` refers to.
    pub fn target(&self, schema: &Value) -> Option<&Value> {
        let (_, key) = referent(schema["$ref"].as_str()?)?;
        self.generator.definitions().get(&key)
    }

    /// The schema without `null`, and with what it refers to in place of the reference.
    pub fn resolved(&self, schema: &Value) -> Value {
        let mut schema = without_null(schema.clone());
        for _ in 0..DEEPEST {
            let Some(target) = self.target(&schema) else {
                break;
            };
            let mut target = without_null(target.clone());
            for (keyword, value) in std::mem::take(keywords(&mut schema)) {
                match (keywords(&mut target).get_mut(&keyword), value) {
                    _ if keyword == "$ref" => {}
                    (Some(Value::Object(properties)), Value::Object(more))
                        if keyword == "properties" =>
                    {
                        properties.extend(more);
                    }
                    (Some(Value::Array(required)), Value::Array(more)) if keyword == "required" => {
                        required.extend(more);
                    }
                    (_, value) => target[keyword] = value,
                }
            }
            schema = target;
        }
        schema
    }

    /// The one JSON type that the schema allows beside `null`, `file` for an upload, or else `""`.
    pub fn kind(&self, schema: &Value) -> String {
        self.kind_within(schema, 4)
    }

    fn kind_within(&self, schema: &Value, levels: usize) -> String {
        let schema = self.resolved(schema);
        if schema["format"] == "binary" {
            return "file".into();
        }
        if let Some(kind) = schema["type"].as_str() {
            return kind.into();
        }
        let branches = UNIONS.map(|keyword| list(&schema[keyword]));
        let mut kinds = (branches.into_iter().flatten())
            .filter(|_| levels > 0)
            .map(|branch| self.kind_within(branch, levels - 1));
        let first = kinds.next().unwrap_or_default();
        if kinds.all(|kind| kind == first) {
            first
        } else {
            String::new()
        }
    }

    /// Whether it is an object, or a union with an object among its branches.
    pub fn may_be_object(&self, schema: &Value) -> bool {
        let whole = self.resolved(schema);
        let mut branches = UNIONS.into_iter().flat_map(|keyword| list(&whole[keyword]));
        self.kind(schema) == "object" || branches.any(|branch| self.kind(branch) == "object")
    }

    /// The kind of a list's items.
    pub fn item_kind(&self, schema: &Value) -> String {
        self.kind(&self.resolved(schema)["items"])
    }
}

/// The folder and the key in a reference.
pub(super) fn referent(reference: &str) -> Option<(&str, String)> {
    let (folder, key) = reference.strip_prefix("#/")?.split_once('/')?;
    let key = percent_decode_str(key).decode_utf8_lossy();
    Some((folder, key.replace("~1", "/").replace("~0", "~")))
}

/// A name with only the characters that OpenAPI allows a component.
pub(super) fn plain_name(name: &str) -> String {
    let is_foreign = |letter: char| !(letter.is_ascii_alphanumeric() || "._-".contains(letter));
    name.replace(is_foreign, "_")
}

/// The items of an array; none for any other value.
pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The members of an object; none for any other value.
pub(super) fn members(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

/// A schema's keywords. One that is a boolean is first rewritten as an object.
pub(super) fn keywords(schema: &mut Value) -> &mut Map<String, Value> {
    match schema {
        Value::Object(keywords) => keywords,
        _ => {
            *schema = if *schema == false {
                json!({ "not": {} })
            } else {
                json!({})
            };
            keywords(schema)
        }
    }
}

pub(super) fn object(properties: Map<String, Value>, required: Vec<Value>) -> Value {
    let mut schema = json!({ "type": "object", "properties": properties });
    if !required.is_empty() {
        schema["required"] = required.into();
    }
    schema
}

pub(super) fn is_union(schema: &Value) -> bool {
    UNIONS.iter().any(|keyword| schema.get(keyword).is_some())
}

pub(super) fn is_required(object: &Value, name: &str) -> bool {
    list(&object["required"])
        .iter()
        .any(|listed| listed == name)
}

pub(super) fn set_required(object: &mut Value, name: &str, required: bool) {
    if required == is_required(object, name) {
        return;
    }
    let mut names = list(&object["required"]).to_vec();
    names.retain(|listed| listed != name);
    names.extend(required.then(|| name.into()));
    if names.is_empty() {
        keywords(object).remove("required");
    } else {
        keywords(object).insert("required".into(), names.into());
    }
}

pub(super) fn remove_property(object: &mut Value, name: &str) -> Option<Value> {
    set_required(object, name, false);
    object.get_mut("properties")?.as_object_mut()?.remove(name)
}

/// Adds a paragraph to the description of a schema, a parameter or an operation.
pub(super) fn explain(subject: &mut Value, text: &str) {
    let told = subject["description"].as_str().unwrap_or_default();
    if !text.is_empty() && !told.split("\n\n").any(|paragraph| paragraph == text) {
        let all = format!("{told}\n\n{text}");
        keywords(subject).insert("description".into(), all.trim_start().into());
    }
}

pub(super) fn nullable(mut schema: Value) -> Value {
    match &schema["type"] {
        Value::String(kind) if kind != "null" => schema["type"] = json!([kind, "null"]),
        _ if schema.get("$ref").is_some() => return json!({"anyOf": [schema, {"type": "null"}]}),
        _ => {}
    }
    schema
}

/// The schema of a value in a place that cannot spell `null`.
pub(super) fn without_null(mut schema: Value) -> Value {
    let entries = keywords(&mut schema);
    entries.retain(|keyword, value| !(keyword == "default" && value.is_null()));
    if let Some(Value::Array(choices)) = entries.get_mut("enum") {
        choices.retain(|choice| !choice.is_null());
    }
    if let Some(Value::Array(kinds)) = entries.get_mut("type") {
        kinds.retain(|kind| kind != "null");
        if let [only] = &kinds[..] {
            entries["type"] = only.clone();
        }
    }
    if let [inner, null] = list(&schema["anyOf"])
        && null["type"] == "null"
    {
        let mut inner = without_null(inner.clone());
        keywords(&mut schema).remove("anyOf");
        keywords(&mut inner).append(keywords(&mut schema));
        return inner;
    }
    schema
}

/// A file in a multipart body.
impl JsonSchema for Upload {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Upload".into()
    }

    fn schema_id() -> Cow<'static, str> {
        "actix_controller::Upload".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": "string",
            "format": "binary",
            "contentMediaType": "application/octet-stream",
        })
    }
}
