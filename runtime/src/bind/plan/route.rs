//! What can be decided about a route's arguments together, before any request.

use super::argument::{Argument, ArgumentType};
use super::binding::{Binding, Neighbours, Presence, Purpose, RouteContext};
use super::known_keys::KnownKeys;
use super::name::Name;
use super::targets::TextTargets;
use crate::describe::{Credential, Field, Source, names};

pub(crate) struct Plan {
    /// The method's inputs in their order, then the common parameters.
    pub bindings: Vec<Binding>,
    argument_count: usize,
    /// What its arguments read. Empty until [`list_names`](Self::list_names) is called.
    pub names: Vec<Name>,
    pub reads_query: bool,
    body: BodyUse,
    pub is_strict: bool,
    /// For the method of a strict route, who takes which key of the query string and the body.
    pub(in crate::bind) known_keys: Option<KnownKeys>,
    /// The argument that has `whole`.
    pub whole_body: Option<usize>,
    /// Tests hold the fast paths to the general one.
    pub(in crate::bind) general_path_only: bool,
    /// There is nothing to look for in the request.
    pub is_idle: bool,
    /// Some argument may have rules inside it, or text to escape.
    pub(in crate::bind) looks_inside_values: bool,
    /// The argument that gets a JSON body that is not an object.
    pub(in crate::bind) sole_body: Option<usize>,
    /// `None` if the path, the query and a form cannot take the fast path.
    pub(in crate::bind) text_targets: Option<TextTargets>,
}

/// What one function takes from the request.
pub(crate) struct TakenKeys {
    names: Vec<String>,
    /// Those in the query.
    credentials: Vec<&'static str>,
}

/// Who may be bound from the body.
#[derive(Clone, Copy, PartialEq)]
enum BodyUse {
    Nobody,
    /// Common parameters, or the search for unknown keys.
    NoArgument,
    /// Arguments that leave a body without names to another function.
    NamedArguments,
    Arguments,
}

impl Plan {
    pub fn new(arguments: Vec<(Argument, ArgumentType)>, context: &RouteContext<'_>) -> Self {
        let argument_count = arguments.len();
        let mut bindings: Vec<_> = arguments
            .into_iter()
            .map(|(argument, ty)| Binding::new(argument, ty, context))
            .collect();
        add_commons(&mut bindings, context);
        for at in 0..bindings.len() {
            bindings[at].neighbours = neighbours(&bindings, at);
        }
        let arguments = &bindings[..argument_count];
        let reads_body = |binding: &Binding| binding.reads(Source::Body, context.variables);
        let body = if !context.has_body || !bindings.iter().any(reads_body) {
            BodyUse::Nobody
        } else if arguments
            .iter()
            .any(|binding| binding.is_from_client() && reads_body(binding))
        {
            BodyUse::Arguments
        } else {
            BodyUse::NoArgument
        };
        Self {
            reads_query: bindings
                .iter()
                .any(|binding| binding.reads(Source::Query, context.variables)),
            is_idle: !context.has_tail && bindings.iter().all(|binding| binding.sources.is_empty()),
            looks_inside_values: arguments
                .iter()
                .any(|binding| binding.ty.shape.may_have_rules() || binding.escapes()),
            // The OpenAPI document shows an object, so a strict route takes nothing else.
            sole_body: sole_body(arguments, context.variables).filter(|_| !context.is_strict),
            text_targets: TextTargets::of(&bindings, context),
            general_path_only: context.general_path_only,
            is_strict: context.is_strict,
            known_keys: None,
            whole_body: arguments.iter().position(Binding::is_whole_body),
            names: Vec::new(),
            body,
            argument_count,
            bindings,
        }
    }

    /// Whether a binder would have any value to read, to check or to compare.
    pub fn needs_binder(&self) -> bool {
        !self.is_idle || self.looks_inside_values || !self.names.is_empty()
    }

    /// Lets its names be compared with those of other functions.
    pub fn list_names(&mut self, variables: &[&str], is_method: bool) {
        self.names = Name::all_of(self.arguments(), variables, is_method);
        self.names
            .retain(|name| !self.bindings[name.place].argument.separate);
    }

    /// Makes a method's plan refuse the keys that neither it nor the `others` of its route take.
    pub fn refuse_unknown_keys(&mut self, others: &[&Self], context: &RouteContext<'_>) {
        let others = others.iter().map(|plan| &plan.bindings[..]);
        let known = KnownKeys::new(&self.bindings, others, context.variables);
        if context.has_body && self.body == BodyUse::Nobody && !known.takes_raw_body {
            self.body = BodyUse::NoArgument;
        }
        (self.reads_query, self.is_idle, self.looks_inside_values) = (true, false, true);
        self.known_keys = Some(known);
    }

    /// The keys that it takes from the top of a source.
    pub fn keys(&self) -> TakenKeys {
        let credential = |binding: &Binding| match binding.argument.credential {
            Some(Credential::Query(key)) => Some(key),
            _ => None,
        };
        TakenKeys {
            names: self
                .bindings
                .iter()
                .flat_map(Binding::keys)
                .map(String::from)
                .collect(),
            credentials: self.bindings.iter().filter_map(credential).collect(),
        }
    }

