//! What the types, the interceptors and the `describe` functions of a route add to its operation.

use serde_json::Value;

use super::schemas::Schemas;
use super::shapes::Overlay;
use super::traced;
use super::views::excuse_lists;
use crate::bind::{Binding, Plan};
use crate::describe::{Edit, InputType, Operation, Schema, SchemaOrigin};
use crate::route::Route;

pub(crate) struct Additions<'r> {
    /// What each injected argument adds, with that argument.
    pub of_arguments: Vec<(&'r Binding, Operation)>,
    /// What the return type adds, or each side of an `Either`.
    pub of_sides: Vec<Operation>,
    /// What holds for every side: the layers around them, the extractors, the interceptors and `describe`.
    pub of_route: Operation,
}

impl<'r> Additions<'r> {
    pub fn of(route: &'r Route) -> Self {
        let answer = &route.action().answer;
        let describe_layers = |side, operation: &mut Operation| {
            let layers = answer.layers.iter().filter(|layer| layer.side == side);
            layers.for_each(|layer| (layer.describe)(operation));
        };
        let injected = route.plans().flat_map(Plan::arguments);
        let of_arguments = injected
            .filter(|binding| binding.sees_request())
            .filter_map(|binding| Some((binding, binding.argument.input_type?)))
            .map(|(binding, ty)| (binding, Operation::of(|operation| ty.describe(operation))));
        let of_sides = answer.sides.iter().enumerate().map(|(place, (_, ty))| {
            Operation::of(|operation| {
                describe_layers(Some(place), operation);
                if let Some(describe) = ty.describe {
                    describe(operation, Schema::described(ty.data));
                }
            })
        });
        let of_route = Operation::of(|operation| {
            describe_layers(None, operation);
            let extractors = route.extractors.all.iter();
            let types = extractors.filter_map(|extractor| extractor.spec.input_type);
            types.for_each(|ty: InputType| ty.describe(operation));
            for interceptor in &route.interceptors {
                interceptor.describe(operation);
            }
            let levels = [&route.controller.options, &route.spec().options];
            let functions = levels.into_iter().flat_map(|level| &level.describers);
            functions.for_each(|describe| describe(operation));
        });
        Self {
            of_arguments: of_arguments.collect(),
            of_sides: of_sides.collect(),
            of_route,
        }
    }

    /// All but what the sides of the return type add.
    pub fn shared(&self) -> impl Iterator<Item = &Operation> + Clone {
        let of_arguments = self.of_arguments.iter().map(|(_, operation)| operation);
        of_arguments.chain([&self.of_route])
    }

    pub fn all(&self) -> impl Iterator<Item = &Operation> {
        self.of_sides.iter().chain(self.shared())
    }

    pub(super) fn into_edits(self) -> Vec<Edit> {
        let of_arguments = self
            .of_arguments
            .into_iter()
            .map(|(_, operation)| operation);
        let all = self
            .of_sides
            .into_iter()
            .chain(of_arguments)
            .chain([self.of_route]);
        all.flat_map(|operation| operation.edits).collect()
    }

    /// The statuses that would make the document wrong.
    pub(super) fn problems(&self) -> impl Iterator<Item = String> {
        self.all().flat_map(|operation| {
            let replies = operation.statuses.iter().map(|(status, _)| ("status", *status, 200));
            let failures = operation.failures.iter().map(|(status, _)| ("failure", *status, 400));
            replies
                .chain(failures)
                .filter(|(_, status, lowest)| !(*lowest..600).contains(status))
                .map(|(method, status, lowest)| {
                    format!("`Operation::{method}` was given {status}; give it a status from {lowest} to 599")
                })
        })
    }
}

/// `schema` as a part of the requests or the responses of `route`.
pub(super) fn written(schema: &Schema, route: &Route, schemas: &mut Schemas) -> Value {
    let mut written = match &schema.origin {
        SchemaOrigin::Written(written) => written.clone(),
        SchemaOrigin::Type(described) => traced::schema(*described, schemas),
    };
    if let Some(shape) = schema.bound_as {
        let is_strict = route.function.plan.is_strict;
        if !is_strict {
            excuse_lists(&mut written, schemas);
        }
        let mut overlay = Overlay {
            schemas,
            runs_rules: true,
            is_strict,
        };
        overlay.overlay(&mut written, shape());
    }
    written
}
