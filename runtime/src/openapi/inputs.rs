//! Decides under which name and in which part of a request each input is shown.
//!
//! The binder takes most values in several ways. The document shows the plainest of them.

use serde_json::Value;

use super::additions::Additions;
use super::constraints::{constrain, refuses_absence};
use super::outline::asked;
use super::samples::{add_default, add_example, sent_text};
use super::schemas::{
    Schemas, explain, is_required, is_union, list, members, remove_property, set_required,
};
use super::shapes::Overlay;
use super::shown_input::ShownInput;
use super::views::excuse_lists;
use super::{added_inputs, traced};
use crate::bind::{Binding, DefaultValue, Plan};
use crate::describe::{Described, Reading, Source, names};
use crate::request::carries_body;
use crate::route::Route;

pub(super) fn inputs(
    route: &Route,
    additions: &Additions<'_>,
    schemas: &mut Schemas,
) -> Vec<ShownInput> {
    let mut placer = Placer {
        route,
        inputs: Vec::new(),
    };
    let of_extractors = route
        .extractors
        .all
        .iter()
        .flat_map(|extractor| extractor.function.plan.arguments());
    let arguments = route.function.plan.arguments().iter().chain(of_extractors);
    let sent = arguments
        .filter(|binding| binding.is_from_client())
        .map(|binding| (binding, false));
    for (binding, is_common) in sent.chain(
        route
            .function
            .plan
            .commons()
            .iter()
            .map(|binding| (binding, true)),
    ) {
        if !binding.argument.reading.hidden {
            let schema = schema(binding, route.function.plan.is_strict, schemas);
            placer.place(binding, is_common, schema, schemas);
        }
    }
    for input in added_inputs::parameters(route, additions, schemas) {
        placer.add(input);
    }
    placer.inputs
}

fn schema(binding: &Binding, is_strict: bool, schemas: &mut Schemas) -> Value {
    let argument = &binding.argument;
    let mut schema = match argument.described {
        Described::Unknown => asked(&binding.ty.info, schemas),
        described => traced::schema(described, schemas),
    };
    explain(&mut schema, argument.doc);
    if !is_strict {
        excuse_lists(&mut schema, schemas);
    }
    let runs_rules = !argument.reading.skips_rules;
    Overlay {
        schemas,
        runs_rules,
        is_strict,
    }
    .overlay(&mut schema, binding.ty.shape);
    constrain(&mut schema, &argument.reading, &argument.rules, schemas);
    let default = match argument.default {
        DefaultValue::Text(text) => sent_text(text, &schema, &argument.reading, schemas),
        DefaultValue::Expression(Some(json)) => serde_json::from_str(json).ok(),
        _ => None,
    };
    if let Some(default) = default {
        add_default(&mut schema, default, schemas);
    }
    add_example(&mut schema, argument.example, &argument.reading, schemas);
    schema
}

struct Placer<'r> {
    route: &'r Route,
    inputs: Vec<ShownInput>,
}

