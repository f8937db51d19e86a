//! The general path: fills one argument from its name, field by field, or from its default.

use std::borrow::Cow;

use bumpalo::Bump;

use super::absence::{is_sent, refusal_of_absence};
use super::locate::{Found, Locator};
use super::plan::{Binding, DefaultValue, Plan, Supplier};
use super::slot::{AnySlot, Filled, Slots};
use crate::decode::fast::text::Text;
use crate::decode::{self, Audit, Context, DecodeError, Input, Place, Retry};
use crate::describe::{Limits, Reading, Shape, Source, TypeKind};
use crate::error::{Finding, Message};
use crate::request::{Entry, Node, Origin, Sources};
use crate::rules::Report;

pub(super) struct Filler<'s, 'r> {
    plan: &'r Plan,
    locator: Locator<'s, 'r>,
}

impl<'s, 'r> Filler<'s, 'r> {
    pub fn new(plan: &'r Plan, locator: Locator<'s, 'r>) -> Self {
        Self { plan, locator }
    }

    pub fn arena(&self) -> &'r Bump {
        self.locator.sources().arena
    }

    pub fn plan(&self) -> &'r Plan {
        self.plan
    }

    pub fn sources(&self) -> &'s Sources<'r> {
        self.locator.sources()
    }

    /// Fills the slots that are still empty, and checks the common parameters.
    pub fn fill_empty(&self, slots: &mut Slots<'_, 'r>, report: &mut Report) {
        for (place, binding) in self.plan.bindings.iter().enumerate() {
            let mark = report.mark();
            match slots.get_mut(place) {
                Some(slot) if slot.is_full() || binding.sources.is_empty() => continue,
                Some(slot) if binding.is_from_client() && self.locator.has_nothing_for(binding) => {
                    self.fill_absent(binding, None, *slot, report);
                }
                Some(slot) => self.fill(place, *slot, report),
                None => self.check_common(binding, report),
            }
            report.in_argument(mark, place);
        }
    }

    /// What the argument at `place` was read from.
    pub fn sent(&self, place: usize, filled: Filled) -> Found<'r> {
        let binding = &self.plan.bindings[place];
        if filled == Filled::Flat {
            return self.locator.flat(binding);
        }
        self.named(place, &self.retry(binding)).unwrap_or(Found {
            node: Node::Absent,
            source: binding.home,
            name: if binding.is_whole_body() {
                ""
            } else {
                &binding.names[0]
            },
        })
    }

    /// Like [`sent`](Self::sent), but an object that stayed empty shows the fields that it was offered.
    pub fn offered(&self, place: usize, filled: Filled) -> Found<'r> {
        let (binding, sent) = (&self.plan.bindings[place], self.sent(place, filled));
        match sent.node {
            Node::Absent if binding.may_be_flat() => self.locator.flat(binding),
            _ => sent,
        }
    }

    /// The members of what was `found` for the argument at `place`, if that is an object.
    pub fn members(&self, place: usize, found: Found<'r>) -> Cow<'r, [Entry<'r>]> {
        let binding = &self.plan.bindings[place];
        let retry = self.retry(binding);
        let object = input(binding, found, &retry).converted();
        // As they were sent, before an option such as `empty_as_null` has read them.
        let object = object.map(|object| {
            object
                .with_reading(&Reading::PLAIN)
                .with_shape(Shape::Opaque)
        });
        object
            .and_then(|object| decode::entries(&object))
            .unwrap_or_default()
    }

    fn retry(&self, binding: &Binding) -> Retry<'r> {
        let sources = self.locator.sources();
        Retry::new(Context {
            arena: sources.arena,
            depth_limit: sources.read_settings.limits.depth,
            may_read_fast: binding.may_read_fast(),
            follows_shape: binding.follows_shape(),
            body_is_json: sources.body_is_json(),
        })
    }

    /// The value under the argument's own name, or the body that is its value. An object has the
    /// path's variables and its pinned fields laid over it.
    fn named(&self, place: usize, retry: &Retry<'r>) -> Option<Found<'r>> {
        let binding = &self.plan.bindings[place];
        let is_sole_body = self.plan.sole_body == Some(place);
        let mut found = self
            .locator
            .named(binding)
            .or_else(|| self.locator.whole_body(binding, is_sole_body))?;
        let is_object = binding.may_be_flat() || !binding.fields.names.is_empty();
        if is_object
            && self.locator.has_overlay(binding)
            && let Ok(object) = input(binding, found, retry).converted()
            && let Ok(members) = decode::entries(&object)
        {
            found.node = self.locator.overlay(binding, &members);
        }
        Some(found)
    }

    fn fill(&self, place: usize, slot: &mut dyn AnySlot<'r>, report: &mut Report) {
        let binding = &self.plan.bindings[place];
        let retry = self.retry(binding);
        let audit = self.audit(binding);
        let input = |binding, found, retry| input(binding, found, retry).with_audit(audit.as_ref());
        let mut failure = None;
        if let Some(mut found) = self.named(place, &retry) {
            if binding.argument.reading.empty_as_null {
                found.node = found.node.null_if_empty(Origin::of(found.source));
            }
            let takes_null = binding.argument.reading.not_null.is_none();
            if found.node.is_null() && takes_null && binding.ty.info.option_depth < 2 {
                return self.fill_absent(
                    binding,
                    Some(input(binding, found, &retry)),
                    slot,
                    report,
                );
            }
            // serde fills a tagged enum from an array too, which would get round the path's variables.
            if matches!(found.node, Node::Json(raw) if raw.starts_with('['))
                && binding.hides_fields()
                && self.locator.has_path_fields(binding)
            {
                return report.push(Finding::new(Message::new("invalid.object")));
            }
            let mut input = input(binding, found, &retry);
            // Lest the object be searched for a list, as a form's `lines[a]` would be.
            if binding.is_whole_body()
                && binding.ty.info.is_list()
                && matches!(found.node, Node::Json(raw) if raw.starts_with('{'))
            {
                input.expect_list();
                report.extend(input.take_audited());
                input = input.with_node(Node::List(self.arena().alloc([found.node])));
            }
            match slot.read(input) {
                Ok(()) => return report.extend(input.take_audited()),
                Err(error) if error.is_absent() => {
                    return self.fill_absent(binding, Some(input), slot, report);
                }
                Err(error) => failure = Some((input, error, input.take_audited())),
            }
        }
        // What was taken for the argument's own key may be an enum's tag, or a field that is not known.
        let may_be_field = |input: &Input<'_, 'r>| {
            matches!(binding.ty.info.kind, TypeKind::Any | TypeKind::OpenStruct)
                && input.node().text().is_some()
        };
        if binding.may_be_flat()
            && failure
                .as_ref()
                .is_none_or(|(input, ..)| may_be_field(input))
        {
            let mut flat = self.locator.flat(binding);
            if is_sent(binding, flat.node, self.locator.sources().body_is_json()) {
                if binding.ty.key.mentions_raw_json() {
                    flat.node = self.locator.sources().verbatim(flat.node);
                }
                let input = input(binding, flat, &retry);
                match slot.read(input) {
                    Ok(()) => {
                        report.extend(input.take_audited());
                        return slot.set_filled(Filled::Flat);
                    }
                    // `check_common` reports the faults of common parameters.
                    Err(_) if matches!(binding.ty.supplier, Supplier::Common(_)) => {}
                    // It is no object, so what is missing is a value under its name.
                    Err(error) if error.is_unwanted_container() => {}
                    Err(error) if error.is_unmatched() && takes_scalar(binding, slot, &retry) => {}
                    Err(error) => {
                        slot.set_filled(Filled::Flat);
                        failure = Some((input, error, input.take_audited()));
                    }
                }
            }
        }
        match failure {
            Some((input, error, audited)) => {
                report.extend(audited);
                slot.diagnose(input, error, report);
            }
            None if binding.is_from_client() || binding.is_optional() => {
                self.fill_absent(binding, None, slot, report);
            }
            None => {}
        }
    }

    /// An audit, if the route is strict or the argument may have a `required` field.
    fn audit(&self, binding: &Binding) -> Option<Audit> {
        (self.plan.is_strict || binding.follows_shape()).then(|| Audit::new(self.plan.is_strict))
    }

    /// The default, else `None`, else an empty list, else a fault. `blank` is what was sent in place of a value.
    fn fill_absent(
        &self,
        binding: &Binding,
        blank: Option<Input<'_, 'r>>,
        slot: &mut dyn AnySlot<'r>,
        report: &mut Report,
    ) {
        if let Some(refusal) = refusal_of_absence(binding, blank, self.plan.is_strict) {
            return report.push(Finding::new(refusal));
        }
        let mut read_fast = |text| binding.may_read_fast() && slot.read_text_fast(text);
        let outcome = match binding.argument.default {
            DefaultValue::None if binding.is_optional() && read_fast(Text::Absent) => Ok(()),
            DefaultValue::Text(text) if read_fast(Text::Value(text)) => Ok(()),
            DefaultValue::None => read_unsent(binding, Node::Absent, slot, &self.retry(binding)),
            DefaultValue::Text(text) => read_default(binding, text, slot, &self.retry(binding)),
            DefaultValue::Expression(_) => return slot.use_default(),
        };
        match outcome {
            Ok(()) if matches!(binding.argument.default, DefaultValue::None) => {}
            Ok(()) => slot.set_filled(Filled::Default),
            Err(error) => report.push(error.into_finding()),
        }
    }

    fn check_common(&self, binding: &'r Binding, report: &mut Report) {
        let Some(diagnose) = binding.common_check() else {
            return;
        };
        let found = self.locator.flat(binding);
        let mut all = Report::default();
        let (retry, audit) = (self.retry(binding), self.audit(binding));
        diagnose(
            input(binding, found, &retry).with_audit(audit.as_ref()),
            None,
            &mut all,
        );
        let entries = found.node.entries(self.arena()).unwrap_or_default();
        for finding in all.findings {
            let counts = if finding.steps.is_empty() {
                // A rule on the whole struct cannot be held to one that lacks fields.
                binding.cancelled().is_empty()
            } else {
                let is_sent = entries
                    .iter()
                    .any(|entry| finding.is_in(entry.key) && !entry.node.is_blank());
                let is_cancelled = binding.cancelled().iter().any(|name| finding.is_in(name));
                !is_cancelled && (is_sent || !binding.is_optional())
            };
            if counts {
                report.push(finding);
            }
        }
    }
}

