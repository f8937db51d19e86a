//! One request's binding, from empty slots to values or a 400.

use bumpalo::collections::Vec as ArenaVec;

use super::bound::{BoundFunction, Lookup};
use super::fast;
use super::faults;
use super::general::Filler;
use super::locate::{CheckedField, Locator};
use super::plan::Plan;
use super::shared::Shared;
use super::slot::{Filled, Slots};
use super::unknown_keys::unknown_keys;
use crate::describe::Source;
use crate::error::{ApiError, Faults, Finding, Message, PendingFault, Step};
use crate::request::{Body, Content, Encoded, Node, Sources};
use crate::rules::Report;

/// One request's binding. Generated code has it filled, runs the arguments' rules, and hands it back.
pub struct Binder<'r> {
    plan: &'r Plan,
    sources: Sources<'r>,
    body: Option<&'r Body>,
    /// The names that chose the route, and are not for its arguments.
    reserved: &'static [&'static str],
    /// A fast path reads a source without listing it in `sources`. Naming a fault needs the list.
    is_head_listed: bool,
    is_body_listed: bool,
    earlier: Vec<BoundFunction<'r>>,
    /// The plans of the earlier functions, and this one's.
    compared: &'r [&'r Plan],
    /// The values that earlier functions of this request have got for the names of its fields.
    checked: &'r [CheckedField<'r>],
    report: Report,
}

