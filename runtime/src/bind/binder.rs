//! Fills a method's slots from a request, and turns what went wrong into faults.

use crate::bind::faults as naming;
use crate::bind::general::absent;
use crate::bind::locate::Finder;
use crate::bind::plan::Plan;
use crate::bind::slot::{AnySlot, Filled};
use crate::describe::Shape;
use crate::error::{ApiError, Message, PendingFault};
use crate::request::{Body, Sources};
use crate::rules::{Report, Step};

pub(crate) type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

/// One request's binding, between filling the slots and judging the outcome.
pub struct Binder<'r> {
    pub(crate) plan: &'r Plan,
    pub(crate) sources: Sources<'r>,
    pub(crate) reserved: &'static [&'static str],
    /// The quick path read the path and the query, so the sources do not have them yet.
    pub(crate) is_head_unlisted: bool,
    /// Likewise for the body.
    pub(crate) is_body_unlisted: bool,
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
            && self.plan.needs_body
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
            if matches!(binding.ty.shape, Shape::Opaque | Shape::Text) {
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
    pub(crate) fn start_over(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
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

    pub(crate) fn finder(&self) -> Finder<'_, 'r> {
        Finder {
            sources: &self.sources,
            reserved: self.reserved,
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
            return ApiError::past_limit("body_limit", self.sources.read_settings.limits.body);
        }
        let mut findings = std::mem::take(&mut self.report.findings)
            .into_iter()
            .filter_map(|mut finding| match finding.steps.pop() {
                Some(Step::Argument(index)) => Some((index, finding)),
                _ => None,
            })
            .collect::<Vec<_>>();
        findings.sort_by_key(|(index, _)| *index);
        let (mut faults, mut last) = (Vec::<PendingFault>::new(), None);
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
