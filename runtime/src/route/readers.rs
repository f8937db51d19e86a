//! The functions of one call that have read the request, with which each later one has to agree.

use std::any::TypeId;
use std::cell::RefCell;

use smallvec::SmallVec;

use super::call::Call;
use super::function::Function;
use crate::bind::{Binder, Filled};
use crate::error::{ApiError, Faults};

/// All that is needed to look up again what a function was given.
pub(super) struct Reader {
    /// `None` for the method.
    extractor: Option<TypeId>,
    has_body: bool,
    filled: SmallVec<[Filled; 16]>,
}

#[derive(Default)]
pub(super) struct Readers {
    all: RefCell<SmallVec<[Reader; 2]>>,
    /// The names for which two of them got different values. With any, the method is not called.
    disagreements: RefCell<Faults>,
}

impl Readers {
    /// Tells `binder` what the functions before it were given.
    pub fn lead<'r>(&self, binder: &mut Binder<'r>, call: &'r Call) -> Result<(), ApiError> {
        let readers = self.all.borrow();
        let mut earlier = Vec::with_capacity(readers.len());
        for reader in readers.iter() {
            let plan = call.route().plan_of(reader.extractor);
            let plan = plan.ok_or_else(|| ApiError::internal("an extractor ran without a plan"))?;
            let mut binder = call.binder(plan, call.body().content().filter(|_| reader.has_body));
            binder.follow(&mut earlier)?;
            earlier.push((binder, &reader.filled[..]));
        }
        binder.follow(&mut earlier)
    }

    /// Adds a function that has been bound without a fault, and compares it with those before it.
    pub fn add(
        &self,
        function: &Function,
        binder: &mut Binder<'_>,
        filled: impl Iterator<Item = Filled>,
    ) -> Result<(), ApiError> {
        let reader = Reader {
            extractor: function.role.extractor(),
            has_body: binder.has_body(),
            filled: filled.collect(),
        };
        let disagreements = binder.disagreements(&reader.filled)?;
        self.disagreements.borrow_mut().join(disagreements);
        self.all.borrow_mut().push(reader);
        Ok(())
    }

    pub fn disagreements(&self) -> Option<Box<Faults>> {
        let faults = self.disagreements.borrow();
        (!faults.is_empty()).then(|| Box::new(faults.clone()))
    }
}
