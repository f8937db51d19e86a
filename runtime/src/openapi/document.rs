//! The whole document: its operations, tags and components.

use std::collections::HashMap;
use std::sync::Arc;

use schemars::generate::Contract;
use serde_json::{Map, Value, json};

use super::additions::{Additions, written};
use super::body::request_body;
use super::components::{REQUESTS, RESPONSES, name_schemas};
use super::headings::{heading, tags};
use super::inputs::inputs;
use super::integers::add_bounds;
use super::parameters::parameter;
use super::paths::Template;
use super::responses::{merge, responses};
use super::schemas::{Schemas, explain, keywords, members, plain_name};
use super::security::{AUTHORIZATION, Security};
use super::shown_input::ShownInput;
use super::walk::{MESSAGES, each_schema};
use crate::describe::{Edit, Source};
use crate::route::Route;

type DocumentEdit = dyn Fn(&mut Value) + Send + Sync;

/// What an app says about its document.
#[derive(Clone, Default)]
pub(crate) struct Docs {
    pub title: Option<String>,
    pub version: Option<String>,
    pub security_schemes: Map<String, Value>,
    pub edits: Vec<Arc<DocumentEdit>>,
    /// Where the page is served.
    #[cfg(feature = "docs-ui")]
    pub path: Option<String>,
}

impl Docs {
    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or("API")
    }

    pub fn version(&self) -> &str {
        self.version.as_deref().unwrap_or("0.1.0")
    }
}

/// The host that serves the document.
pub(crate) fn root_server() -> Value {
    json!([{ "url": "/" }])
}

fn shown(routes: &[Arc<Route>]) -> Vec<&Route> {
    routes
        .iter()
        .map(Arc::as_ref)
        .filter(|route| route.is_documented())
        .collect()
}

/// What would make the document wrong.
pub(crate) fn problems(routes: &[Arc<Route>], docs: &Docs) -> Vec<String> {
    let mut problems = Vec::new();
    for name in docs.security_schemes.keys() {
        if name.is_empty() || plain_name(name) != *name {
            problems.push(format!("OpenAPI does not allow {name:?} as the name of a security scheme; use only ASCII letters, digits, `.`, `-` and `_`"));
        }
    }
    for extractor in routes.iter().flat_map(|route| &route.extractors.all) {
        let (name, claimed) = (extractor.spec.name, extractor.spec.security);
        if let Some(scheme) = claimed.filter(|name| !docs.security_schemes.contains_key(*name)) {
            problems.push(format!("the extractor `{name}` has `security = {scheme:?}`; add that with `Api::security_scheme`"));
        }
    }
    if routes
        .iter()
        .any(|route| route.spec().operation_id.is_some())
    {
        let mut owners = HashMap::new();
        for route in shown(routes) {
            let id = route.info.operation_id();
            if let Some(first) = owners.insert(id, route) {
                let (first, second) = (first.rust_name(), route.rust_name());
                problems.push(format!("{first} and {second} both have the operation id `{id}`; give each route attribute one method and its own `operation_id`"));
            }
        }
    }
    for route in shown(routes) {
        let (additions, name) = (Additions::of(route), route.rust_name());
        problems.extend(
            additions
                .problems()
                .map(|problem| format!("{name}: {problem}")),
        );
    }
    problems.sort();
    problems.dedup();
    problems
}

pub(crate) fn document(routes: &[Arc<Route>], docs: &Docs) -> Value {
    let shown = shown(routes);
    let mut writer = DocumentWriter {
        requests: Schemas::new(REQUESTS, Contract::Deserialize),
        responses: Schemas::new(RESPONSES, Contract::Serialize),
        security: Security::new(&shown, &docs.security_schemes),
        templates: HashMap::new(),
        patterns: HashMap::new(),
        paths: json!({}),
        edits: Vec::new(),
    };
    let mut operations: Vec<_> = shown.clone();
    // One method and path has one operation: that of the route that needs no guard to pass.
    operations.sort_by_key(|route| route.is_guarded());
    for route in operations {
        writer.add(route);
    }
    let mut paths = writer.paths;
    let schemas = name_schemas(&mut paths, &writer.requests, &writer.responses);
    let mut document = json!({
        "openapi": "3.1.0",
        "info": {
            "title": docs.title(),
            "version": docs.version(),
        },
        "servers": root_server(),
        "tags": tags(&shown),
        "paths": paths,
        "components": { "schemas": schemas },
    });
    each_schema(&mut document, &mut |schema| {
        spell_for_generators(schema);
        add_bounds(schema);
    });
    if let Some(security) = writer.security.of_document() {
        document["security"] = security;
    }
    if !writer.security.schemes.is_empty() {
        document["components"]["securitySchemes"] = writer.security.schemes.into();
    }
    for (path, method, edits) in writer.edits {
        let operation = &mut document["paths"][path][method];
        edits.into_iter().for_each(|edit| edit(operation));
    }
    docs.edits.iter().for_each(|edit| edit(&mut document));
    document
}

