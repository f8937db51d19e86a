//! Starts a function after the providers of its arguments. An extractor is such a function itself.

use super::call::Call;
use super::extractor::{Extractors, Outcome, Planned, Purpose, challenges, read_credentials};
use super::function::{Provider, Role, Use, Value};
use super::handler::{Handler, Invocation, Running, Start, Started, Stop};
use crate::bind::Extract;
use crate::error::Faults;
use crate::request::Media;

pub(super) struct Runner<'r> {
    call: &'r Call,
    extractors: &'r Extractors,
    /// The faults that have kept a requirement from running. With any, no further function is called,
    /// but each is still bound, so that the reply can list all faults.
    unmet: Option<Box<Faults>>,
}

impl<'r> Runner<'r> {
    #[inline]
    pub fn new(call: &'r Call, extractors: &'r Extractors) -> Self {
        Self {
            call,
            extractors,
            unmet: None,
        }
    }

    /// Runs a required extractor. Its faults do not end the request, but join the method's.
    pub async fn require(&mut self, wanted: &Use) -> Result<(), Stop> {
        match self.obtain(wanted, Purpose::Check).await {
            Err(Stop::Faults(faults)) => self.unmet.get_or_insert_default().join(*faults),
            result => _ = result?,
        }
        Ok(())
    }

    /// Does all that a method or an extractor's function has to wait for: its providers, and the body.
    #[inline]
    pub async fn prepare(&self, invocation: &mut Invocation<'r>) -> Result<(), Stop> {
        let (call, function) = (self.call, invocation.function());
        let mut media = Media::default();
        if function.admits_body {
            media = call.body().admit(call.request(), call.route()).await?;
        }
        for (_, provider) in &function.providers {
            let value = match provider {
                Provider::AppData => continue,
                Provider::Params => Box::pin(self.params()).await,
                Provider::FromRequest(extract) => self.inject(*extract).await,
                Provider::Extractor(wanted) => match self.recall(wanted, Purpose::Take) {
                    Some(known) => known,
                    None => Box::pin(self.obtain(wanted, Purpose::Take)).await,
                },
            };
            invocation.provide(value)?;
        }
        if function.plan.reads_body() {
            call.body()
                .load(call.request(), call.route(), &function.plan, &media)
                .await?;
        }
        Ok(())
    }

    /// Binds a function that has been prepared, and calls it.
    #[inline]
    pub fn start<T>(
        &self,
        invocation: &mut Invocation<'r>,
        handler: &'r dyn Handler<T>,
    ) -> Started<'r, T> {
        if let Some(unmet) = &self.unmet {
            let faults = (invocation.function().role == Role::Method).then(|| Faults::clone(unmet));
            invocation.withhold(faults.unwrap_or_default());
        }
        handler.start(Start::Invoke(invocation))
    }

    async fn params(&self) -> Result<Value, Stop> {
        Ok(Some(Box::new(self.call.params().await?.clone())))
    }

    /// Runs a hand-written `FromRequest`.
    async fn inject(&self, extract: Extract) -> Result<Value, Stop> {
        if self.unmet.is_some() {
            return Err(Stop::Faults(Box::default()));
        }
        let (request, body) = (self.call.request(), self.call.body());
        let value = body
            .lend(request, |payload| extract(request, payload))
            .await;
        self.call.check_for_cycle()?;
        // If a limit has stopped the body, the reply names that limit.
        let explain = |error| body.incoming().refusal().map_or(error, Into::into);
        Ok(Some(value.map_err(explain)?))
    }

    /// Runs an extractor unless that has been done, and fails if `wanted` cannot do with the outcome.
    #[inline]
    pub fn obtain(
        &self,
        wanted: &Use,
        purpose: Purpose,
    ) -> impl Future<Output = Result<Value, Stop>> {
        self.extract(wanted, purpose, self.call.route().is_shared())
    }

    #[inline]
    async fn extract(
        &self,
        wanted: &Use,
        purpose: Purpose,
        needs_turn: bool,
    ) -> Result<Value, Stop> {
        let extractor = &self.extractors.all[wanted.extractor];
        if needs_turn {
            let work = self.extract(wanted, purpose, false);
            return Box::pin(self.call.turns().take(&extractor.spec, work)).await;
        }
        if let Some(known) = self.recall(wanted, purpose) {
            return known;
        }
        let result = 'run: {
            if let Some(given) = self.call.given() {
                if given.replaces_all_askers(extractor, self.extractors) {
                    return Ok(None);
                }
                if let Some(value) = given.supply(extractor) {
                    break 'run value.map_err(Stop::from);
                }
            }
            let mut invocation = Invocation::new(self.call, &extractor.function);
            if extractor.function.waits
                && let Err(stop) =
                    Box::pin(self.prepare_extractor(extractor, &mut invocation)).await
            {
                break 'run Err(stop);
            }
            let future = match self.start(&mut invocation, &extractor.spec.handler) {
                Ok(Running::Pending(future)) => future,
                Ok(Running::Done(result)) => break 'run result.map_err(Stop::from),
                Err(stop) => break 'run Err(stop),
            };
            future.await.map_err(Stop::from)
        };
        let outcome = Outcome::of(extractor, result, self.call)
            .map_err(|stop| self.refuse(extractor, stop))?;
        self.call.outcomes().add(extractor, outcome);
        self.recall(wanted, purpose).unwrap_or(Ok(None))
    }

    /// Without its own credentials, nothing inside an extractor runs. With them, signing in comes first.
    async fn prepare_extractor(
        &self,
        extractor: &Planned,
        invocation: &mut Invocation<'r>,
    ) -> Result<(), Stop> {
        read_credentials(&extractor.function, self.call, |_, _| true).map_err(Stop::NotSignedIn)?;
        for wanted in &extractor.sign_ins {
            self.obtain(wanted, Purpose::Check).await?;
        }
        self.prepare(invocation).await
    }

    /// What an extractor that has run has for `wanted`, or `None` if it has to run.
    #[inline(always)]
    fn recall(&self, wanted: &Use, purpose: Purpose) -> Option<Result<Value, Stop>> {
        let extractor = &self.extractors.all[wanted.extractor];
        let known = self.call.outcomes().recall(
            extractor,
            wanted.need,
            purpose,
            self.call.route().is_shared(),
        )?;
        Some(known.map_err(|stop| self.refuse(extractor, stop)))
    }

    #[cold]
    fn refuse(&self, extractor: &Planned, stop: Stop) -> Stop {
        if let Stop::Failed(error) = &stop {
            self.call
                .challenge(error, challenges(extractor, error, self.call));
        }
        stop
    }
}
