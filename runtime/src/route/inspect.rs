//! Learns the types of a method's arguments from the handler that binds them.
//!
//! At mount each handler is started without a request, and stops once it has shown its slots. So
//! the description cannot differ from what binding uses, and a type is named, and faulted, once.

use bumpalo::Bump;

use super::Stage;
use super::handler::Look;
use crate::bind::{ArgumentType, Binding, check_default};

/// Starts a handler, which ends with an error before its first wait.
pub(super) type Start<'s> = &'s dyn Fn(Stage<'_>);

/// Shows each slot, with its place, to `look`.
fn each_slot(start: Start<'_>, look: Look<'_>) {
    start(Stage::inspecting(&(look, &Bump::new())));
}

pub(super) fn types(start: Start<'_>) -> Vec<ArgumentType> {
    let types = std::cell::RefCell::new(Vec::new());
    each_slot(start, &|_, slot, _| {
        types.borrow_mut().push(slot.argument_type())
    });
    types.into_inner()
}

/// The text defaults that their arguments cannot take, with the reasons.
pub(super) fn bad_defaults(start: Start<'_>, bindings: &[Binding]) -> Vec<String> {
    let problems = std::cell::RefCell::new(Vec::new());
    each_slot(start, &|index, slot, arena| {
        if let Err(error) = check_default(&bindings[index], slot, arena) {
            problems.borrow_mut().push(format!(
                "the default of `{}` does not bind: {error}",
                bindings[index].argument.ident
            ));
        }
    });
    problems.into_inner()
}
