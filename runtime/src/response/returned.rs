//! Unwraps what a method returned, and gathers its headers and status.

use std::fmt::Display;

use actix_web::http::StatusCode;
use actix_web::http::header::SET_COOKIE;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::Reply;
use super::reply::{Head, without_controls};
use super::sender::Sender;
use crate::error::ApiError;
use crate::rules::Unwrapped;

/// All that RFC 6265 keeps out of a cookie's value, and the escape itself.
const COOKIE: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b',')
    .add(b';')
    .add(b'\\')
    .add(b'%');

/// A return value. Each `peel` takes off one `Result`, `Option` or [`Reply`], if there is one.
pub struct Returned<T> {
    pub(super) value: actix_web::Result<T>,
    /// Boxed, as most replies have none, and this is moved at every step.
    pub(super) head: Option<Box<Head>>,
}

impl<T> Unwrapped for Returned<T> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the error of a route",
    label = "not `Into<actix_web::Error>`",
    note = "return `ApiError`, or implement `actix_web::ResponseError` for your own error"
)]
pub trait RouteError: Into<actix_web::Error> {}

#[diagnostic::do_not_recommend]
impl<E: Into<actix_web::Error>> RouteError for E {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written to a header or a cookie",
    label = "not `Display`, nor an `Option` of it",
    note = "make the output a `&mut String`, and write the text yourself"
)]
pub trait HeaderText: Display {}

#[diagnostic::do_not_recommend]
impl<T: Display> HeaderText for T {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a status output",
    label = "make it a `&mut u16`"
)]
pub trait Status {
    fn number(&self) -> u16;
}

#[diagnostic::do_not_recommend]
impl Status for u16 {
    fn number(&self) -> u16 {
        *self
    }
}

impl<T, E> Returned<Result<T, E>> {
    /// `Err` is a failure.
    #[inline]
    pub fn peel(self) -> Returned<T>
    where
        E: RouteError,
    {
        Returned {
            value: self.value.and_then(|value| value.map_err(Into::into)),
            head: self.head,
        }
    }
}

impl<T> Returned<Option<T>> {
    /// `None` is a 404.
    #[inline]
    pub fn peel(self) -> Returned<T> {
        Returned {
            value: self.value.and_then(|value| value.ok_or_else(nothing_found)),
            head: self.head,
        }
    }
}

#[cold]
fn nothing_found() -> actix_web::Error {
    ApiError::nothing_found().into()
}

impl<T> Returned<Reply<T>> {
    /// A reply's head is kept for the response.
    #[inline]
    pub fn peel(self) -> Returned<T> {
        let mut head = self.head;
        let value = self.value.map(|reply| {
            head.get_or_insert_default().absorb(reply.head);
            reply.value
        });
        Returned { value, head }
    }
}

impl<T> Returned<T> {
    /// What a method returned.
    #[inline]
    pub fn new(value: T) -> Self {
        Self {
            value: Ok(value),
            head: None,
        }
    }

    /// A header output. Control characters are percent-encoded, so a value stays one header.
    pub fn header(&mut self, name: &'static str, value: Option<&mut impl HeaderText>) {
        if let Some(value) = value {
            self.head
                .get_or_insert_default()
                .add((name, without_controls(value)));
        }
    }

    /// A cookie output.
    pub fn cookie(&mut self, name: &'static str, value: Option<&mut impl HeaderText>) {
        if let Some(value) = value.map(|value| value.to_string()) {
            let value = utf8_percent_encode(&value, COOKIE);
            self.head.get_or_insert_default().add((
                SET_COOKIE,
                format!("{name}={value}; HttpOnly; SameSite=Lax; Path=/"),
            ));
        }
    }

    /// A status output. Zero, where it starts, changes nothing.
    pub fn status(&mut self, status: Option<&mut impl Status>) {
        match status
            .map(|status| status.number())
            .filter(|status| *status != 0)
        {
            Some(status @ 200..600) => {
                self.head.get_or_insert_default().status = StatusCode::from_u16(status).ok()
            }
            Some(other) => {
                self.head.get_or_insert_default().flaw = Some(ApiError::internal(format!(
                    "the status output is {other}, which is no final HTTP status"
                )))
            }
            None => {}
        }
    }

    /// The way to send it.
    #[inline]
    pub fn sender(&self) -> Sender<T> {
        Sender::NEW
    }
}
