//! Binds JSON that is no request's body, as a route binds an argument with `whole`.

use std::marker::PhantomData;
use std::sync::Arc;

use actix_web::web::Bytes;
use serde::de::DeserializeOwned;

use super::binder::Binder;
use super::plan::{Argument, Plan, RouteContext};
use super::slot::{AnySlot, Slot};
use crate::describe::Source;
use crate::error::ApiError;
use crate::request::{Arena, Body, Cap, ReadSettings, Sources};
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
    /// The error tells why a `T` cannot be read from JSON alone.
    pub fn new(settings: &JsonSettings) -> Result<Self, String> {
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
        let mut pinned = None;
        ty.shape.walk(&mut |field, _| {
            let source = field.source.filter(|source| *source != Source::Body);
            pinned = pinned.or(source.map(|source| (field.name(), source)));
        });
        if let Some((field, source)) = pinned {
            return Err(format!(
                "`{}` is read from JSON alone, so its field `{field}` cannot come from the {source}; remove that source",
                ty.key.name()
            ));
        }
        let argument = Argument::new("value").source(Source::Body).whole();
        Ok(Self {
            plan: Plan::new(vec![(argument, ty)], &context),
            read_settings: Arc::clone(&settings.read_settings),
            value: PhantomData,
        })
    }

    pub fn read(&self, json: Bytes) -> Result<T, ApiError> {
        Cap::body_limit(self.read_settings.limits.body).check(json.len())?;
        let (body, arena) = (Body::of_json(json, None)?, Arena::take());
        let sources = Sources::without_request(&self.read_settings, &arena);
        let mut binder = Binder::new(&self.plan, sources, Some(&body), &[]);
        let mut slot = slot();
        binder.fill(&mut [&mut slot])?;
        binder.finish(&mut [&mut slot])?;
        slot.into_value()
    }
}