fn input<'a, 'r>(binding: &'a Binding, found: Found<'r>, retry: &'a Retry<'r>) -> Input<'a, 'r> {
    let mut input = Input::new(retry, found.name, found.node, Origin::of(found.source))
        .with_reading(&binding.argument.reading)
        .with_escapes(binding.escapes());
    if binding.argument.merge {
        input = input.with_place(Place::Merged);
    }
    if binding.follows_shape() {
        input = input.with_shape(binding.ty.shape);
    }
    input
}

/// Whether an untagged enum has a variant for plain text, a number or a boolean.
fn takes_scalar<'r>(binding: &Binding, slot: &mut dyn AnySlot<'r>, retry: &Retry<'r>) -> bool {
    let mut samples = ["1", "true"].into_iter();
    let takes_one = binding.may_be_named()
        && samples.any(|text| read_unsent(binding, Node::Text(text), slot, retry).is_ok());
    slot.clear();
    takes_one
}

fn read_default<'r>(
    binding: &Binding,
    text: &'static str,
    slot: &mut dyn AnySlot<'r>,
    retry: &Retry<'r>,
) -> Result<(), DecodeError> {
    match read_unsent(binding, Node::Text(text), slot, retry) {
        Err(error) if error.is_absent() => read_unsent(binding, Node::Absent, slot, retry),
        outcome => outcome,
    }
}