impl<'r> Binder<'r> {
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
            is_head_listed: false,
            is_body_listed: false,
            earlier: Vec::new(),
            compared: &[],
            checked: &[],
            report: Report::default(),
        }
    }

    fn locator(&self) -> Locator<'_, 'r> {
        Locator::new(&self.sources, self.reserved, self.checked)
    }

    pub(crate) fn has_body(&self) -> bool {
        self.body.is_some()
    }

    /// Learns what the `earlier` functions of the request were given for the names that this one reads too.
    /// Each comes as a new binder, with the way in which its slots were filled.
    pub(crate) fn follow(&mut self, earlier: Vec<(Self, Vec<Filled>)>) -> Result<(), ApiError> {
        let plans = earlier
            .iter()
            .map(|(binder, _)| binder.plan)
            .chain([self.plan]);
        self.compared = self
            .sources
            .arena
            .alloc_slice_copy(&plans.collect::<Vec<_>>());
        for (mut binder, filled) in earlier {
            binder.checked = binder.checked_fields(&mut self.earlier)?;
            self.earlier.push(binder.bound(filled, self.compared));
        }
        let mut earlier = std::mem::take(&mut self.earlier);
        self.checked = self.checked_fields(&mut earlier)?;
        self.earlier = earlier;
        Ok(())
    }

    fn checked_fields(
        &self,
        earlier: &mut [BoundFunction<'r>],
    ) -> Result<&'r [CheckedField<'r>], ApiError> {
        let mut checked = ArenaVec::new_in(self.sources.arena);
        for function in earlier {
            for shared in Shared::all_of(self.plan, function.plan()).filter(Shared::is_field) {
                let sent = function.sent_values(shared.earlier_name, shared.name)?;
                checked.extend(shared.entry_for_field(&sent).map(|entry| CheckedField {
                    binding: &self.plan.bindings[shared.name.place],
                    name: shared.name,
                    earlier_name: shared.earlier_name,
                    entry,
                }));
            }
        }
        Ok(checked.into_bump_slice())
    }

    fn bound(&self, filled: Vec<Filled>, compared: &'r [&'r Plan]) -> BoundFunction<'r> {
        let lookup = Lookup {
            plan: self.plan,
            body: self.body,
            reserved: self.reserved,
            checked: self.checked,
        };
        BoundFunction::new(lookup, self.sources.without_entries(), filled, compared)
    }

    /// A fault for each name for which this function, whose slots are `filled`, has another value than an
    /// earlier function had.
    pub(crate) fn disagreements(&mut self, filled: Vec<Filled>) -> Result<Faults, ApiError> {
        self.bound(filled, self.compared)
            .disagreements(&mut self.earlier)
    }

    /// Fills every slot that the client's data can, and notes why not for the others.
    pub(crate) fn fill(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        if self.plan.is_idle {
            return Ok(());
        }
        self.read_sources(slots)
    }

    fn read_sources(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        let is_head_read = self.locator().offers_keys_as_sent()
            && fast::text::read_head(self.plan, &self.sources, self.body.is_some(), slots);
        if !is_head_read {
            self.start_over(slots)?;
        }
        if let Some(body) = self.body {
            self.add_body(body, slots)?;
        }
        let locator = Locator::new(&self.sources, self.reserved, self.checked);
        Filler::new(self.plan, locator).fill_empty(slots, &mut self.report);
        Ok(())
    }

    /// Where generated code reports the broken rules of arguments.
    pub fn report(&mut self) -> &mut Report {
        &mut self.report
    }

    /// Runs the rules inside the values, and escapes their text, or gives every fault.
    pub(crate) fn finish(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        if self.plan.looks_inside_values || !self.report.findings.is_empty() {
            return self.check_and_escape(slots);
        }
        Ok(())
    }

    fn check_and_escape(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        for (place, (slot, binding)) in slots.iter_mut().zip(&self.plan.bindings).enumerate() {
            if binding.ty.shape.may_have_rules() {
                let mark = self.report.mark();
                slot.check(&mut self.report);
                self.report.in_argument(mark, place);
            }
        }
        let known = self.plan.known_keys.as_ref();
        let unknown = known
            .map(|known| unknown_keys(self.plan, known, &self.locator(), self.reserved, slots));
        let unknown = unknown.unwrap_or_default();
        if !(self.report.findings.is_empty() && unknown.is_empty()) {
            return Err(self.failure(slots, unknown));
        }
        for (slot, binding) in slots.iter_mut().zip(&self.plan.bindings) {
            if binding.escapes() {
                slot.escape();
            }
        }
        Ok(())
    }

    fn add_body(&mut self, body: &'r Body, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        match &body.content {
            Content::Form(bytes, encoding) if !self.is_head_listed => {
                let form = Encoded::form(bytes, encoding);
                if !fast::text::read_form(self.plan, &self.sources, form, slots) {
                    self.start_over(slots)?;
                    self.list_body()?;
                }
            }
            Content::Json(text) if !self.plan.general_path_only => self.add_json(text, slots)?,
            _ => self.list_body()?,
        }
        let is_null = || self.sources.json().is_some_and(Node::is_null);
        if (self.sources.whole_body.is_some() || (self.plan.is_strict && is_null()))
            && self.plan.sole_body.or(self.plan.whole_body).is_none()
            && self.plan.needs_body()
        {
            return Err(ApiError::malformed(Message::new("malformed.object")));
        }
        Ok(())
    }

    fn add_json(&mut self, text: &'r str, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        let locator = self.locator();
        let waiting = fast::json::waiting(self.plan, &locator, slots);
        if fast::json::read_whole(self.plan, &locator, text, waiting, slots) {
            return Ok(());
        }
        let targets = fast::json::member_targets(self.plan, &locator, waiting);
        self.is_body_listed = true;
        fast::json::read_members(self.plan, &mut self.sources, text, targets, slots)
    }

    /// Forgets what the fast path read of text, and lists the path and the query.
    fn start_over(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        for (slot, binding) in slots.iter_mut().zip(&self.plan.bindings) {
            if binding.is_from_client() {
                slot.clear();
            }
        }
        self.list_head()
    }

    fn list_head(&mut self) -> Result<(), ApiError> {
        if !std::mem::replace(&mut self.is_head_listed, true) {
            self.sources.add_path()?;
            if self.plan.reads_query {
                self.sources.add_query()?;
            }
        }
        Ok(())
    }

    fn list_body(&mut self) -> Result<(), ApiError> {
        match self.body {
            Some(body) if !std::mem::replace(&mut self.is_body_listed, true) => {
                self.sources.add_body(body, &|key| self.plan.may_take(key))
            }
            _ => Ok(()),
        }
    }

    /// Lists what a fast path has read, to show where each value came from and how it was spelled.
    fn list_for_naming(&mut self, findings: &[Finding]) -> Result<(), ApiError> {
        self.list_head()?;
        // JSON would be parsed a second time, and mostly has nothing to add.
        let is_json = self
            .body
            .is_some_and(|body| matches!(body.content, Content::Json(_)));
        let is_plainly_named = |finding: &Finding| match finding.steps.last() {
            Some(Step::Argument(place)) => {
                self.plan.bindings[*place].home == Source::Body && !finding.has_aliases()
            }
            _ => false,
        };
        if is_json && findings.iter().all(is_plainly_named) {
            return Ok(());
        }
        self.list_body()
    }

    fn failure(&mut self, slots: &Slots<'_, 'r>, unknown_keys: Vec<PendingFault>) -> ApiError {
        let findings = std::mem::take(&mut self.report.findings);
        if let Err(refusal) = self.list_for_naming(&findings) {
            return refusal;
        }
        // A part that was bound as text or JSON, and is too large for that.
        if findings
            .iter()
            .any(|finding| finding.message.key == "body_limit")
        {
            return ApiError::past_limit("body_limit", self.sources.read_settings.limits.body);
        }
        let filler = Filler::new(self.plan, self.locator());
        let mut faults = Faults::default();
        faults.extend(faults::name_all(findings, self.plan, &filler, slots));
        faults.extend(unknown_keys);
        faults.into()
    }
}
