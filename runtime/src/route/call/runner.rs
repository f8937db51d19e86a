//! Runs a function after the providers of its arguments. An extractor is such a function itself.

use actix_web::http::header::CONTENT_ENCODING;

use super::challenges::challenges;
use super::credentials::read_credentials;
use super::filters;
use super::invocation::Invocation;
use super::outcomes::Outcome;
use super::state::CallState;
use crate::bind::Extract;
use crate::error::Faults;
use crate::request::{Media, RawArgument};
use crate::route::plan::{Extractors, Function, Planned, Provider, Role, Use};
use crate::route::spec::{Provided, Running, Start, Stop};

pub(super) struct Runner<'r> {
    call: &'r CallState,
    extractors: &'r Extractors,
    /// The faults that have kept a requirement from running. With any, no further function is called,
    /// but each is still bound, so that the reply can list all faults.
    unmet: Option<Faults>,
}

impl<'r> Runner<'r> {
    pub fn new(call: &'r CallState, extractors: &'r Extractors) -> Self {
        Self {
            call,
            extractors,
            unmet: None,
        }
    }

    /// Runs every extractor that signs in.
    pub async fn sign_in(&self) -> Result<(), Stop> {
        for wanted in &self.extractors.sign_ins {
            self.obtain(wanted).await?;
        }
        self.call.check_agreement()
    }

    /// Runs a required extractor. Its faults do not end the request, but join the method's.
    pub async fn require(&mut self, wanted: &Use) -> Result<(), Stop> {
        match self.obtain(wanted).await {
            Err(Stop::Faults(faults)) => self.unmet.get_or_insert_default().join(faults),
            result => _ = result?,
        }
        Ok(())
    }

    /// Whether a fault in its inputs has kept a requirement from running.
    pub fn has_unmet_requirement(&self) -> bool {
        self.unmet.is_some()
    }

    /// Waits for all that a function needs, binds its arguments, and calls it.
    pub async fn run(&self, function: &Function) -> Result<Provided, Stop> {
        let mut invocation = Invocation::new(self.call, function);
        if function.has_to_wait() {
            self.prepare(function, &mut invocation).await?;
        }
        if let Some(unmet) = &self.unmet {
            // Only the method repeats the faults, so that each is listed once.
            let repeated = (function.role == Role::Method).then(|| unmet.clone());
            invocation.prevent_call(repeated.unwrap_or_default());
        }
        match function.handler.start(Start::Invoke(&mut invocation))? {
            Running::Done(value) => Ok(value),
            Running::Pending(future) => future.await,
        }
    }

    /// Waits for the sign-ins inside a function, for its providers, and for the body.
    async fn prepare(
        &self,
        function: &Function,
        invocation: &mut Invocation<'_>,
    ) -> Result<(), Stop> {
        let call = self.call;
        let (request, route, body) = (&call.request, call.route(), &call.body);
        // Without its own credentials, nothing inside an extractor runs.
        read_credentials(function, call, |_, _| true).map_err(Stop::NotSignedIn)?;
        for wanted in &function.sign_ins {
            self.obtain(wanted).await?;
        }
        let mut media = Media::default();
        if function.admits_body {
            media = body.admit(request, route).await?;
        }
        let is_method = function.role == Role::Method;
        for (place, provider) in &function.providers {
            if is_method && matches!(provider, Provider::FromRequest(_)) {
                body.incoming()
                    .expect_reader(function.may_read_body_after(*place));
            }
            invocation.add_provided(match provider {
                Provider::Params => Box::pin(self.params()).await,
                Provider::FromRequest(extract) => self.inject(*extract).await,
                Provider::BodyStream(extract) => self.stream_body(*extract).await,
                Provider::RawBody(raw, extract) => Box::pin(self.raw_body(*raw, *extract)).await,
                Provider::Extractor(wanted) => self.obtain(wanted).await,
            })?;
        }
        if is_method {
            body.incoming().expect_reader(false);
        }
        if function.plan.reads_body() {
            let _turn = match &call.locks {
                Some(locks) => Some(locks.turn_to_parse().await),
                None => None,
            };
            Box::pin(body.load(request, route, &function.plan, &media)).await?;
        }
        Ok(())
    }

    async fn params(&self) -> Result<Provided, Stop> {
        Ok(Some(Box::new(filters::params(self.call).await?.clone())))
    }

    async fn raw_body(&self, raw: RawArgument, extract: Extract) -> Result<Provided, Stop> {
        let (call, request) = (self.call, &self.call.request);
        // The app may have switched on actix's codings, and not ours.
        if !cfg!(feature = "compression") && request.headers().contains_key(CONTENT_ENCODING) {
            return self.inject(extract).await;
        }
        self.check_requirements()?;
        let read = call.body.raw(request, call.route());
        Ok(Some(raw.value(request, read).await?))
    }

    async fn stream_body(&self, extract: Extract) -> Result<Provided, Stop> {
        self.check_requirements()?;
        let mut payload = self.call.body.stream(self.call.route())?;
        Ok(Some(extract(&self.call.request, &mut payload).await?))
    }

    /// Runs a hand-written `FromRequest`.
    async fn inject(&self, extract: Extract) -> Result<Provided, Stop> {
        self.check_requirements()?;
        let (request, body) = (&self.call.request, &self.call.body);
        let value = body
            .lend(request, self.call.route(), |payload| {
                extract(request, payload)
            })?
            .await;
        if let Some(locks) = &self.call.locks {
            locks.check_for_cycle()?;
        }
        // If a limit has stopped the body, the reply names that limit.
        let explain = |error| body.incoming().refusal().map_or(error, Into::into);
        Ok(Some(value.map_err(explain)?))
    }

    /// Fails if a requirement could not run. The method lists the faults that kept it from running.
    fn check_requirements(&self) -> Result<(), Stop> {
        match self.unmet {
            Some(_) => Err(Stop::Faults(Faults::default())),
            None => Ok(()),
        }
    }

    /// Runs an extractor unless that has been done, and fails unless its outcome is enough for `wanted`.
    pub async fn obtain(&self, wanted: &Use) -> Result<Provided, Stop> {
        let extractor = &self.extractors.all[wanted.extractor];
        let outcome = match (
            self.call.outcomes.recall(extractor, wanted),
            &self.call.locks,
        ) {
            (Some(known), _) => known,
            (None, Some(locks)) => {
                let work = async {
                    // Another asker may have run the extractor while this one waited for the lock.
                    match self.call.outcomes.recall(extractor, wanted) {
                        Some(known) => known,
                        None => self.extract(extractor, wanted).await,
                    }
                };
                Box::pin(locks.run_locked(&extractor.spec, work)).await
            }
            (None, None) => Box::pin(self.extract(extractor, wanted)).await,
        };
        if let Err(Stop::Failed(error)) = &outcome {
            self.call
                .challenge(error, challenges(extractor, error, self.call));
        }
        outcome
    }

    async fn extract(&self, extractor: &Planned, wanted: &Use) -> Result<Provided, Stop> {
        let call = self.call;
        let given = call.given.as_deref();
        if given.is_some_and(|given| given.replaces_all_askers(extractor, self.extractors)) {
            return Ok(None);
        }
        let result = match given.and_then(|given| given.supply(extractor)) {
            Some(value) => value.map_err(Stop::from),
            None => self.run(&extractor.function).await,
        };
        let mut outcome = Outcome::of(extractor, result, |credential| {
            call.has_credential(credential)
        })?;
        let offered = outcome.offer(extractor, wanted);
        call.outcomes.add(extractor, outcome);
        offered.unwrap_or(Ok(None))
    }
}
