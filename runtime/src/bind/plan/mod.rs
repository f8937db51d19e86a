//! What can be decided about a route's arguments together, before any request.

pub(crate) mod argument;
pub(crate) mod binding;

use crate::bind::fast::text::Takers;
use crate::bind::plan::argument::{Argument, ArgumentType, Supplied};
use crate::bind::plan::binding::{Binding, RouteContext};
use crate::describe::{Field, Shape, Source, names};

pub(crate) struct Plan {
    /// The method's inputs in their order, then the common parameters.
    pub bindings: Vec<Binding>,
    pub arguments: usize,
    pub reads_query: bool,
    /// Something may be bound from the body.
    pub reads_body: bool,
    /// An argument may be, and not only a common parameter.
    pub needs_body: bool,
    pub injects: bool,
    pub takes_params: bool,
    /// The argument that gets a JSON body that is not an object.
    pub sole_body: Option<usize>,
    /// Some value has rules inside it, or text to escape.
    pub(crate) looks_inside: bool,
    /// `None` if the path, the query and a form cannot take the quick path.
    pub(crate) takers: Option<[Takers; 3]>,
    pub(crate) quick: bool,
}

impl Plan {
    pub fn new(arguments: Vec<(Argument, ArgumentType)>, context: &RouteContext<'_>) -> Self {
        let count = arguments.len();
        let mut bindings: Vec<_> = arguments
            .into_iter()
            .map(|(argument, ty)| Binding::new(argument, ty, context))
            .collect();
        for (common, optional) in &context.commons {
            let binding = Binding::new(common.argument.clone(), common.ty.clone(), context);
            bindings.retain(|earlier| {
                earlier.diagnose.is_none() || earlier.ty.supplied != common.ty.supplied
            });
            bindings.push(Binding {
                optional: *optional,
                diagnose: Some(common.diagnose),
                ..binding
            });
        }
        for at in count..bindings.len() {
            let closer = || bindings[..count].iter().chain(&bindings[at + 1..]);
            let is_skipped = |field: &Field| {
                context.skip.iter().any(|skip| {
                    field
                        .names
                        .iter()
                        .any(|name| names::is_skipped_by(name, skip))
                })
            };
            let fields = bindings[at].ty.shape.named_fields().into_iter();
            let cancelled = fields
                .filter(|field| is_skipped(field) || closer().any(|closer| closer.replaces(field)));
            bindings[at].cancelled = cancelled.flat_map(|field| field.names).copied().collect();
        }
        for at in 0..bindings.len() {
            let others = || {
                bindings
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != at)
                    .map(|(_, other)| other)
            };
            let named = others().filter(|other| other.by_name && bindings[at].is_data());
            let taken = named.flat_map(|other| {
                other
                    .sources
                    .iter()
                    .flat_map(|source| other.names.iter().map(|name| (*source, name.clone())))
            });
            let foreign = others()
                .filter(|other| other.flat)
                .flat_map(|other| other.fields.iter().copied());
            (bindings[at].taken, bindings[at].foreign) = (taken.collect(), foreign.collect());
        }
        let reads = |source| {
            bindings
                .iter()
                .any(|binding| binding.reads(source, context.variables))
        };
        Self {
            reads_query: reads(Source::Query),
            reads_body: context.has_body && reads(Source::Body),
            injects: bindings.iter().any(Binding::is_injected),
            takes_params: bindings
                .iter()
                .any(|binding| binding.ty.supplied == Supplied::Params),
            sole_body: sole_body(&bindings[..count], context.variables),
            quick: context.quick,
            takers: Takers::of(&bindings, context.precedence).filter(|_| context.quick),
            looks_inside: context.escape
                || bindings
                    .iter()
                    .any(|binding| !matches!(binding.ty.shape, Shape::Opaque | Shape::Text)),
            needs_body: context.has_body
                && bindings[..count].iter().any(|binding| {
                    binding.is_data() && binding.reads(Source::Body, context.variables)
                }),
            arguments: count,
            bindings,
        }
    }
}

/// The only argument that reads the body; or else the only one pinned to it, or the only list.
fn sole_body(arguments: &[Binding], variables: &[&str]) -> Option<usize> {
    let only = |fits: fn(&Binding) -> bool| {
        let reads_body = |binding: &Binding| {
            binding.is_data()
                && binding.reads(Source::Body, variables)
                && !binding.ty.info.is_files()
        };
        let mut fitting =
            (0..arguments.len()).filter(|at| reads_body(&arguments[*at]) && fits(&arguments[*at]));
        fitting.next().filter(|_| fitting.next().is_none())
    };
    only(|_| true)
        .or_else(|| only(|binding| binding.sources == [Source::Body]))
        .or_else(|| only(|binding| binding.ty.info.is_list()))
}
