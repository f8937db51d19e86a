//! The place where a method's response is made.

use std::cell::{RefCell, RefMut};

use actix_web::http::StatusCode;
use actix_web::http::header::HeaderValue;
use actix_web::{Error, HttpRequest, HttpResponse};

use super::framing::make_final;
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

    /// Takes a response in place of any earlier one.
    pub(crate) fn keep(&self, response: HttpResponse) {
        self.response.replace(Some(response));
    }

    /// Makes the method's response final if the call has succeeded, and else puts the response for its failure
    /// in that place. `challenges` are for a 401 of the app's own error type.
    ///
    /// A response may hold the call that holds this outbox, so [`take`](Self::take) has to follow, or neither is freed.
    pub(crate) fn settle(
        &self,
        outcome: Result<(), impl Into<Error>>,
        challenges: &dyn Fn() -> Vec<HeaderValue>,
    ) {
        let error = match (outcome, self.response.borrow_mut().as_mut()) {
            (Ok(()), Some(response)) => match make_final(response) {
                Ok(()) => return,
                Err(error) => error.into(),
            },
            (Ok(()), None) => ApiError::internal("a method made no response").into(),
            (Err(error), _) => error.into(),
        };
        let ReplyLayout {
            envelope, catalogs, ..
        } = self.layout;
        self.keep(failure(error, self.request, envelope, catalogs, challenges));
    }

    /// Lends the response, if there is one.
    pub(crate) fn response_mut(&self) -> Option<RefMut<'_, HttpResponse>> {
        RefMut::filter_map(self.response.borrow_mut(), Option::as_mut).ok()
    }

    /// Takes out the response that has been settled.
    pub(crate) fn take(&self) -> HttpResponse {
        let unsettled = || HttpResponse::new(StatusCode::INTERNAL_SERVER_ERROR);
        self.response.take().unwrap_or_else(unsettled)
    }
}
