//! Learns the types of a method's arguments from the handler that binds them.
//!
//! At mount each handler is started without a request, and stops once it has shown its slots. So
//! the description cannot differ from what binding uses, and a type is named, and faulted, once.

use std::cell::RefCell;

use bumpalo::Bump;

use crate::bind::{ArgumentType, Binding, check_default};
use crate::route::spec::{Handler, SlotVisitor, Start};

/// Shows each slot, with its place, to `visit`.
fn each_slot(handler: &dyn Handler, visit: SlotVisitor<'_>) {
    drop(handler.start(Start::Inspect(&(visit, &Bump::new()))));
}

pub(super) fn types(handler: &dyn Handler) -> Vec<ArgumentType> {
    let types = RefCell::new(Vec::new());
    each_slot(handler, &|_, slot, _| {
        types.borrow_mut().push(slot.argument_type())
    });
    types.into_inner()
}

/// The text defaults that their arguments cannot take, with the reasons.
pub(super) fn bad_defaults(handler: &dyn Handler, bindings: &[Binding]) -> Vec<String> {
    let problems = RefCell::new(Vec::new());
    each_slot(handler, &|index, slot, arena| {
        if let Err(error) = check_default(&bindings[index], slot, arena) {
            problems.borrow_mut().push(format!(
                "the default of `{}` does not bind: {error}",
                bindings[index].argument.ident
            ));
        }
    });
    problems.into_inner()
}
