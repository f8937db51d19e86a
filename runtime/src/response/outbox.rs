//! The place where a method's response is made.

use std::cell::{RefCell, RefMut};

use actix_web::http::header::HeaderValue;
use actix_web::{Error, HttpRequest, HttpResponse};

use super::framing::{check_final, without_forbidden_body};
use super::{ReplyLayout, failure};
use crate::error::ApiError;

/// Holds the response until the call ends. A response is large, and would otherwise be copied out of
/// each of the call's futures in turn.
#[derive(Clone, Copy)]
pub struct Outbox<'r> {
    pub(super) request: &'r HttpRequest,
    pub(super) layout: &'r ReplyLayout,
    response: &'r RefCell<Option<HttpResponse>>,
}

impl<'r> Outbox<'r> {
    pub(crate) fn new(
        request: &'r HttpRequest,
        layout: &'r ReplyLayout,
        response: &'r RefCell<Option<HttpResponse>>,
    ) -> Self {
        Self {
            request,
            layout,
            response,
        }
    }

    /// Makes the call's one response, and lends it for its headers to be added.
    pub(super) fn put(&self, make: impl FnOnce() -> HttpResponse) -> RefMut<'_, HttpResponse> {
        RefMut::map(self.response.borrow_mut(), |response| {
            response.get_or_insert_with(make)
        })
    }

    /// Takes a response that an interceptor has given.
    pub(crate) fn keep(&self, response: HttpResponse) {
        self.response.replace(Some(response));
    }

    /// The method's response if the call has succeeded, and else the response for its failure.
    /// `challenges` are for a 401 of the app's own error type.
    pub(crate) fn deliver(
        &self,
        outcome: Result<(), impl Into<Error>>,
        challenges: &dyn Fn() -> Vec<HeaderValue>,
    ) -> HttpResponse {
        // A response that is not sent may hold the call, so it must not stay in the call.
        let error = match (outcome, self.response.take()) {
            (Ok(()), Some(response)) => match check_final(&response) {
                Ok(()) => return without_forbidden_body(response),
                Err(error) => error.into(),
            },
            (Ok(()), None) => ApiError::internal("a method made no response").into(),
            (Err(error), _) => error.into(),
        };
        let ReplyLayout {
            envelope, catalogs, ..
        } = self.layout;
        failure(error, self.request, envelope, catalogs, challenges)
    }
}