/// Reads a value that is the app's own or a credential, and so is not escaped.
fn read_unsent<'r>(
    binding: &Binding,
    node: Node<'r>,
    slot: &mut dyn AnySlot<'r>,
    retry: &Retry<'r>,
) -> Result<(), DecodeError> {
    let found = Found {
        node,
        // A header's list is cut at commas, and only in a body may an object be JSON text.
        source: if binding.home == Source::Header {
            Source::Header
        } else {
            Source::Body
        },
        name: "",
    };
    slot.read(input(binding, found, retry).with_escapes(false))
}

/// Reads a default that is text, as a request without the argument will.
pub(crate) fn check_default<'r>(
    binding: &Binding,
    slot: &mut dyn AnySlot<'r>,
    arena: &'r Bump,
) -> Result<(), DecodeError> {
    let DefaultValue::Text(text) = binding.argument.default else {
        return Ok(());
    };
    read_default(binding, text, slot, &plain_retry(binding, arena))
}

/// Reads a credential, or its absence, and tells whether the argument's type has taken it.
pub(crate) fn fill_credential<'r>(
    binding: &Binding,
    node: Node<'r>,
    slot: &mut dyn AnySlot<'r>,
    arena: &'r Bump,
) -> bool {
    matches!(node, Node::Text(text) if slot.read_text_fast(Text::Value(text)))
        || read_unsent(binding, node, slot, &plain_retry(binding, arena)).is_ok()
}

fn plain_retry<'r>(binding: &Binding, arena: &'r Bump) -> Retry<'r> {
    Retry::new(Context {
        arena,
        depth_limit: Limits::default().depth,
        may_read_fast: false,
        follows_shape: binding.follows_shape(),
        body_is_json: false,
    })
}
