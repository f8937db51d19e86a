//! Starts a function after the providers of its arguments. An extractor is such a function itself.

use actix_web::http::header::CONTENT_ENCODING;

use super::call::Call;
use super::extractor::{Extractors, Outcome, Planned, challenges, read_credentials};
use super::function::{Function, Provider, Role, Use, Value};
use super::handler::{Invocation, Running, Start, Started, Stop};
use crate::bind::Extract;
use crate::error::Faults;
use crate::request::{Media, RawArgument};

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
        match self.obtain(wanted).await {
            Err(Stop::Faults(faults)) => self.unmet.get_or_insert_default().join(*faults),
            result => _ = result?,
        }
        Ok(())
    }

    /// Runs an extractor's function. Its providers may run other extractors, so its future is recursive.
    #[inline]
    fn run<'f>(&'f self, function: &'f Function) -> Started<'f> {
        if !function.waits {
            return self.start(&mut Invocation::new(self.call, function));
        }
        Ok(Running::Pending(Box::pin(async move {
            let mut invocation = Invocation::new(self.call, function);
            self.prepare(&mut invocation).await?;
            match self.start(&mut invocation)? {
                Running::Done(value) => Ok(value),
                Running::Pending(future) => future.await,
            }
        })))
    }

    /// Binds a function that has been prepared, and calls it.
    #[inline]
    pub fn start<'f>(&self, invocation: &mut Invocation<'f>) -> Started<'f> {
        if let Some(unmet) = &self.unmet {
            invocation.withhold_for(unmet);
        }
        let handler = &invocation.function().handler;
        handler.start(Start::Invoke(invocation))
    }

    /// Does all that a function has to wait for: the sign-ins inside it, its providers, and the body.
    #[inline]
    pub async fn prepare(&self, invocation: &mut Invocation<'_>) -> Result<(), Stop> {
        let (call, function) = (self.call, invocation.function());
        // Without its own credentials, nothing inside an extractor runs. With them, signing in comes first.
        if !function.credentials.is_empty() {
            read_credentials(function, call, |_, _| true).map_err(Stop::NotSignedIn)?;
        }
        for wanted in &function.sign_ins {
            self.obtain(wanted).await?;
        }
        let mut media = Media::default();
        if function.admits_body {
            media = call.body().admit(call.request(), call.route()).await?;
        }
        let (incoming, is_method) = (call.body().incoming(), function.role == Role::Method);
        for (place, provider) in &function.providers {
            if is_method && matches!(provider, Provider::FromRequest(_)) {
                incoming.expect_reader(function.may_read_body_after(*place));
            }
            let value = match provider {
                Provider::AppData | Provider::SignedIn(_) => continue,
                Provider::Params => Box::pin(self.params()).await,
                Provider::FromRequest(extract) => self.inject(*extract).await,
                Provider::RawBody(raw, extract) => Box::pin(self.raw_body(*raw, *extract)).await,
                Provider::Extractor(wanted) => self.obtain(wanted).await,
            };
            invocation.provide(value)?;
        }
        if is_method {
            incoming.expect_reader(false);
        }
        if function.plan.reads_body() {
            call.body()
                .load(call.request(), call.route(), &function.plan, &media)
                .await?;
        }
        Ok(())
    }

    async fn params(&self) -> Result<Value, Stop> {
        Ok(Some(Box::new(self.call.params().await?.clone())))
    }

    async fn raw_body(&self, raw: RawArgument, extract: Extract) -> Result<Value, Stop> {
        let (call, request) = (self.call, self.call.request());
        // The app may have switched on actix's codings, and not ours.
        if !cfg!(feature = "compression") && request.headers().contains_key(CONTENT_ENCODING) {
            return self.inject(extract).await;
        }
        if self.unmet.is_some() {
            return Err(Stop::Faults(Box::default()));
        }
        let read = call.body().raw(request, call.route());
        Ok(Some(raw.value(request, read).await?))
    }

    /// Runs a hand-written `FromRequest`.
    async fn inject(&self, extract: Extract) -> Result<Value, Stop> {
        if self.unmet.is_some() {
            return Err(Stop::Faults(Box::default()));
        }
        let (request, body) = (self.call.request(), self.call.body());
        let value = body
            .lend(request, |payload| extract(request, payload))?
            .await;
        self.call.check_for_cycle()?;
        // If a limit has stopped the body, the reply names that limit.
        let explain = |error| body.incoming().refusal().map_or(error, Into::into);
        Ok(Some(value.map_err(explain)?))
    }

    /// Runs an extractor unless that has been done, and fails if `wanted` cannot do with the outcome.
    #[inline]
    pub fn obtain(&self, wanted: &Use) -> impl Future<Output = Result<Value, Stop>> {
        // Where `from_request` can start it too, each asker waits for its turn, which also finds cycles.
        self.extract(wanted, self.call.route().is_shared())
    }

    #[inline]
    async fn extract(&self, wanted: &Use, needs_turn: bool) -> Result<Value, Stop> {
        let extractor = &self.extractors.all[wanted.extractor];
        let refuse = |stop| self.refuse(extractor, stop);
        if let Some(known) = self.call.outcomes().recall(extractor, wanted) {
            return known.map_err(refuse);
        }
        if needs_turn {
            let work = self.extract(wanted, false);
            return Box::pin(self.call.turns().take(&extractor.spec, work)).await;
        }
        let given = self.call.given();
        if given.is_some_and(|given| given.replaces_all_askers(extractor, self.extractors)) {
            return Ok(None);
        }
        let result = match given.and_then(|given| given.supply(extractor)) {
            Some(value) => value.map_err(Stop::from),
            None => match self.run(&extractor.function) {
                Ok(Running::Done(value)) => Ok(value),
                Ok(Running::Pending(future)) => future.await,
                Err(stop) => Err(stop),
            },
        };
        let mut outcome = Outcome::of(extractor, result, self.call).map_err(refuse)?;
        let offered = outcome.offer(extractor, wanted);
        self.call.outcomes().add(extractor, outcome);
        offered.unwrap_or(Ok(None)).map_err(refuse)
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
