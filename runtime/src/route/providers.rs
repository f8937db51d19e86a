//! What comes before binding, in its order: rewrites, filters, access, other extractors, the body.

use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::{Error, HttpMessage};

use super::call::{Call, Dispatched};
use super::extractor::{self, Planned, Use};
use super::handler::Slots;
use crate::bind::{AnySlot, Plan, Supplier};
use crate::error::ApiError;
use crate::request::{Body, Content, Media, Params, carries_body};

impl Call {
    /// Rewrites, filters and access: all that can turn a caller away.
    pub async fn screen(&self) -> Result<(), Error> {
        let route = &**self.route;
        if route.shows_request {
            extractor::forget(&self.request);
        }
        if route.is_filtered {
            Box::pin(self.params()).await?;
        }
        self.settle_access().await?;
        if self.is_dispatched {
            let extensions = self.request.extensions();
            let refusal = extensions
                .get()
                .and_then(|own: &Dispatched| own.refusal.take());
            refusal.map_or(Ok(()), Err)?;
        }
        Ok(())
    }

    /// The other extractors and the body, before the handler starts. That needs no boxed future.
    #[inline]
    pub async fn prepare_without_slots(&self) -> Result<(), Error> {
        let route = &**self.route;
        let media = match carries_body(&route.method) {
            true => self.admit().await?,
            false => Media::default(),
        };
        for wanted in &route.extractors.uses {
            // `screen` has run those with credentials.
            if !route.extractors.all[wanted.extractor].has_credentials {
                self.obtain(*wanted).await?;
            }
        }
        if !route.plan.reads_body() || self.body.get().is_some() {
            return Ok(());
        }
        if Body::is_plain(&self.request, &media) {
            let bytes = self.incoming.collect(self.request.headers()).await?;
            return Ok(self.keep(Body::unread(bytes), &media)?);
        }
        Ok(Box::pin(self.load_body(&route.plan, &media)).await?)
    }

    /// The same from inside the handler, as `Params` and hand-written extractors go into its slots.
    pub async fn prepare_with_slots<'r>(&'r self, slots: &mut Slots<'_, 'r>) -> Result<(), Error> {
        let route = &**self.route;
        let media = self.admit().await?;
        self.supply(&route.plan, &route.extractors.uses, slots)
            .await?;
        Ok(self.load_body(&route.plan, &media).await?)
    }

    /// Gives the method the values of its extractors, all of which have run.
    pub fn hand_over(&self, slots: &mut Slots<'_, '_>) {
        let declared = slots
            .iter_mut()
            .zip(&self.route.plan.bindings)
            .filter(|(_, binding)| matches!(binding.ty.supplier, Supplier::Declared { .. }));
        for ((slot, _), wanted) in declared.zip(&self.route.extractors.uses) {
            slot.give_extracted(self.take_value(wanted.extractor));
        }
    }

    pub async fn prepare_extractor<'r>(
        &'r self,
        extractor: &Planned,
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), Error> {
        let plan = &extractor.plan;
        for gate in &extractor.gates {
            self.obtain(*gate).await?;
        }
        if !(plan.reads_body() || plan.bindings.iter().any(|own| own.sees_request())) {
            return self.supply(plan, &extractor.uses, slots).await;
        }
        let media = self.admit().await?;
        self.supply(plan, &extractor.uses, slots).await?;
        Ok(Box::pin(self.load_body(plan, &media)).await?)
    }

    /// Fills the arguments that are not the client's data, in their order.
    async fn supply<'r>(
        &self,
        plan: &Plan,
        uses: &[Use],
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), Error> {
        if plan.takes_params {
            let params = Box::pin(self.params()).await?;
            slots.iter_mut().for_each(|slot| slot.give_params(params));
        }
        let mut uses = uses.iter();
        for (slot, binding) in slots.iter_mut().zip(&plan.bindings) {
            match binding.ty.supplier {
                Supplier::Extractor { sees_request } if !self.progress.is_barred() => {
                    self.inject(*slot, sees_request).await?;
                }
                Supplier::Declared { .. } => {
                    let Some(wanted) = uses.next() else { continue };
                    self.obtain(*wanted).await?;
                    slot.give_extracted(self.take_value(wanted.extractor));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Runs a hand-written extractor.
    async fn inject(&self, slot: &mut dyn AnySlot<'_>, sees_request: bool) -> Result<(), Error> {
        let extraction = if !sees_request {
            slot.inject(&self.request, &mut Payload::None)
        } else if carries_body(&self.route.method) {
            let mut payload = self.incoming.replay();
            let extraction = slot.inject(&self.request, &mut payload);
            self.is_claimed
                .set(self.is_claimed.get() || matches!(payload, Payload::None));
            extraction
        } else {
            self.incoming
                .lend(|payload| slot.inject(&self.request, payload))
        };
        let Some(extraction) = extraction else {
            return Ok(());
        };
        extraction
            .await
            .map_err(|error| self.incoming.refusal().map_or(error, Into::into))
    }

    /// Reads the whole request. The first time, it runs the rewrites and the filters.
    async fn params(&self) -> Result<&Params, ApiError> {
        if let Some(params) = self.params.get() {
            return Ok(params);
        }
        let (route, read_settings) = (&*self.route, &self.route.read_settings);
        let media = self.admit().await?;
        let mut body = match self.body.get() {
            Some(body) => body.clone(),
            None if carries_body(&route.method) => self.receive(&media).await?,
            None => Body::default(),
        };
        // A rewrite may make sense of a body that cannot be decoded as it is.
        let decoded = body.decode(&self.request, &media, read_settings);
        let mut params = Params::new(
            self.request.clone(),
            Arc::clone(read_settings),
            Arc::clone(&route.info),
            body,
        );
        for rewrite in &route.settings.rewrites {
            rewrite(&mut params)?;
        }
        if matches!(params.received().content, Content::Unread) {
            decoded?;
        }
        params.received().check(&read_settings.limits)?;
        // A filter must never pass a request because it could not see all of it.
        params.read(|_| {})?;
        for filter in route.settings.filters.iter().filter(|_| !route.is_open) {
            filter(params.clone()).await?;
        }
        self.body.get_or_init(|| params.received().clone());
        Ok(self.params.get_or_init(|| params))
    }
}
