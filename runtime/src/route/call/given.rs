//! The values that a test has supplied in place of running their extractors.

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};

use crate::error::ApiError;
use crate::route::plan::{Extractors, Planned, Use};
use crate::route::spec::{Extractor, ExtractorSpec, Provided};

/// The values travel in the request's extensions. As the type is private, only the test client can put them there.
#[derive(Default)]
pub(crate) struct GivenValues {
    values: Vec<GivenValue>,
    /// The request has got past the middleware, which may answer without a route's extractors.
    has_reached_route: Cell<bool>,
}

struct GivenValue {
    spec: ExtractorSpec,
    value: RefCell<Option<Box<dyn Any>>>,
    is_asked_for: Cell<bool>,
}

impl GivenValues {
    pub fn add<T: Extractor>(&mut self, value: T) {
        self.values
            .retain(|earlier| earlier.spec.id != TypeId::of::<T>());
        self.values.push(GivenValue {
            spec: T::SPEC(),
            value: RefCell::new(Some(Box::new(value))),
            is_asked_for: Cell::new(false),
        });
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The name of a type that the route has not asked for.
    pub fn unused(&self) -> Option<&'static str> {
        let unused = self.values.iter().find(|given| !given.is_asked_for.get());
        unused
            .filter(|_| self.has_reached_route.get())
            .map(|given| given.spec.name)
    }

    /// Counts all of a route's extractors as asked for, as an earlier step may refuse the request.
    pub(super) fn enter_route(&self, extractors: &Extractors) {
        self.has_reached_route.set(true);
        for given in extractors
            .all
            .iter()
            .filter_map(|extractor| self.find(extractor))
        {
            given.is_asked_for.set(true);
        }
    }

    /// The value in place of running `extractor`, if the test has supplied one.
    pub(super) fn supply(&self, extractor: &Planned) -> Option<Result<Provided, ApiError>> {
        let given = self.find(extractor)?;
        given.is_asked_for.set(true);
        let mut value = given.value.borrow_mut();
        let value = match given.spec.cloner {
            Some(clone) => value.as_deref().and_then(clone),
            None => value.take(),
        };
        let name = given.spec.name;
        let is_gone = || {
            ApiError::internal(format!(
                "the given `{name}` is needed twice, but is not `Clone`"
            ))
        };
        Some(value.map(Some).ok_or_else(is_gone))
    }

    /// Whether `extractor` is needed only by extractors that will not run, as their values are given.
    pub(super) fn replaces_all_askers(&self, extractor: &Planned, extractors: &Extractors) -> bool {
        !extractors
            .roots
            .iter()
            .any(|root| self.depends_on(*root, extractor, extractors))
    }

    fn depends_on(&self, from: Use, to: &Planned, extractors: &Extractors) -> bool {
        let from = &extractors.all[from.extractor];
        let mut inner = from.function.uses();
        from.spec.id == to.spec.id
            || (self.find(from).is_none()
                && inner.any(|next| self.depends_on(next, to, extractors)))
    }

    fn find(&self, extractor: &Planned) -> Option<&GivenValue> {
        self.values
            .iter()
            .find(|given| given.spec.id == extractor.spec.id)
    }
}
