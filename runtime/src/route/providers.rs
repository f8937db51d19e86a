//! Runs a function after the providers of its arguments. An extractor is such a function itself.

use std::any::Any;

use actix_web::Error;

use super::call::Call;
use super::definition::Exposure;
use super::extractor::{self, Extractors, Outcome, Planned, invalid_credential};
use super::function::{Provider, Use};
use super::handler::{Handler, Invocation, Provided, Running, Start, Stop};
use crate::error::{Faults, challenging};
use crate::request::Media;

pub(super) struct Runner<'r> {
    call: &'r Call,
    extractors: &'r Extractors,
    /// Faults have kept access from being settled. More are collected, but no function is called.
    is_barred: bool,
}

impl<'r> Runner<'r> {
    #[inline]
    pub fn new(call: &'r Call, extractors: &'r Extractors) -> Self {
        Self {
            call,
            extractors,
            is_barred: false,
        }
    }

    /// The one way to call a method or an extractor's function.
    #[inline]
    pub async fn run<T>(
        &self,
        invocation: &mut Invocation<'r>,
        handler: &'r dyn Handler<T>,
    ) -> Result<T, Stop> {
        let (request, route, body) = (self.call.request(), self.call.route(), self.call.body());
        let function = invocation.function();
        let mut media = Media::default();
        if function.admits_body {
            media = body.admit(request, route).await?;
        }
        for (place, provider) in &function.providers {
            match self.provide(provider).await {
                Ok(value) => invocation.provide(*place, Provided::Value(value)),
                Err(Stop::Faults(faults)) => invocation.withhold(faults),
                Err(failure) => return Err(failure),
            }
        }
        if self.is_barred {
            let is_method = std::ptr::eq(function, &route.function);
            let faults = is_method.then(|| self.call.outcomes().faults());
            invocation.withhold(faults.unwrap_or_default());
        }
        if function.plan.reads_body() {
            body.load(request, route, &function.plan, &media).await?;
        }
        match handler.start(Start::Invoke(invocation))? {
            Running::Done(result) => Ok(result?),
            Running::Pending(future) => Ok(future.await?),
        }
    }

    #[inline]
    async fn provide(&self, provider: &Provider) -> Result<Option<Box<dyn Any>>, Stop> {
        let call = self.call;
        match *provider {
            Provider::AppData => Ok(None),
            Provider::Params => Ok(Some(Box::new(Box::pin(call.params()).await?.clone()))),
            Provider::FromRequest(_) if self.is_barred => Err(Stop::Faults(Faults::default())),
            Provider::FromRequest(extract) => {
                let (request, body) = (call.request(), call.body());
                let extraction = body.lend(request, |payload| extract(request, payload));
                // If a limit has stopped the body, the reply names that limit.
                let explain = |error| body.incoming().refusal().map_or(error, Into::into);
                Ok(Some(extraction.await.map_err(explain)?))
            }
            Provider::Extractor(wanted) => {
                let extractor = &self.extractors.all[wanted.extractor];
                if !call.outcomes().has(extractor) {
                    Box::pin(self.require(wanted)).await?;
                }
                call.outcomes().check(extractor, wanted)?;
                call.outcomes().take(extractor).map_err(Stop::Faults)
            }
        }
    }

    /// Runs an extractor unless that has been done, and fails if `wanted` cannot do without a value.
    #[inline]
    pub async fn require(&self, wanted: Use) -> Result<(), Error> {
        let (extractor, outcomes) = (&self.extractors.all[wanted.extractor], self.call.outcomes());
        if !outcomes.has(extractor) {
            let outcome = self.extract(extractor).await;
            let refuse = |error| challenging(error, &extractor.challenges);
            outcomes.set(extractor, outcome.map_err(refuse)?);
        }
        outcomes.check(extractor, wanted)
    }

    #[inline]
    async fn extract(&self, extractor: &'r Planned) -> Result<Outcome, Error> {
        let mut invocation = Invocation::new(self.call, &extractor.function);
        if !extractor::read_credentials(extractor, self.call, &mut invocation)? {
            return Ok(Outcome::Anonymous);
        }
        for wanted in &extractor.function.sign_ins {
            Box::pin(self.require(*wanted)).await?;
        }
        let handler = &extractor.spec.handler;
        let result = match extractor.spec.cloner {
            Some(cloner) if self.call.route().exposure != Exposure::None => {
                let run = Box::pin(self.run(&mut invocation, handler));
                let kind = (extractor.spec.id, cloner);
                Box::pin(extractor::once(self.call.request(), kind, run)).await
            }
            _ => self.run(&mut invocation, handler).await,
        };
        match result {
            Ok(Some(value)) => {
                extractor.check_scopes(&*value)?;
                Ok(Outcome::Value(value))
            }
            Ok(None) if extractor.signs_in() => Err(invalid_credential().into()),
            Ok(None) => Ok(Outcome::NotFound),
            Err(Stop::Faults(faults)) => Ok(Outcome::Faulty(faults)),
            Err(failure) => Err(failure.into_error()),
        }
    }

    /// Lets no further function be called if one of these could not be, because of faults.
    #[inline]
    pub fn bar_after_faults(&mut self, uses: &[Use]) {
        let is_faulty = |wanted: &Use| {
            let extractor = &self.extractors.all[wanted.extractor];
            self.call.outcomes().is_faulty(extractor)
        };
        self.is_barred = self.is_barred || uses.iter().any(is_faulty);
    }
}
