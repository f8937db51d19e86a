//! What a method returned, with its headers and status.

use std::fmt::Display;

use actix_web::http::StatusCode;
use actix_web::http::header::SET_COOKIE;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::reply::Head;
use crate::error::{ApiError, without_controls};

/// All that RFC 6265 keeps out of a cookie's value, and the escape itself.
const COOKIE: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b',')
    .add(b';')
    .add(b'\\')
    .add(b'%');

/// Whether the name has a prefix with which browsers drop a cookie that is not `Secure`.
fn needs_secure(cookie: &str) -> bool {
    ["__Host-", "__Secure-", "__Http-"].iter().any(|prefix| {
        let start = cookie.get(..prefix.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    })
}

/// A return value.
pub struct Returned<T> {
    pub(super) value: actix_web::Result<T>,
    /// Boxed, as most replies have none, and this is moved at every step.
    pub(super) head: Option<Box<Head>>,
}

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

impl<T> Returned<T> {
    /// What a method returned.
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
    pub fn cookie(
        &mut self,
        name: &'static str,
        value: Option<&mut impl HeaderText>,
        is_secure: bool,
        max_age: Option<u64>,
    ) {
        if let Some(value) = value.map(|value| value.to_string()) {
            let value = utf8_percent_encode(&value, COOKIE);
            let secure = if is_secure || needs_secure(name) {
                "; Secure"
            } else {
                ""
            };
            let max_age = max_age
                .map(|seconds| format!("; Max-Age={seconds}"))
                .unwrap_or_default();
            self.head.get_or_insert_default().add((
                SET_COOKIE,
                format!("{name}={value}; HttpOnly; SameSite=Lax; Path=/{secure}{max_age}"),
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
}
