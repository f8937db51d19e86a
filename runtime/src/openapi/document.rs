//! The whole document: its operations, tags and components.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use schemars::generate::Contract;
use serde_json::{Map, Value, json};

use super::body::request_body;
use super::components::{REQUESTS, RESPONSES, name_schemas, unique};
use super::inputs::{Input, inputs};
use super::parameters::parameter;
use super::paths::Template;
use super::responses::responses;
use super::schemas::{Schemas, explain};
use super::security::Security;
use super::shapes::Requests;
use crate::describe::Source;
use crate::request::Tail;
use crate::route::{Pattern, Route};

/// The HTTP methods that OpenAPI 3.1 has a place for.
const METHODS: &[&str] = &[
    "GET", "PUT", "POST", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE",
];

type Edit = dyn Fn(&mut Value) + Send + Sync;

/// What an app says about its document.
#[derive(Clone, Default)]
pub(crate) struct Docs {
    pub title: Option<String>,
    pub version: Option<String>,
    pub security_schemes: Map<String, Value>,
    pub edits: Vec<Arc<Edit>>,
    /// Where the page is served.
    #[cfg(feature = "docs-ui")]
    pub path: Option<String>,
}

/// What would make the document wrong.
pub(crate) fn problems(routes: &[Arc<Route>], docs: &Docs) -> Vec<String> {
    let mut problems = Vec::new();
    for extractor in routes.iter().flat_map(|route| &route.extractors.all) {
        let (name, claimed) = (extractor.spec.name, extractor.spec.security);
        if let Some(scheme) = claimed.filter(|own| !docs.security_schemes.contains_key(*own)) {
            problems.push(format!("the extractor `{name}` has `security = {scheme:?}`; add that with `Api::security_scheme`"));
        }
    }
    problems.sort();
    problems.dedup();
    problems
}

pub(crate) fn document(routes: &[Arc<Route>], docs: &Docs) -> Value {
    let is_shown = |route: &&Route| {
        !(route.spec().options.hidden || route.controller.options.hidden)
            && METHODS.contains(&route.info.method)
    };
    let shown: Vec<_> = routes.iter().map(Arc::as_ref).filter(is_shown).collect();
    let mut writer = Writer {
        requests: Requests::new(Schemas::new(REQUESTS, Contract::Deserialize)),
        responses: Schemas::new(RESPONSES, Contract::Serialize),
        security: Security::new(&shown, &docs.security_schemes),
        templates: HashMap::new(),
        paths: json!({}),
    };
    let mut operations: Vec<_> = shown.iter().zip(operation_ids(&shown)).collect();
    // One method and path has one operation: that of the route that needs no guard to pass.
    operations.sort_by_key(|(route, _)| route.is_guarded());
    for (route, id) in operations {
        writer.add(route, &id);
    }
    let mut paths = writer.paths;
    let schemas = name_schemas(&mut paths, &writer.requests.schemas, &writer.responses);
    let mut document = json!({
        "openapi": "3.1.0",
        "info": {
            "title": docs.title.as_deref().unwrap_or("API"),
            "version": docs.version.as_deref().unwrap_or("0.1.0"),
        },
        "tags": tags(&shown),
        "paths": paths,
        "components": { "schemas": schemas },
    });
    if let Some(security) = writer.security.of_document() {
        document["security"] = security;
    }
    if !writer.security.schemes.is_empty() {
        document["components"]["securitySchemes"] = writer.security.schemes.into();
    }
    docs.edits.iter().for_each(|edit| edit(&mut document));
    document
}

struct Writer {
    requests: Requests,
    responses: Schemas,
    security: Security,
    /// By outline. OpenAPI does not allow two paths that differ only in their variables' names.
    templates: HashMap<String, Template>,
    paths: Value,
}

