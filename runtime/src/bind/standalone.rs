//! Binds JSON that is no request's body, as a route binds an argument with `whole`.

use std::marker::PhantomData;
use std::sync::Arc;

use actix_web::web::Bytes;
use serde::de::DeserializeOwned;

use super::binder::Binder;
use super::fast;
use super::plan::{Argument, Plan, RouteContext};
use super::slot::{AnySlot, Slot};
use crate::assumptions::TypeKey;
use crate::describe::Source;
use crate::error::ApiError;
use crate::request::{Arena, Body, Cap, Label, ReadSettings, Sources};
use crate::rules::Report;
use crate::validate::{InnerRules, Validate};

/// All of a route's settings that bear on reading one JSON value.
#[derive(Clone, Default)]
pub(crate) struct JsonSettings {
    pub read_settings: Arc<ReadSettings>,
    pub is_strict: bool,
    pub escape_html: bool,
    pub general_path_only: bool,
}

/// Reads any number of `T`s with one plan.
pub(crate) struct JsonReader<T> {
    plan: Plan,
    read_settings: Arc<ReadSettings>,
    value: PhantomData<fn() -> T>,
}

fn slot<'r, T: DeserializeOwned + Validate>() -> Slot<'r, T> {
    Slot::data().inner_rules(InnerRules::of())
}

impl<T: DeserializeOwned + Validate> JsonReader<T> {
    /// Why a `T` cannot be read from JSON alone, if that is so.
    pub fn flaw() -> Option<String> {
        let mut pinned = None;
        T::__shape().walk(&mut |field, _| {
            let source = field.source.filter(|source| *source != Source::Body);
            pinned = pinned.or(source.map(|source| (field.name(), source)));
        });
        let ((field, source), name) = (pinned?, TypeKey::of::<T>().name());
        Some(format!(
            "`{name}` is read from JSON alone, so its field `{field}` cannot come from the {source}; remove that source"
        ))
    }

    pub fn new(settings: &JsonSettings) -> Result<Self, ApiError> {
        if let Some(flaw) = Self::flaw() {
            return Err(ApiError::internal(flaw));
        }
        let context = RouteContext {
            precedence: Vec::new(),
            variables: &[],
            has_body: true,
            has_tail: false,
            home: Source::Body,
            camel_case: false,
            escape_html: settings.escape_html,
            is_strict: settings.is_strict,
            general_path_only: settings.general_path_only,
            commons: Vec::new(),
            skip: Vec::new(),
        };
        let ty = slot::<T>().argument_type();
        let argument = Argument::new("value").source(Source::Body).whole();
        Ok(Self {
            plan: Plan::new(vec![(argument, ty)], &context),
            read_settings: Arc::clone(&settings.read_settings),
            value: PhantomData,
        })
    }

    /// `label` is the charset that the client has named.
    pub fn read(&self, json: &[u8], label: Option<Label>) -> Result<T, ApiError> {
        let text = str::from_utf8(json)
            .ok()
            .filter(|_| label.is_none_or(Label::is_utf_8));
        match text.and_then(|text| self.read_clean(text)) {
            Some(value) => Ok(value),
            None => self.bind(json, label),
        }
    }

    /// Tries the binder's fast path without the binder. `None` leaves the text to [`bind`](Self::bind).
    ///
    /// Without this, and without the `#[inline]`s on its way, an import of short rows costs the server over half as much
    /// CPU time again.
    #[inline(always)]
    pub fn read_clean(&self, text: &str) -> Option<T> {
        let limits = &self.read_settings.limits;
        if text.len() > limits.body {
            return None;
        }
        let mut read = fast::json::read_alone::<T>(&self.plan, limits.depth, text);
        let mut report = Report::default();
        read.as_mut()?.__check(&mut report);
        if !report.findings.is_empty() {
            read = None;
        }
        read
    }

    #[cold]
    pub fn bind(&self, json: &[u8], label: Option<Label>) -> Result<T, ApiError> {
        Cap::body_limit(self.read_settings.limits.body).check(json.len())?;
        let (body, arena) = (
            Body::of_json(Bytes::copy_from_slice(json), label)?,
            Arena::take(),
        );
        let sources = Sources::without_request(&self.read_settings, &arena);
        let mut binder = Binder::new(&self.plan, sources, Some(&body), &[]);
        let mut slot = slot();
        binder.fill(&mut [&mut slot])?;
        binder.finish(&mut [&mut slot])?;
        slot.into_value()
    }
}
