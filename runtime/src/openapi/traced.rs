//! The schema of a type: its own, or else what tracing its `Deserialize` shows.

use serde_json::{Map, Value, json};

use super::schemas::{Schemas, nullable, object};
use crate::describe::{Described, Expected, Refusals, Trace, TraceEnd, Tracer};
use crate::request::Upload;

pub(super) fn schema(described: Described, schemas: &mut Schemas) -> Value {
    match described {
        Described::Schema(schema) => schema(&mut schemas.generator).to_value(),
        Described::Traced(trace) => Explorer {
            trace,
            path: Vec::new(),
            open: Vec::new(),
            refusals: Refusals::default(),
        }
        .here(schemas),
        Described::List => json!({ "type": "array", "items": {} }),
        Described::Unknown => json!({}),
    }
}

/// The choices of an externally tagged enum: the names of its unit variants, and the others.
pub(super) fn external_enum(names: Vec<&str>, with_data: Vec<(&str, Value)>) -> Value {
    let names = json!({ "type": "string", "enum": names });
    if with_data.is_empty() {
        return names;
    }
    let wrapped = with_data.into_iter().map(|(name, content)| {
        json!({ "type": "object", "properties": { name: content }, "required": [name] })
    });
    let names = (names["enum"] != json!([])).then_some(names);
    json!({ "oneOf": names.into_iter().chain(wrapped).collect::<Vec<_>>() })
}

struct Explorer {
    trace: Trace,
    path: Vec<usize>,
    /// The newtypes and tuples on the path, which have no named schema to end a recursion.
    open: Vec<&'static str>,
    refusals: Refusals,
}

impl Explorer {
    fn run(&self, given: Option<&[&'static str]>) -> TraceEnd {
        loop {
            match (self.trace)(Tracer::new(&self.path, given, &self.refusals)) {
                Err(TraceEnd::Again) => {}
                Err(stop) => return stop,
                Ok(()) => return TraceEnd::Refused,
            }
        }
    }

    fn inside<T>(&mut self, place: usize, look: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(place);
        let seen = look(self);
        self.path.pop();
        seen
    }

    fn child(&mut self, place: usize, schemas: &mut Schemas) -> Value {
        self.inside(place, |this| this.here(schemas))
    }

    fn child_asks(&mut self, place: usize) -> Option<Expected> {
        match self.inside(place, |this| this.run(None)) {
            TraceEnd::Expected(found, _) => Some(found),
            _ => None,
        }
    }

    fn here(&mut self, schemas: &mut Schemas) -> Value {
        let TraceEnd::Expected(found, identity) = self.run(None) else {
            return json!({});
        };
        let is_named = matches!(found, Expected::Struct(..) | Expected::Enum(..));
        // Twice is not yet a recursion: an enum is on the path again as its own tuple variant.
        if !is_named && self.open.iter().filter(|open| **open == identity).count() > 1 {
            return json!({});
        }
        let outer = is_named.then(|| std::mem::take(&mut self.open));
        self.open.push(identity);
        let schema = self.describe(&found, identity, schemas);
        self.open.pop();
        if let Some(outer) = outer {
            self.open = outer;
        }
        schema
    }

    fn describe(&mut self, found: &Expected, identity: &str, schemas: &mut Schemas) -> Value {
        match *found {
            Expected::Any | Expected::FieldName | Expected::UnitVariant => json!({}),
            Expected::Null => json!({ "type": "null" }),
            Expected::Bool => json!({ "type": "boolean" }),
            Expected::Integer(name) => integer(name),
            Expected::Float => json!({ "type": "number" }),
            Expected::Text(None) => json!({ "type": "string" }),
            Expected::Text(Some(format)) => json!({ "type": "string", "format": format }),
            Expected::File => schemas.generator.subschema_for::<Upload>().to_value(),
            Expected::Optional => nullable(self.child(0, schemas)),
            Expected::Newtype => self.child(0, schemas),
            Expected::List => json!({ "type": "array", "items": self.child(0, schemas) }),
            Expected::Tuple(0) => json!({ "type": "array", "maxItems": 0 }),
            Expected::Tuple(size) => {
                let items: Vec<_> = (0..size).map(|at| self.child(at, schemas)).collect();
                json!({ "type": "array", "prefixItems": items, "minItems": size, "maxItems": size })
            }
            Expected::Map if matches!(self.child_asks(0), Some(Expected::FieldName)) => {
                json!({ "type": "object" })
            }
            Expected::Map => {
                json!({ "type": "object", "additionalProperties": self.child(0, schemas) })
            }
            Expected::Struct("", fields) => self.fields(fields, schemas),
            Expected::Struct(name, fields) => {
                schemas.define(identity, name, |schemas| self.fields(fields, schemas))
            }
            Expected::Enum(name, variants) => {
                schemas.define(identity, name, |schemas| self.variants(variants, schemas))
            }
        }
    }

    fn fields(&mut self, fields: &'static [&'static str], schemas: &mut Schemas) -> Value {
        let mut properties = Map::new();
        for (place, name) in fields.iter().enumerate() {
            // serde lists aliases as fields, but gives the real name of one that is sent twice.
            if matches!(self.run(Some(&[name, name])), TraceEnd::Repeated(real) if real != *name) {
                continue;
            }
            properties.insert((*name).into(), self.child(place, schemas));
        }
        // What `Deserialize` needs says nothing of what `Serialize` may leave out.
        let required = schemas.are_requests().then(|| self.required());
        let required = required.into_iter().flatten().map(Into::into);
        object(properties, required.collect())
    }

    /// Gives the struct each field that it misses, until it misses none.
    fn required(&self) -> Vec<&'static str> {
        let mut given = Vec::new();
        loop {
            match self.run(Some(&given)) {
                TraceEnd::Missing(name) if !given.contains(&name) => given.push(name),
                // If a field took no sample, nothing is known of those after it.
                _ => return given,
            }
        }
    }

    fn variants(&mut self, variants: &[&'static str], schemas: &mut Schemas) -> Value {
        let (mut names, mut with_data) = (Vec::new(), Vec::new());
        for (place, name) in variants.iter().enumerate() {
            match self.child_asks(place) {
                Some(Expected::UnitVariant) => names.push(*name),
                _ => with_data.push((*name, self.child(place, schemas))),
            }
        }
        external_enum(names, with_data)
    }
}

/// The Rust type of this name, with the format that schemars has for it.
fn integer(name: &str) -> Value {
    let format = name
        .replace("size", "")
        .replace('i', "int")
        .replace('u', "uint");
    let mut schema = json!({ "type": "integer", "format": format });
    if name.starts_with('u') {
        schema["minimum"] = 0.into();
    }
    schema
}