impl Writer {
    fn add(&mut self, route: &Route, id: &str) {
        let mut inputs = inputs(route, &mut self.requests);
        let schemas = &self.requests.schemas;
        let own = Template::of(route, &mut inputs, schemas);
        let (variables, outline) = (own.variables.clone(), own.outline.clone());
        let template = self.templates.entry(outline).or_insert(own);
        for input in inputs.iter_mut().filter(|own| own.source == Source::Path) {
            let mut names = variables.iter().zip(&template.variables);
            if let Some((_, shared)) = names.find(|(own, _)| **own == input.name) {
                input.name.clone_from(shared);
            }
        }
        let operation = &mut self.paths[&template.text][route.info.method.to_ascii_lowercase()];
        if !operation.is_null() {
            let note = format!("Some requests to this path are served by `{id}` instead.");
            return explain(operation, &note);
        }
        *operation = heading(route, id);
        let (body, others): (Vec<&Input>, Vec<_>) = inputs
            .iter()
            .partition(|input| input.source == Source::Body);
        if !others.is_empty() {
            let parameters = others.into_iter().map(|input| parameter(input, schemas));
            operation["parameters"] = parameters.collect();
        }
        if !body.is_empty() {
            operation["requestBody"] = request_body(&body, &route.read_settings, schemas);
        }
        if let Some(security) = self.security.of_operation(route) {
            operation["security"] = security;
        }
        operation["responses"] = responses(route, &mut self.responses);
    }
}

/// An operation's names and texts. The first paragraph of the doc comment is its summary.
fn heading(route: &Route, id: &str) -> Value {
    let (action, info) = (route.action(), &route.info);
    let mut operation = json!({ "operationId": id, "tags": [info.controller] });
    let (summary, description) = action.doc.split_once("\n\n").unwrap_or((action.doc, ""));
    if !summary.is_empty() {
        operation["summary"] = summary.replace('\n', " ").into();
    }
    if action.deprecated {
        operation["deprecated"] = true.into();
    }
    explain(&mut operation, description.trim());
    let tail = route.read_settings.tail.as_ref().map(|tail| match tail {
        Tail::Pairs => "/name/value".to_owned(),
        Tail::Positional(names) => names.iter().flat_map(|name| ["/{", name, "}"]).collect(),
    });
    if let Some(tail) = tail.filter(|tail| !tail.is_empty()) {
        let note = format!(
            "Values may follow the path: `{}{tail}`.",
            route.pattern.text
        );
        explain(&mut operation, &note);
    }
    if let Some(path) = &route.settings.service_endpoint {
        let endpoint = Pattern::join(&[&route.settings.prefix, path]);
        let note = format!(
            "Also served at `{}?s={}`.",
            endpoint.shown(),
            service(route)
        );
        explain(&mut operation, &note);
    }
    operation
}

/// `Books.show`, after the controller's namespace if it has one.
fn service(route: &Route) -> String {
    match route.controller.namespace {
        Some(namespace) => format!("{namespace}.{}", route.info.name),
        None => route.info.name.clone(),
    }
}

/// The route's name; where routes share it, with the method, and if need be the path. So no id
/// depends on the order of declaration, or on `prefix`.
fn operation_ids(routes: &[&Route]) -> Vec<String> {
    let choices = |route: &&Route| {
        let name = service(route);
        let with_method = format!("{name}.{}", route.info.method.to_ascii_lowercase());
        let path = Pattern::join(&[route.controller.prefix, route.spec().path]).text;
        let words = path.split(|letter: char| !letter.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let with_path = format!("{with_method}.{}", words.join("_"));
        [name, with_method, with_path.trim_end_matches('.').into()]
    };
    let choices: Vec<_> = routes.iter().map(choices).collect();
    let mut uses = HashMap::<_, usize>::new();
    for choice in choices.iter().flat_map(|own| &own[..2]) {
        *uses.entry(choice).or_default() += 1;
    }
    let mut taken = HashSet::new();
    let choose = |own: &[String; 3]| {
        let id = own[..2].iter().find(|choice| uses[choice] == 1);
        unique(id.unwrap_or(&own[2]), &mut taken)
    };
    choices.iter().map(choose).collect()
}

/// One for each controller's name, in the order of declaration.
fn tags(routes: &[&Route]) -> Vec<Value> {
    let mut tags = Vec::<Value>::new();
    for controller in routes.iter().map(|route| &route.controller) {
        if tags.iter().all(|tag| tag["name"] != controller.name) {
            let mut tag = json!({ "name": controller.name });
            explain(&mut tag, controller.doc);
            tags.push(tag);
        }
    }
    tags
}
