//! Fills a method's slots from a request, and turns what went wrong into faults.

use bumpalo::Bump;

use super::argument::{DefaultValue, Supplied};
use super::error::{Clue, Error};
use super::input::{Hint, Input, Place};
use super::lessons::{Attempts, Conditions};
use super::locate::{Finder, Found};
use super::naming;
use super::plain::Plain;
use super::plan::{Binding, Plan};
use super::slot::{AnySlot, Filled};
use crate::describe::{Asked, Shape, Source};
use crate::error::{ApiError, Message, Untold};
use crate::request::{Body, Node, Origin, Sources};
use crate::rules::{Report, Step};

pub(super) type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

/// One request's binding, between filling the slots and judging the outcome.
pub struct Binder<'r> {
    pub(super) plan: &'r Plan,
    pub(super) sources: Sources<'r>,
    pub(super) reserved: &'static [&'static str],
    /// The quick path read the path and the query, so the sources do not have them yet.
    pub(super) is_head_unlisted: bool,
    /// Likewise for the body.
    pub(super) is_body_unlisted: bool,
    body: Option<&'r Body>,
    report: Report,
}

impl<'r> Binder<'r> {
    /// `reserved` are the names that chose the route.
    #[inline]
    pub(crate) fn new(
        plan: &'r Plan,
        sources: Sources<'r>,
        body: Option<&'r Body>,
        reserved: &'static [&'static str],
    ) -> Self {
        Self {
            plan,
            sources,
            body,
            reserved,
            is_head_unlisted: false,
            is_body_unlisted: false,
            report: Report::default(),
        }
    }

    /// Fills every slot that the client's data can, and notes why not for the others.
    ///
    /// # Errors
    /// A request that is malformed as a whole, or past a limit.
    pub fn fill(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        let body = self.body;
        self.is_head_unlisted = self.read_head_quickly(body.is_some(), slots).is_some();
        if !self.is_head_unlisted {
            self.start_over(slots)?;
        }
        if let Some(body) = body {
            self.add_body(body, slots)?;
        }
        if self.sources.whole_body.is_some()
            && self.plan.sole_body.is_none()
            && self.plan.reads_body
        {
            return Err(ApiError::malformed(Message::new("malformed.object")));
        }
        if self.plan.bindings.len() > slots.len() || !slots.iter().all(|slot| slot.is_full()) {
            self.fill_rest(slots);
        }
        Ok(())
    }

    fn fill_rest(&mut self, slots: &mut Slots<'_, 'r>) {
        let mut report = std::mem::take(&mut self.report);
        for (index, binding) in self.plan.bindings.iter().enumerate() {
            let mark = report.mark();
            match slots.get_mut(index) {
                Some(slot) => {
                    if binding.sources.is_empty()
                        || slot.is_full()
                        || (binding.quick && self.fill_plainly(binding, *slot))
                    {
                        continue;
                    }
                    self.fill_one(index, *slot, &mut report);
                }
                None => self.judge_common(binding, &mut report),
            }
            report.in_argument(mark, index);
        }
        self.report = report;
    }

    /// Where generated code reports the broken rules of arguments.
    #[inline]
    pub fn report(&mut self) -> &mut Report {
        &mut self.report
    }

    /// Runs the rules inside the values.
    ///
    /// # Errors
    /// A 400 with every fault of the request.
    #[inline]
    pub fn finish(&mut self, slots: &mut Slots<'_, 'r>) -> actix_web::Result<()> {
        if self.plan.looks_inside || !self.report.findings.is_empty() {
            self.judge(slots)
        } else {
            Ok(())
        }
    }

    fn judge(&mut self, slots: &mut Slots<'_, 'r>) -> actix_web::Result<()> {
        for (index, (slot, binding)) in slots.iter_mut().zip(&self.plan.bindings).enumerate() {
            if matches!(binding.typed.shape, Shape::Opaque | Shape::Text) {
                continue;
            }
            let mark = self.report.mark();
            slot.check(&mut self.report);
            self.report.in_argument(mark, index);
        }
        if !self.report.findings.is_empty() {
            return Err(self.faults(slots).into());
        }
        for (slot, _) in slots
            .iter_mut()
            .zip(&self.plan.bindings)
            .filter(|(_, binding)| binding.escape)
        {
            slot.escape();
        }
        Ok(())
    }

    /// Forgets what the quick path read of text, and lists the path and the query.
    pub(super) fn start_over(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        let of_client = slots
            .iter_mut()
            .zip(&self.plan.bindings)
            .filter(|(_, binding)| binding.is_data());
        of_client.for_each(|(slot, _)| slot.clear());
        self.list_head()
    }

    fn list_head(&mut self) -> Result<(), ApiError> {
        self.is_head_unlisted = false;
        self.sources.add_path()?;
        if self.plan.reads_query {
            self.sources.add_query()
        } else {
            Ok(())
        }
    }

    pub(super) fn finder(&self) -> Finder<'_, 'r> {
        Finder {
            sources: &self.sources,
            reserved: self.reserved,
        }
    }

    #[inline]
    fn attempts(&self, binding: &Binding) -> Attempts<'r> {
        Attempts::new(Conditions {
            arena: self.sources.arena,
            depth_limit: self.sources.intake.limits.depth,
            quick: binding.quick,
            guided: binding.guided,
            body_is_json: self.sources.body_is_json,
        })
    }

    /// The value under the argument's own name, or the body that is its value.
    #[inline]
    fn named(&self, index: usize, attempts: &Attempts<'r>) -> Option<Found<'r>> {
        let (binding, finder) = (&self.plan.bindings[index], self.finder());
        let found = finder
            .named(binding)
            .or_else(|| finder.whole_body(binding, self.plan.sole_body == Some(index)))?;
        if binding.fields.is_empty() && !binding.flat {
            return Some(found);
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

    fn flat(&self, binding: &'r Binding) -> Found<'r> {
        Found {
            node: Node::Map(self.finder().flat(binding)),
            source: binding.home,
            name: "",
        }
    }

    /// The quick path for text. It leaves anything unusual to [`Self::fill_one`].
    #[inline]
    fn fill_plainly(&self, binding: &'r Binding, slot: &mut dyn AnySlot<'r>) -> bool {
        let is_absent = match self.finder().named(binding).map(|found| found.node) {
            Some(Node::Text(text)) => return slot.plain(Plain::Text(text)),
            Some(node) => node.is_null(),
            None => binding.is_data() && !binding.flat && !self.sources.has_whole_body(),
        };
        is_absent && binding.takes_null_as_none() && slot.plain(Plain::Absent)
    }

    #[inline(never)]
    fn fill_one(&self, index: usize, slot: &mut dyn AnySlot<'r>, report: &mut Report) {
        let binding = &self.plan.bindings[index];
        let attempts = self.attempts(binding);
        let mut failure = None;
        if let Some(found) = self.named(index, &attempts) {
            let is_null = found.node.is_null() && binding.typed.ask.options < 2;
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
            matches!(binding.typed.ask.kind, Asked::Any | Asked::OpenStruct)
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
                    Err(_) if matches!(binding.typed.supplied, Supplied::Common(_)) => {}
                    Err(error) if *error.clue() == Clue::Nested => {}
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

    fn judge_common(&self, binding: &'r Binding, report: &mut Report) {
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

    #[cold]
    fn faults(&mut self, slots: &mut Slots<'_, 'r>) -> ApiError {
        if let Some(Err(refusal)) = self.is_head_unlisted.then(|| self.list_head()) {
            return refusal;
        }
        if let Some(Err(refusal)) = self
            .body
            .filter(|_| self.is_body_unlisted)
            .map(|body| self.sources.add_body(body, &mut |_, _| None))
        {
            return refusal;
        }
        if self
            .report
            .findings
            .iter()
            .any(|finding| finding.message.key == "body_limit")
        {
            return ApiError::past_limit("body_limit", self.sources.intake.limits.body);
        }
        let mut findings = std::mem::take(&mut self.report.findings)
            .into_iter()
            .filter_map(|mut finding| match finding.steps.pop() {
                Some(Step::Argument(index)) => Some((index, finding)),
                _ => None,
            })
            .collect::<Vec<_>>();
        findings.sort_by_key(|(index, _)| *index);
        let (mut faults, mut last) = (Vec::<Untold>::new(), None);
        for (index, finding) in findings {
            let binding = &self.plan.bindings[index];
            let found = match last {
                Some((of, found)) if of == index => found,
                _ if slots
                    .get_mut(index)
                    .is_none_or(|slot| *slot.filled() == Filled::Flat) =>
                {
                    self.flat(binding)
                }
                _ => self
                    .named(index, &self.attempts(binding))
                    .unwrap_or_else(|| absent(binding)),
            };
            last = Some((index, found));
            let fault = naming::fault(finding, binding, found, self.sources.arena);
            if !faults.contains(&fault) {
                faults.push(fault);
            }
        }
        ApiError::from_faults(faults)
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
    };
    if binding.guided {
        input.shaped(binding.typed.shape)
    } else {
        input
    }
}

fn absent(binding: &Binding) -> Found<'_> {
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
    let is_field = |key: &str| binding.fields.is_empty() || binding.fields.contains(&key);
    let needs_field = binding.optional || matches!(binding.typed.ask.kind, Asked::Enum { .. });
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