    /// Tells it what the functions of its route take. That takes no name away from it, but what
    /// another function reads is not unknown, nor a fault.
    pub fn share_request(&mut self, others: &[&TakenKeys], is_body_taken: bool) {
        let keys = self.keys();
        for Binding { neighbours, .. } in &mut self.bindings {
            neighbours.credentials.extend(&keys.credentials);
            for other in others {
                neighbours.credentials.extend(&other.credentials);
                neighbours.fields.extend_from_slice(&other.names);
            }
        }
        if is_body_taken && self.needs_body() && !self.takes_whole_body() {
            self.body = BodyUse::NamedArguments;
        }
    }

    /// Whether a member of the body with this key could matter to it. To an object, any key could.
    pub(in crate::bind) fn may_take(&self, key: &str) -> bool {
        let mut bindings = self.bindings.iter();
        let is_judged = self.known_keys.is_some() && self.whole_body.is_none();
        is_judged || bindings.any(|binding| binding.may_be_flat() || binding.is_led_to_by(key))
    }

    /// Whether an argument is plainly meant to get a JSON body that is not an object.
    pub fn takes_whole_body(&self) -> bool {
        let sole = self.sole_body.map(|place| &self.bindings[place]);
        self.whole_body.is_some()
            || sole.is_some_and(|sole| sole.ty.info.is_list() && self.needs_body())
    }

    pub fn arguments(&self) -> &[Binding] {
        &self.bindings[..self.argument_count]
    }

    pub fn commons(&self) -> &[Binding] {
        &self.bindings[self.argument_count..]
    }

    /// Whether anything may be bound from the body.
    pub fn reads_body(&self) -> bool {
        self.body != BodyUse::Nobody
    }

    /// Whether an argument, and not only a common parameter, may be bound from the body.
    pub fn has_argument_in_body(&self) -> bool {
        matches!(self.body, BodyUse::NamedArguments | BodyUse::Arguments)
    }

    /// Whether a body without names in it is for an argument, or else a fault.
    pub fn needs_body(&self) -> bool {
        self.body == BodyUse::Arguments
    }
}

fn add_commons(bindings: &mut Vec<Binding>, context: &RouteContext<'_>) {
    let mut commons: Vec<Binding> = Vec::new();
    for (common, is_optional) in &context.commons {
        let mut binding = Binding::new(common.argument.clone(), common.ty.clone(), context);
        binding.presence = if *is_optional {
            Presence::Optional
        } else {
            Presence::Required
        };
        binding.role = Purpose::CommonCheck {
            diagnose: common.diagnose,
            cancelled: Vec::new(),
        };
        // A controller that names the `Api`'s type again takes its place.
        commons.retain(|earlier| earlier.ty.common() != common.ty.common());
        commons.push(binding);
    }
    for at in 0..commons.len() {
        // An argument replaces a common parameter, and so does a later struct's field.
        let closer = || bindings.iter().chain(&commons[at + 1..]);
        let is_cancelled = |field: &&Field| {
            is_skipped(field, &context.skip) || closer().any(|closer| closer.replaces(field))
        };
        let fields = commons[at]
            .ty
            .shape
            .named_fields()
            .into_iter()
            .filter(is_cancelled);
        let names = fields.flat_map(|field| field.names).copied().collect();
        if let Purpose::CommonCheck { cancelled, .. } = &mut commons[at].role {
            *cancelled = names;
        }
    }
    bindings.extend(commons);
}

fn is_skipped(field: &Field, skips: &[&str]) -> bool {
    let mut names = field.names.iter();
    names.any(|name| skips.iter().any(|skip| names::is_skipped_by(name, skip)))
}

fn neighbours(bindings: &[Binding], at: usize) -> Neighbours {
    let mut neighbours = Neighbours::default();
    for other in bindings[..at].iter().chain(&bindings[at + 1..]) {
        if other.may_be_named() && bindings[at].is_from_client() {
            for source in &other.sources {
                let names = other.names.iter().map(|name| (*source, name.clone()));
                neighbours.names.extend(names);
            }
        }
        if other.may_be_flat() {
            neighbours
                .fields
                .extend(other.fields.names.iter().copied().map(Into::into));
        }
    }
    neighbours
}

/// The only argument that reads the body; or else the only one pinned to it, or the only list.
fn sole_body(arguments: &[Binding], variables: &[&str]) -> Option<usize> {
    let reads_body = |binding: &Binding| {
        binding.is_from_client()
            && binding.reads(Source::Body, variables)
            && !binding.ty.info.is_files()
    };
    let only = |fits: fn(&Binding) -> bool| {
        let mut fitting =
            (0..arguments.len()).filter(|at| reads_body(&arguments[*at]) && fits(&arguments[*at]));
        match (fitting.next(), fitting.next()) {
            (Some(only), None) => Some(only),
            _ => None,
        }
    };
    only(|_| true)
        .or_else(|| only(|binding| binding.sources == [Source::Body]))
        .or_else(|| only(|binding| binding.ty.info.is_list()))
}
