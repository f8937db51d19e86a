//! The functions of one call that have read the request, with which each later one has to agree.

use std::any::TypeId;
use std::cell::RefCell;

use super::call::Call;
use super::function::Function;
use crate::bind::{Binder, BoundFunction, Filled, Plan};
use crate::error::{ApiError, Faults};

/// All that is needed to look up again what a function was given.
pub(super) struct Reader {
    /// `None` for the method.
    extractor: Option<TypeId>,
    has_body: bool,
    filled: Vec<Filled>,
}

#[derive(Default)]
pub(super) struct Readers {
    all: RefCell<Vec<Reader>>,
    /// The names for which two of them got different values. With any, the method is not called.
    disagreements: RefCell<Faults>,
}

impl Readers {
    /// Tells the `binder` of `function` what the functions before it were given.
    pub fn lead<'r>(
        &self,
        function: &'r Function,
        binder: &mut Binder<'r>,
        call: &'r Call,
    ) -> Result<(), ApiError> {
        binder.follow(&mut self.bound(self.plans(function, call)?, call)?)
    }

    /// Adds a function that has been bound without a fault, and compares it with those before it.
    pub fn add<'r>(
        &self,
        function: &'r Function,
        binder: &Binder<'r>,
        filled: Vec<Filled>,
        call: &'r Call,
    ) -> Result<(), ApiError> {
        let plans = self.plans(function, call)?;
        let mut bound = binder.bound(call.arena().alloc_slice_copy(&filled), plans);
        let disagreements = bound.disagreements(&mut self.bound(plans, call)?)?;
        self.disagreements.borrow_mut().join(disagreements);
        self.all.borrow_mut().push(Reader {
            extractor: function.role.extractor(),
            has_body: binder.has_body(),
            filled,
        });
        Ok(())
    }

    /// The plan of each function so far, and then that of the `next`.
    fn plans<'r>(&self, next: &'r Function, call: &'r Call) -> Result<&'r [&'r Plan], ApiError> {
        let readers = self.all.borrow();
        let earlier = readers
            .iter()
            .map(|reader| call.route().plan_of(reader.extractor));
        let plans: Option<Vec<_>> = earlier.chain([Some(&next.plan)]).collect();
        let plans = plans.ok_or_else(|| ApiError::internal("an extractor ran without a plan"))?;
        Ok(call.arena().alloc_slice_copy(&plans))
    }

    fn bound<'r>(
        &self,
        plans: &'r [&'r Plan],
        call: &'r Call,
    ) -> Result<Vec<BoundFunction<'r>>, ApiError> {
        let mut earlier = Vec::new();
        for (reader, plan) in self.all.borrow().iter().zip(plans) {
            let mut binder = call.binder(plan, call.body().content().filter(|_| reader.has_body));
            binder.follow(&mut earlier)?;
            earlier.push(binder.bound(call.arena().alloc_slice_copy(&reader.filled), plans));
        }
        Ok(earlier)
    }

    pub fn disagreements(&self) -> Option<Box<Faults>> {
        let faults = self.disagreements.borrow();
        (!faults.is_empty()).then(|| Box::new(faults.clone()))
    }
}
