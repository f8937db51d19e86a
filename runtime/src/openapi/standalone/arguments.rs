//! The inputs from a route's path, query string and body, as the members of one object.

use schemars::generate::Contract;
use serde_json::{Map, Value};

use super::form::Form;
use super::root::with_definitions;
use crate::bind::Binding;
use crate::describe::{Format, Reading, Source};
use crate::openapi::added_inputs;
use crate::openapi::additions::Additions;
use crate::openapi::body::{DEEPEST_FILE, remove_files};
use crate::openapi::components::REQUESTS;
use crate::openapi::document::spell_for_generators;
use crate::openapi::inputs::inputs;
use crate::openapi::integers::add_bounds;
use crate::openapi::paths::Template;
use crate::openapi::schemas::{
    Schemas, is_required, is_union, keywords, members, object, without_null,
};
use crate::openapi::shown_input::ShownInput;
use crate::route::{Pattern, Route};

/// The formats that JSON Schema defines. Validators warn of any other, such as `uint32`.
#[rustfmt::skip]
const FORMATS: &[&str] = &[
    "date", "date-time", "duration", "email", "hostname", "ipv4", "ipv6", "time", "uri", "uri-reference", "uuid",
];

pub(crate) struct Argument {
    pub name: String,
    pub source: Source,
    pub placement: Placement,
    /// If it is left out, the route looks for its members at the top of its source.
    pub may_be_flat: bool,
    pub is_required: bool,
    pub reading: Reading,
    pub form: Form,
}

/// Where an argument's value stands in its source.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Placement {
    Named,
    /// It is an object whose members stand at the top.
    Members,
    /// It is the whole body.
    Whole,
}

#[derive(Default)]
pub(crate) struct Arguments {
    pub all: Vec<Argument>,
    /// Where any other name goes, if a flat struct takes unknown keys.
    pub rest: Option<Source>,
    pub schema: Value,
    /// Why one JSON object cannot stand for all inputs.
    pub problems: Vec<String>,
}

impl Arguments {
    pub fn of(route: &Route) -> Self {
        let mut gatherer = Gatherer {
            route,
            schemas: Schemas::new(REQUESTS, Contract::Deserialize),
            properties: Map::new(),
            other_members: false.into(),
            arguments: Self::default(),
        };
        for input in gatherer.inputs() {
            gatherer.add(input);
        }
        let Gatherer {
            schemas,
            properties,
            other_members,
            mut arguments,
            ..
        } = gatherer;
        let required = arguments.all.iter().filter(|argument| argument.is_required);
        let mut root = object(
            properties,
            required
                .map(|argument| argument.name.clone().into())
                .collect(),
        );
        root["additionalProperties"] = other_members;
        arguments.schema = with_definitions(root, &schemas, &mut |schema| {
            spell_for_generators(schema);
            add_bounds(schema);
            keywords(schema).retain(|keyword, value| {
                keyword != "format" || FORMATS.iter().any(|known| value == known)
            });
        });
        arguments
    }
}

struct Gatherer<'r> {
    route: &'r Route,
    schemas: Schemas,
    properties: Map<String, Value>,
    other_members: Value,
    arguments: Arguments,
}

