//! A route as a tool: its name, its schemas, and the mistakes that keep it from being one.

use std::sync::Arc;

use actix_web::http::Method;
use heck::{ToSnakeCase, ToTitleCase};
use serde_json::{Value, json};

use super::success::{SuccessShape, WRAPPER};
use crate::bind::{Name, Plan, Takes};
use crate::describe::{Credential, Source};
use crate::openapi::standalone::{Arguments, Output};
use crate::route::Route;
use crate::router::Table;

/// The protocol allows more, but real hosts drop a whole server for a dot or for a longer name.
const LONGEST_NAME: usize = 64;

pub(super) struct Tool {
    pub name: String,
    pub route: Arc<Route>,
    /// The route's place in the table.
    pub place: usize,
    pub arguments: Arguments,
    /// Each name that the route reads, also a hidden one, with the name of the argument that reads it.
    pub read_names: Vec<(String, Name)>,
    pub success: SuccessShape,
    /// Its entry in `tools/list`.
    pub listing: Value,
}

impl Tool {
    /// The tools of an `Api`, in the order of declaration.
    pub fn all_of(table: &Table, problems: &mut Vec<String>) -> Vec<Self> {
        let mut tools = Vec::<Self>::new();
        for (place, route) in table.routes.iter().enumerate() {
            let Some(name) = route.spec().tool else {
                continue;
            };
            let default = || {
                format!(
                    "{}_{}",
                    route.info.controller.to_snake_case(),
                    route.info.action.to_snake_case()
                )
            };
            let (name, mut found) = (name.map_or_else(default, Into::into), Vec::new());
            let is_same_name = |other: &&Self| {
                other.name == name && !std::ptr::eq(other.route.spec(), route.spec())
            };
            if let Some(other) = tools.iter().find(is_same_name) {
                found.push(format!(
                    "{} has that name too; give one of them `tool = \"…\"`",
                    other.route.rust_name()
                ));
            }
            let tool = Self::new(name, route, place, &mut found);
            let subject = format!("{} cannot be the tool `{}`", route.rust_name(), tool.name);
            problems.extend(found.iter().map(|problem| format!("{subject}: {problem}")));
            tools.push(tool);
        }
        tools
    }

    fn new(name: String, route: &Arc<Route>, place: usize, problems: &mut Vec<String>) -> Self {
        let mut arguments = Arguments::of(route);
        let (mut success, tree) = SuccessShape::of(route);
        let output = Output::of(route, &tree, WRAPPER);
        success.is_always_json = output.is_always_json;
        success.is_always_wrapped = output.is_not_always_object;
        check(&name, route, &arguments, &output, problems);
        if problems.is_empty() {
            problems.append(&mut arguments.problems);
        }

        let action = route.action();
        let description = Some(action.doc.trim()).filter(|doc| !doc.is_empty());
        let mut listing = json!({
            "name": name,
            "description": description.map_or_else(|| action.name.to_title_case(), Into::into),
            "inputSchema": arguments.schema.take(),
        });
        if let Some(schema) = output.schema {
            listing["outputSchema"] = schema;
        }
        // The other hints keep their defaults, which assume the worst.
        match route.method {
            Method::GET => listing["annotations"] = json!({ "readOnlyHint": true }),
            Method::PUT | Method::DELETE => {
                listing["annotations"] = json!({ "idempotentHint": true })
            }
            _ => {}
        }
        Self {
            name,
            route: Arc::clone(route),
            place,
            arguments,
            read_names: read_names(route),
            success,
            listing,
        }
    }
}

fn read_names(route: &Route) -> Vec<(String, Name)> {
    let of_plan = |plan: &Plan| -> Vec<_> {
        let names = Name::all_of(&plan.bindings, &route.pattern.variables, true).into_iter();
        names
            .map(|name| (plan.bindings[name.place].names[0].clone(), name))
            .collect()
    };
    route.plans().flat_map(of_plan).collect()
}

/// The keys of the query string from which the route's extractors read their credentials.
pub(super) fn query_credentials(route: &Route) -> impl Iterator<Item = &'static str> {
    route
        .bindings()
        .filter_map(|binding| match binding.argument.credential {
            Some(Credential::Query(key)) => Some(key),
            _ => None,
        })
}

fn check(
    name: &str,
    route: &Route,
    arguments: &Arguments,
    output: &Output,
    problems: &mut Vec<String>,
) {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
    if !((1..=LONGEST_NAME).contains(&name.len()) && name.chars().all(is_allowed)) {
        problems.push(format!("a name is 1 to {LONGEST_NAME} ASCII letters, digits, `_` and `-`; give it one with `tool = \"…\"`"));
    }
    if route.spec().methods.len() > 1 {
        problems.push(
            "it has several HTTP methods; put `tool` on a route attribute that has one".into(),
        );
    }
    if output.is_stream {
        problems.push("its reply is a stream, but a result is sent whole; return a `Vec`".into());
    }
    for binding in route.bindings() {
        let ident = binding.shown_name();
        if binding.takes(Takes::Connection) {
            problems.push(format!("`{ident}` is a WebSocket; remove `tool`"));
        } else if binding.takes_unparsed_body() {
            problems.push(format!("`{ident}` is a raw or streamed body, but a call has only named arguments; take the values by name, or with `#[body(whole)]`"));
        }
    }
    for key in query_credentials(route) {
        if arguments
            .all
            .iter()
            .any(|argument| argument.source == Source::Query && argument.name == key)
        {
            problems.push(format!(
                "`{key}` is a credential, which no argument may supply; rename the input"
            ));
        }
    }
}