impl Placer<'_> {
    fn place(&mut self, binding: &Binding, is_common: bool, schema: Value, schemas: &Schemas) {
        let variables = &self.route.pattern.variables;
        let variable = variables.iter().find(|name| binding.answers_to(name));
        let needs_lists = self.route.function.plan.is_strict || binding.is_whole_body();
        let is_list = binding.ty.info.is_list() && !binding.is_optional() && !needs_lists;
        let mut input = ShownInput {
            name: binding.names[0].clone(),
            source: self.source(binding, is_common),
            required: !(binding.is_optional() || is_list)
                || refuses_absence(&binding.argument.rules, is_list),
            reading: binding.argument.reading,
            is_flat: false,
            is_whole: false,
            schema,
        };
        if binding.is_whole_body() {
            (input.is_flat, input.is_whole) = (true, true);
            return self.add(input);
        }
        if let Some(variable) = variable.filter(|_| binding.sources.contains(&Source::Path)) {
            self.add(ShownInput {
                name: (*variable).into(),
                source: Source::Path,
                schema: input.schema.clone(),
                ..input
            });
            if binding.is_variable(variables) {
                return;
            }
            input.required = false;
        }
        let is_object = schemas.kind(&input.schema) == "object";
        // Shown flat, its fields would all be optional, although some are needed once any is sent.
        let is_all_or_nothing =
            !input.required && !list(&schemas.resolved(&input.schema)["required"]).is_empty();
        input.is_flat = binding.may_be_flat()
            && (!binding.may_be_named()
                || (is_object && !is_all_or_nothing && !self.is_contested(binding, input.source)));
        if !is_object || self.take_fields(binding, &mut input, schemas) {
            self.add(input);
        }
    }

    /// Where a client sends the value when no path variable holds it.
    fn source(&self, binding: &Binding, is_common: bool) -> Source {
        // The query is the one place that every route has for common parameters.
        // It is also the only place beside a raw body, unless that is an object with fields to bind.
        let is_beside_raw_body =
            self.route.takes_raw_body() && binding.home == Source::Body && !binding.takes_fields();
        let usual = if is_common || is_beside_raw_body {
            Source::Query
        } else {
            binding.home
        };
        [
            usual,
            Source::Query,
            Source::Body,
            Source::Header,
            Source::Cookie,
        ]
        .into_iter()
        .find(|source| binding.sources.contains(source) && self.can_send(*source))
        .unwrap_or(binding.home)
    }

    fn can_send(&self, source: Source) -> bool {
        match source {
            Source::Body => carries_body(&self.route.method),
            Source::Path | Source::Query | Source::Header | Source::Cookie => true,
            _ => false,
        }
    }

    /// Whether another argument would take or share one of the object's fields, were it sent flat.
    fn is_contested(&self, binding: &Binding, source: Source) -> bool {
        let is_its = |plan: &&Plan| {
            plan.bindings
                .iter()
                .any(|candidate| std::ptr::eq(candidate, binding))
        };
        let others = self
            .route
            .plans()
            .filter(is_its)
            .flat_map(|plan| &plan.bindings);
        others
            .filter(|other| !std::ptr::eq(*other, binding) && other.is_from_client())
            .filter(|other| other.sources.contains(&source))
            .any(|other| {
                let is_variable = other.is_variable(&self.route.pattern.variables);
                let is_rival = source == Source::Query || !is_variable;
                binding.fields.names.iter().any(|field| {
                    (other.may_be_flat() && other.fields.names.contains(field))
                        || (is_rival && other.answers_to(field))
                })
            })
    }

    /// Moves each field that is not sent inside the object to its own place. Tells whether
    /// anything is left of the object.
    fn take_fields(
        &mut self,
        binding: &Binding,
        input: &mut ShownInput,
        schemas: &Schemas,
    ) -> bool {
        let whole = schemas.resolved(&input.schema);
        let mut rest = whole.clone();
        let shown = binding.ty.shape.named_fields();
        let is_spread = input.is_flat && input.source != Source::Body && !is_union(&whole);
        let mut properties: Vec<_> = members(&whole["properties"]).collect();
        properties
            .sort_by_key(|(name, _)| binding.fields.names.iter().position(|field| field == name));
        for (name, schema) in properties {
            let field = shown.iter().find(|field| field.name() == name);
            let spread = is_spread.then(|| match input.source {
                Source::Header => (Source::Header, names::header(name)),
                source => (source, name.clone()),
            });
            if binding.cancelled().contains(&name.as_str()) {
                remove_property(&mut rest, name);
            } else if let Some((source, own_name)) = self.own_place(binding, name).or(spread) {
                remove_property(&mut rest, name);
                self.add(ShownInput {
                    name: own_name,
                    source,
                    schema: schema.clone(),
                    required: input.required && is_required(&whole, name),
                    reading: field.map_or(Reading::PLAIN, |field| field.reading),
                    is_flat: false,
                    is_whole: false,
                });
            } else if input.is_flat && !input.required {
                set_required(&mut rest, name, false);
            }
        }
        let is_emptied = members(&rest["properties"]).next().is_none()
            && rest.get("properties").is_some()
            && rest
                .get("additionalProperties")
                .is_none_or(|more| *more == false)
            && !is_union(&rest);
        if rest != whole {
            input.schema = rest;
        }
        !(is_emptied && input.is_flat)
    }

    /// The source and the name there of a field that names its source, or that the path fills.
    fn own_place(&self, binding: &Binding, field: &str) -> Option<(Source, String)> {
        let route = self.route;
        let variable = route.pattern.variables.iter();
        let variable = variable.copied().find(|name| names::same(name, field));
        let pinned = binding
            .fields
            .pinned
            .iter()
            .find(|pinned| pinned.field.name() == field);
        let pinned = pinned.map(|pinned| (pinned.source, &pinned.name));
        match (pinned, variable) {
            (Some((Source::Path, _)), Some(variable)) => Some((Source::Path, variable.into())),
            (Some((Source::Body, _)), _)
                if binding.home == Source::Body && binding.is_from_client() =>
            {
                None
            }
            (Some((source, name)), _) => Some((source, name.clone())),
            (None, variable) => {
                let is_free = |name: &&str| {
                    let takes = |other: &Binding| {
                        other.sources.contains(&Source::Path) && other.answers_to(name)
                    };
                    binding.takes_path_fields() && !route.function.plan.bindings.iter().any(takes)
                };
                variable
                    .filter(is_free)
                    .map(|name| (Source::Path, name.into()))
            }
        }
    }

    fn add(&mut self, input: ShownInput) {
        if !self.can_send(input.source) {
            return;
        }
        let is_header = input.source == Source::Header;
        let is_same = |shown: &&mut ShownInput| {
            !(shown.is_flat || input.is_flat)
                && shown.source == input.source
                && (shown.name == input.name
                    || (is_header && shown.name.eq_ignore_ascii_case(&input.name)))
        };
        match self.inputs.iter_mut().find(is_same) {
            Some(shown) => shown.required |= input.required,
            None => self.inputs.push(input),
        }
    }
}
