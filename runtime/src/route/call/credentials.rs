//! Reads the credentials of an extractor.

use super::state::CallState;
use crate::request::Node;
use crate::request::credential::Malformed;
use crate::route::plan::Function;
use crate::route::spec::NotSignedIn;

/// Offers each credential of `function` to `accept`, with the place of its argument. A credential that is missing is
/// reported before one that `accept` refuses.
pub(super) fn read_credentials<'r>(
    function: &Function,
    call: &'r CallState,
    mut accept: impl FnMut(usize, Node<'r>) -> bool,
) -> Result<(), NotSignedIn> {
    let (mut is_any_sent, mut is_any_missing, mut is_any_refused) = (false, false, false);
    for &(place, credential) in &function.credentials {
        let sent = call
            .credential(credential)
            .map_err(|Malformed| NotSignedIn::Invalid)?;
        is_any_sent |= sent.is_some();
        if sent.is_none() && !function.plan.bindings[place].is_optional() {
            is_any_missing = true;
        } else if !accept(place, sent.unwrap_or(Node::Absent)) {
            is_any_refused = true;
        }
    }
    match (is_any_sent, is_any_missing) {
        (true, true) => Err(NotSignedIn::Incomplete),
        (false, _) if is_any_missing || function.needs_a_credential => Err(NotSignedIn::Anonymous),
        _ if is_any_refused => Err(NotSignedIn::Invalid),
        _ => Ok(()),
    }
}
