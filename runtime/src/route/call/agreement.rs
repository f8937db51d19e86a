//! The functions of one call that have read the request, with which each later function has to agree.

use std::any::TypeId;
use std::cell::RefCell;

use crate::bind::Filled;
use crate::error::Faults;
use crate::route::spec::Stop;

/// All that is needed to look up again what a function was given.
#[derive(Clone)]
pub(super) struct BindingRecord {
    /// `None` for the method.
    pub extractor: Option<TypeId>,
    pub has_body: bool,
    pub filled: Vec<Filled>,
}

#[derive(Default)]
pub(super) struct Agreement {
    records: RefCell<Vec<BindingRecord>>,
    /// The names for which two functions got different values. With any, the method is not called.
    disagreements: RefCell<Faults>,
}

impl Agreement {
    /// The functions that have been bound so far, in their order.
    pub fn records(&self) -> Vec<BindingRecord> {
        self.records.borrow().clone()
    }

    /// Adds a function that has been bound without a fault, and its disagreements with those before it.
    pub fn add(&self, record: BindingRecord, disagreements: Faults) {
        self.records.borrow_mut().push(record);
        self.disagreements.borrow_mut().join(disagreements);
    }

    /// Fails if two of the functions so far have got different values for one name.
    pub fn check(&self) -> Result<(), Stop> {
        let faults = self.disagreements.borrow();
        if faults.is_empty() {
            return Ok(());
        }
        Err(Stop::Faults(faults.clone()))
    }
}
