//! Whether an argument counts as sent, and whether it may be absent.

use super::plan::{Binding, DefaultValue};
use crate::decode::Input;
use crate::describe::TypeKind;
use crate::error::Message;
use crate::request::Node;

/// An optional object is there only if one of its fields was sent, and an enum if a variant was.
pub(super) fn is_sent(binding: &Binding, flat: Node<'_>, body_is_json: bool) -> bool {
    let Node::Map(entries) = flat else {
        return false;
    };
    let is_enum = matches!(binding.ty.info.kind, TypeKind::Enum { .. });
    if !binding.is_optional() && !is_enum {
        // A `required` map needs a key, or a body that says `{}`.
        return binding.argument.reading.required.is_none() || body_is_json || !entries.is_empty();
    }
    entries.iter().any(|entry| {
        let is_field = is_enum || binding.fields.names.is_empty() || binding.fields.has(entry.key);
        // A form sends its unused inputs too, but JSON names a variant only on purpose.
        let is_json_variant = is_enum && matches!(entry.node, Node::Json(_));
        is_field
            && (!entry.node.is_blank() || is_json_variant || matches!(entry.node, Node::Bare(_)))
    })
}

/// The fault of an argument without a value, if `required`, `whole` or `strict` forbids what it would get
/// instead. `blank` is the empty text or the `null` that was sent for it.
pub(super) fn refusal_of_absence(
    binding: &Binding,
    blank: Option<Input<'_, '_>>,
    is_strict: bool,
) -> Option<Message> {
    let is_option = binding.ty.info.option_depth > 0;
    let has_default = binding.argument.default != DefaultValue::None;
    // `tags=` is how a form sends an empty list, and `null` is a value of an `Option`.
    let is_sent = blank.is_some_and(|blank| is_option || !matches!(blank.node(), Node::Json(_)));
    if let Some(wording) = binding.argument.reading.required.filter(|_| !is_sent) {
        return Some(Message::worded("missing", wording));
    }
    if !(is_option || has_default) {
        let needs_value = binding.is_whole_body() || (is_strict && !is_sent);
        return needs_value.then(|| Message::new("missing"));
    }
    // A whole body that is `null` counts as none.
    let is_null_allowed = is_option || binding.is_whole_body();
    blank
        .filter(|blank| !(is_null_allowed && blank.node().is_null()))?
        .refusal_of_blank()
}
