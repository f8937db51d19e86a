//! Fills one argument: from its name, field by field, or from its default.

use crate::bind::binder::Binder;
use bumpalo::Bump;

use crate::bind::locate::Found;
use crate::bind::plan::argument::{DefaultValue, Supplied};
use crate::bind::plan::binding::Binding;
use crate::bind::slot::{AnySlot, Filled};
use crate::decode::error::{Clue, Error};
use crate::decode::fast::text::Plain;
use crate::decode::input::{Hint, Input, Place};
use crate::decode::retry::{Attempts, Conditions};
use crate::describe::{Shape, Source, TypeKind};
use crate::request::{Node, Origin};
use crate::rules::Report;

impl<'r> Binder<'r> {
    #[inline]
    pub(crate) fn attempts(&self, binding: &Binding) -> Attempts<'r> {
        Attempts::new(Conditions {
            arena: self.sources.arena,
            depth_limit: self.sources.read_settings.limits.depth,
            quick: binding.quick,
            guided: binding.guided,
            body_is_json: self.sources.body_is_json,
        })
    }

    /// The value under the argument's own name, or the body that is its value.
    #[inline]
    pub(crate) fn named(&self, index: usize, attempts: &Attempts<'r>) -> Option<Found<'r>> {
        let (binding, finder) = (&self.plan.bindings[index], self.finder());
        let found = finder
            .named(binding)
            .or_else(|| finder.whole_body(binding, self.plan.sole_body == Some(index)))?;
        if binding.fields.is_empty() && !binding.flat {
            return Some(found);
        }
        // serde fills a tagged enum from an array too, which would get round the path's variables.
        if binding.hides_fields()
            && matches!(found.node, Node::Json(raw) if raw.starts_with('['))
            && finder.has_path_fields(binding)
        {
            return Some(Found {
                node: Node::Json("false"),
                ..found
            });
        }
        let members = || {
            let input = input(binding, found, attempts);
            let node = input.converted(found.node).ok()?;
            Some(Input { node, ..input }.entries().ok()?.into_owned())
        };
        Some(Found {
            node: finder.overlaid(binding, members).unwrap_or(found.node),
            ..found
        })
    }

    pub(crate) fn flat(&self, binding: &'r Binding) -> Found<'r> {
        Found {
            node: Node::Map(self.finder().flat(binding)),
            source: binding.home,
            name: "",
        }
    }

    /// The quick path for text. It leaves anything unusual to [`Self::fill_one`].
    #[inline]
    pub(crate) fn fill_plainly(&self, binding: &'r Binding, slot: &mut dyn AnySlot<'r>) -> bool {
        let is_absent = match self.finder().named(binding).map(|found| found.node) {
            Some(Node::Text(text)) => return slot.plain(Plain::Text(text)),
            Some(node) => node.is_null(),
            None => binding.is_data() && !binding.flat && !self.sources.has_whole_body(),
        };
        is_absent && binding.takes_null_as_none() && slot.plain(Plain::Absent)
    }

    #[inline(never)]
    pub(crate) fn fill_one(&self, index: usize, slot: &mut dyn AnySlot<'r>, report: &mut Report) {
        let binding = &self.plan.bindings[index];
        let attempts = self.attempts(binding);
        let mut failure = None;
        if let Some(found) = self.named(index, &attempts) {
            let is_null = found.node.is_null() && binding.ty.info.option_depth < 2;
            let input = input(binding, found, &attempts);
            match if is_null {
                Err(Error::absent())
            } else {
                slot.read(input)
            } {
                Ok(()) => return,
                Err(error) if error.is_absent() => {
                    return fill_absent(binding, slot, &attempts, report);
                }
                Err(error) => failure = Some((input, error)),
            }
        }
        // An enum's tag, or a field that is not known, may have the argument's name.
        let may_be_field = |input: &Input<'_, 'r>| {
            matches!(binding.ty.info.kind, TypeKind::Any | TypeKind::OpenStruct)
                && input.node.text().is_some()
        };
        if binding.flat
            && failure
                .as_ref()
                .is_none_or(|(input, _)| may_be_field(input))
        {
            let found = self.flat(binding);
            let input = input(binding, found, &attempts);
            if is_sent(binding, found) {
                match slot.read(input) {
                    Ok(()) => return *slot.filled() = Filled::Flat,
                    // Its own check has told the faults of common parameters.
                    Err(_) if matches!(binding.ty.supplied, Supplied::Common(_)) => {}
                    Err(error) if *error.clue() == Clue::Object => {}
                    Err(error) => (*slot.filled(), failure) = (Filled::Flat, Some((input, error))),
                }
            }
        }
        match failure {
            Some((input, error)) => slot.diagnose(input, error, report),
            None if binding.is_data() || binding.optional => {
                fill_absent(binding, slot, &attempts, report)
            }
            None => {}
        }
    }

    pub(crate) fn judge_common(&self, binding: &'r Binding, report: &mut Report) {
        let (Some(diagnose), found) = (binding.diagnose, self.flat(binding)) else {
            return;
        };
        let mut own = Report::default();
        diagnose(
            input(binding, found, &self.attempts(binding)),
            None,
            &mut own,
        );
        let sent = found.node.entries(self.sources.arena).unwrap_or_default();
        for finding in own.findings {
            let is_in = |name: &str| finding.steps.last().is_some_and(|step| step.is_named(name));
            let is_sent = sent
                .iter()
                .any(|entry| is_in(entry.key) && !entry.node.is_blank())
                || finding.steps.is_empty();
            let is_whole = finding.steps.is_empty() && !binding.cancelled.is_empty();
            if !is_whole
                && !binding.cancelled.iter().any(|name| is_in(name))
                && (is_sent || !binding.optional)
            {
                report.push(finding);
            }
        }
    }
}

#[inline]
fn input<'a, 'r>(
    binding: &'a Binding,
    found: Found<'r>,
    attempts: &'a Attempts<'r>,
) -> Input<'a, 'r> {
    let input = Input {
        node: found.node,
        attempts,
        shape: Shape::Opaque,
        reading: &binding.argument.reading,
        hint: Hint::None,
        key: found.name,
        owner: "",
        origin: Origin::of(found.source),
        place: if binding.argument.merge {
            Place::Merged
        } else {
            Place::Value
        },
        depth: 0,
        escape: binding.escape,
        is_untagged: false,
    };
    if binding.guided {
        input.shaped(binding.ty.shape)
    } else {
        input
    }
}

pub(crate) fn absent(binding: &Binding) -> Found<'_> {
    Found {
        node: Node::Absent,
        source: binding.home,
        name: binding.names.first().map_or("", String::as_str),
    }
}