/// Rewrites what generators misread, without changing which values the schema allows.
pub(super) fn spell_for_generators(schema: &mut Value) {
    // openapi-python-client refuses a whole document for one schema that is a boolean.
    let keywords = keywords(schema);
    // openapi-typescript makes a field with a default required. In a PATCH, `null` is not even what
    // an absent field means.
    keywords.retain(|keyword, value| !(keyword == "default" && value.is_null()));
}

struct DocumentWriter {
    requests: Schemas,
    responses: Schemas,
    security: Security,
    /// By outline. OpenAPI does not allow two paths that differ only in their variables' names.
    templates: HashMap<String, Template>,
    /// The outline of the pattern of each operation's route, by the operation's path and HTTP method.
    patterns: HashMap<(String, &'static str), String>,
    paths: Value,
    /// The path and the HTTP method of each operation, with the changes that wait until it is finished.
    edits: Vec<(String, String, Vec<Edit>)>,
}

impl DocumentWriter {
    fn add(&mut self, route: &Route) {
        let (id, additions) = (route.info.operation_id(), Additions::of(route));
        let mut inputs = inputs(route, &additions, &mut self.requests);
        let schemas = &self.requests;
        let route_template = Template::of(route, &mut inputs, schemas);
        let (variables, outline) = (
            route_template.variables.clone(),
            route_template.outline.clone(),
        );
        let template = self.templates.entry(outline).or_insert(route_template);
        for input in inputs
            .iter_mut()
            .filter(|input| input.source == Source::Path)
        {
            let mut names = variables.iter().zip(&template.variables);
            if let Some((_, shared)) = names.find(|(variable, _)| **variable == input.name) {
                input.name.clone_from(shared);
            }
        }
        let place = (template.text.clone(), route.info.method);
        let (path, method) = (
            template.text.clone(),
            route.info.method.to_ascii_lowercase(),
        );
        let operation = &mut self.paths[&path][&method];
        if !operation.is_null() {
            let note = format!("Some requests to this path are served by `{id}` instead.");
            explain(operation, &note);
            if self.patterns[&place] != route.pattern.outline {
                let variables = inputs.iter().filter(|input| input.source == Source::Path);
                let variables: Vec<_> = variables.map(|input| parameter(input, schemas)).collect();
                widen(
                    operation,
                    &variables,
                    &responses(route, &additions, &mut self.responses),
                );
            }
            return;
        }
        self.patterns.insert(place, route.pattern.outline.clone());
        *operation = heading(route);
        let (body, others): (Vec<&ShownInput>, Vec<_>) = inputs
            .iter()
            .partition(|input| input.source == Source::Body);
        // OpenAPI tells tools to ignore these as parameters.
        let is_header = |input: &ShownInput, name: &str| {
            input.source == Source::Header && input.name.eq_ignore_ascii_case(name)
        };
        let is_reserved = |input: &ShownInput| {
            ["Accept", "Content-Type", AUTHORIZATION]
                .iter()
                .any(|name| is_header(input, name))
        };
        let parameters = others.iter().filter(|input| !is_reserved(input));
        let parameters: Vec<_> = parameters.map(|input| parameter(input, schemas)).collect();
        if !parameters.is_empty() {
            operation["parameters"] = parameters.into();
        }
        if let Some(body) = request_body(&body, route, &additions, &mut self.requests) {
            operation["requestBody"] = body;
        }
        let authorization = others
            .into_iter()
            .find(|input| is_header(input, AUTHORIZATION));
        if let Some(security) = self.security.of_operation(route, authorization) {
            operation["security"] = security;
        }
        operation["responses"] = responses(route, &additions, &mut self.responses);
        if let Some((receives, sends)) = additions.all().find_map(|added| added.messages.as_ref()) {
            operation[MESSAGES] = json!({
                "receives": written(receives, route, &mut self.requests),
                "sends": written(sends, route, &mut self.responses),
            });
        }
        self.edits.push((path, method, additions.into_edits()));
    }
}

/// Adds the path variables and the responses of a route that differs only in its variables' patterns.
fn widen(operation: &mut Value, variables: &[Value], responses: &Value) {
    let parameters = operation
        .get_mut("parameters")
        .and_then(Value::as_array_mut);
    for parameter in parameters.into_iter().flatten() {
        let is_same =
            |other: &&Value| parameter["in"] == other["in"] && parameter["name"] == other["name"];
        if let Some(other) = variables.iter().find(is_same)
            && let (Some(schema), Some(more)) = (parameter.get("schema"), other.get("schema"))
            && schema != more
        {
            parameter["schema"] = json!({ "anyOf": [schema, more] });
        }
    }
    for (status, response) in members(responses) {
        match &mut operation["responses"][status] {
            existing @ Value::Null => *existing = response.clone(),
            existing => merge(existing, response),
        }
    }
}