impl Gatherer<'_> {
    /// What the document shows, without the headers, the cookies and the variables of the `Api`'s own prefix.
    fn inputs(&mut self) -> Vec<ShownInput> {
        let (route, additions) = (self.route, Additions::of(self.route));
        let mut inputs = inputs(route, &additions, &mut self.schemas);
        let is_outside_pattern = |input: &mut ShownInput| {
            input.source == Source::Path && !route.pattern.variables.contains(&input.name.as_str())
        };
        for input in inputs
            .extract_if(.., is_outside_pattern)
            .filter(|input| input.required && !input.is_flat)
        {
            self.arguments.problems.push(format!(
                "`{}` is no variable of the path; add it there, or remove `#[path]`",
                input.name
            ));
        }
        Template::of(route, &mut inputs, &self.schemas);
        let of_prefix = Pattern::join(&[&route.settings.prefix]).variables;
        inputs.retain(|input| match input.source {
            Source::Path => !of_prefix.contains(&input.name.as_str()),
            source => matches!(source, Source::Query | Source::Body),
        });

        let added = added_inputs::body(route, &additions, &mut self.schemas)
            .filter(|added| added.is_exclusive);
        let consumes = &route.read_settings.consumes;
        let mut takes_json = consumes.is_empty() || consumes.contains(&Format::Json);
        if let Some(mut added) = added {
            let reader = additions
                .of_arguments
                .iter()
                .find(|(_, added)| !added.bodies.is_empty());
            let content = added.content.remove(Format::Json.media_type());
            takes_json &= content.is_some();
            let schema = content
                .map(|mut content| content["schema"].take())
                .unwrap_or_default();
            inputs.retain(|input| input.source != Source::Body);
            inputs.push(ShownInput {
                name: reader
                    .map_or("body", |(binding, _)| &binding.names[0])
                    .into(),
                source: Source::Body,
                required: added.is_required,
                reading: Reading::PLAIN,
                is_flat: true,
                is_whole: !self.has_fields(&schema),
                schema,
            });
        }
        if !takes_json && inputs.iter().any(|input| input.source == Source::Body) {
            self.arguments.problems.push("its body cannot be JSON; add `consumes = \"json\"`, or take the values as plain arguments".into());
        }
        inputs
    }

    fn has_fields(&self, schema: &Value) -> bool {
        let whole = self.schemas.resolved(schema);
        whole.get("properties").is_some() && !is_union(&whole)
    }

    fn add(&mut self, mut input: ShownInput) {
        let Some(schema) = remove_files(&input.schema, &self.schemas, DEEPEST_FILE) else {
            if input.required {
                let name = input.name;
                self.arguments.problems.push(format!(
                    "`{name}` needs an upload, which JSON cannot hold; make the upload an `Option`"
                ));
            }
            return;
        };
        input.schema = schema;
        let binding = self
            .route
            .bindings()
            .find(|binding| binding.is_from_client() && binding.names[0] == input.name);
        if input.is_whole {
            self.push(input, Placement::Whole, binding);
        } else if !input.is_flat {
            self.push(input, Placement::Named, binding);
        } else if self.has_fields(&input.schema) {
            self.spread(&input);
        } else {
            // A map may be empty. Under its own name, none of its keys can be taken for another input.
            input.required &= is_union(&self.schemas.resolved(&input.schema));
            let is_named = binding.is_some_and(Binding::may_be_named);
            self.push(
                input,
                if is_named {
                    Placement::Named
                } else {
                    Placement::Members
                },
                binding,
            );
        }
    }

    fn spread(&mut self, input: &ShownInput) {
        let whole = self.schemas.resolved(&input.schema);
        for (name, schema) in members(&whole["properties"]) {
            let field = ShownInput {
                name: name.clone(),
                schema: schema.clone(),
                required: input.required && is_required(&whole, name),
                is_flat: false,
                ..*input
            };
            self.push(field, Placement::Named, None);
        }
        if let Some(other) = whole
            .get("additionalProperties")
            .filter(|other| **other != false)
        {
            (self.arguments.rest, self.other_members) = (Some(input.source), other.clone());
        }
    }

    fn push(&mut self, input: ShownInput, placement: Placement, binding: Option<&Binding>) {
        let ShownInput {
            name,
            source,
            schema,
            required,
            reading,
            is_flat,
            ..
        } = input;
        match self.arguments.all.iter_mut().find(|known| known.name == name) {
            Some(same) if same.source == source && same.placement == placement => same.is_required |= required,
            Some(other) => self.arguments.problems.push(format!(
                "`{name}` names an input in the {} and another in the {source}; rename one with `name = \"…\"`",
                other.source
            )),
            None => {
                let form = Form::of(&schema, binding.is_some_and(Binding::is_optional), &self.schemas);
                // A URL cannot spell `null`.
                let shown = if source == Source::Body { schema } else { without_null(schema) };
                self.properties.insert(name.clone(), shown);
                self.arguments.all.push(Argument { name, source, placement, may_be_flat: is_flat, is_required: required, reading, form });
            }
        }
    }
}