/// An optional object is there only if one of its fields was sent, and an enum if a variant was.
fn is_sent(binding: &Binding, flat: Found<'_>) -> bool {
    let Node::Map(entries) = flat.node else {
        return false;
    };
    let is_enum = matches!(binding.ty.info.kind, TypeKind::Enum { .. });
    let is_field =
        |key: &str| is_enum || binding.fields.is_empty() || binding.fields.contains(&key);
    let needs_field = binding.optional || is_enum;
    !needs_field
        || entries.iter().any(|entry| {
            is_field(entry.key) && (!entry.node.is_blank() || matches!(entry.node, Node::Bare(_)))
        })
}

/// The default, else `None`, else an empty list, else a fault.
fn fill_absent<'r>(
    binding: &'r Binding,
    slot: &mut dyn AnySlot<'r>,
    attempts: &Attempts<'r>,
    report: &mut Report,
) {
    let node = match binding.argument.default {
        DefaultValue::None => Node::Absent,
        DefaultValue::Text(text) => Node::Text(text),
        DefaultValue::Expression(_) => {
            *slot.filled() = Filled::Default;
            return slot.use_default();
        }
    };
    if let Err(error) = read_default(binding, node, slot, attempts) {
        report.push(error.into_finding());
    } else if !matches!(node, Node::Absent) {
        *slot.filled() = Filled::Default;
    }
}

fn read_default<'r>(
    binding: &Binding,
    node: Node<'r>,
    slot: &mut dyn AnySlot<'r>,
    attempts: &Attempts<'r>,
) -> Result<(), Error> {
    let read = |slot: &mut dyn AnySlot<'r>, node| {
        slot.read(Input {
            escape: false,
            ..input(
                binding,
                Found {
                    node,
                    source: Source::Body,
                    name: "",
                },
                attempts,
            )
        })
    };
    match read(slot, node) {
        Err(error) if error.is_absent() && !matches!(node, Node::Absent) => {
            read(slot, Node::Absent)
        }
        outcome => outcome,
    }
}

/// Reads a default that is text, as a request without the argument will.
pub(crate) fn check_default<'r>(
    binding: &Binding,
    slot: &mut dyn AnySlot<'r>,
    arena: &'r Bump,
) -> Result<(), Error> {
    let DefaultValue::Text(text) = binding.argument.default else {
        return Ok(());
    };
    let depth_limit = crate::describe::Limits::default().depth;
    let conditions = Conditions {
        arena,
        depth_limit,
        quick: false,
        guided: binding.guided,
        body_is_json: false,
    };
    read_default(binding, Node::Text(text), slot, &Attempts::new(conditions))
}
