//! Learns the types of a method's arguments from the handler that binds them.
//!
//! At mount each handler is started without a request, and stops once it has shown its slots. So
//! the description cannot differ from what binding uses, and a type is named, and faulted, once.

use bumpalo::Bump;
use futures_util::FutureExt;

use super::Stage;
use super::spec::Action;
use crate::bind::{AnySlot, ArgumentType, Binding, check_default};

/// Shows each slot, with its place, to `look`.
fn each_slot(action: &Action, look: &dyn for<'r> Fn(usize, &mut dyn AnySlot<'r>, &'r Bump)) {
    let arena = Bump::new();
    // The handler ends with an error before its first wait.
    let _ = action
        .handler
        .handle(Stage::inspecting(look, &arena))
        .now_or_never();
}

pub(super) fn types(action: &Action) -> Vec<ArgumentType> {
    let types = std::cell::RefCell::new(Vec::new());
    each_slot(action, &|_, slot, _| {
        types.borrow_mut().push(slot.argument_type())
    });
    types.into_inner()
}

/// The text defaults that their arguments cannot take, with the reasons.
pub(super) fn bad_defaults(action: &Action, bindings: &[Binding]) -> Vec<String> {
    let problems = std::cell::RefCell::new(Vec::new());
    each_slot(action, &|index, slot, arena| {
        if let Err(error) = check_default(&bindings[index], slot, arena) {
            problems.borrow_mut().push(format!(
                "the default of `{}` does not bind: {error}",
                bindings[index].argument.ident
            ));
        }
    });
    problems.into_inner()
}
