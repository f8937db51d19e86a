//! Unwraps what a method returned, and sorts the value inside by its traits.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use actix_web::body::BoxBody;
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_TYPE, HeaderValue, SET_COOKIE};
use actix_web::{HttpRequest, HttpResponse, Responder};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::reply::{Head, URI_HEADERS, encode_uri};
use super::{Json, Layout, Reply};
use crate::dispatch::dispatcher;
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

type Outcome = actix_web::Result<HttpResponse>;

/// A return value. Each `peel` takes off one `Result`, `Option` or [`Reply`], if there is one.
pub struct Returned<T> {
    value: actix_web::Result<T>,
    /// Boxed, as most replies have none, and this is moved at every step.
    head: Option<Box<Head>>,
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
        let Some(value) = value else { return };
        let mut text = String::new();
        for letter in value.to_string().chars() {
            match letter {
                '\0'..' ' | '\x7f' => _ = write!(text, "%{:02X}", u32::from(letter)),
                _ => text.push(letter),
            }
        }
        self.head.get_or_insert_default().add((name, text));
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

dispatcher! {
    /// Decides how a `T` becomes a response.
    Sender<T>: 0 => 1, 1 => 2
}

#[diagnostic::on_unimplemented(
    message = "a `Responder` makes its own body, so there is no place for a body output",
    label = "this is sent untouched",
    note = "move each `&mut` argument to a header with `#[out(header = \"…\")]`, or return a `Serialize` type"
)]
pub trait NoBodyOutputs {}

#[diagnostic::do_not_recommend]
impl NoBodyOutputs for [&dyn Json; 0] {}

#[diagnostic::on_unimplemented(
    message = "the return type has too many layers of `Result`, `Option` and `Reply`",
    label = "at most four can be unwrapped"
)]
pub trait TooDeep {}

macro_rules! senders {
    ($([$($generics:tt)*] $type:ty, $level:literal, [$($bound:tt)*], $is_unit:literal;)*) => {$(
        impl<$($generics)*> Sender<$type, $level> {
            /// Sends the value as JSON, in the envelope.
            ///
            /// # Errors
            /// The method's own, or a 500 if the value does not serialise.
            #[inline]
            pub fn send<const N: usize>(&self, returned: Returned<$type>, _: &HttpRequest, layout: &Layout, outputs: [&dyn Json; N]) -> Outcome where $($bound)* {
                send_json(&returned.value?, $is_unit, returned.head, layout, &outputs)
            }
        }
    )*};
}

senders! {
    [] (), 0, [], true;
    [] String, 0, [], false;
    ['t] &'t str, 0, [], false;
    ['t] &'t String, 0, [], false;
    ['t] Cow<'t, str>, 0, [], false;
    [T, E] Result<T, E>, 0, [Result<T, E>: TooDeep + Json], false;
}

impl<T> Sender<T, 2> {
    /// Sends the value as JSON, in the envelope.
    ///
    /// # Errors
    /// The method's own, or a 500 if the value does not serialise.
    #[inline]
    pub fn send<const N: usize>(
        &self,
        returned: Returned<T>,
        _: &HttpRequest,
        layout: &Layout,
        outputs: [&dyn Json; N],
    ) -> Outcome
    where
        T: Json,
    {
        send_json(&returned.value?, false, returned.head, layout, &outputs)
    }
}

impl<T: Responder> Sender<T, 1> {
    /// Sends the responder's own response.
    ///
    /// # Errors
    /// The method's own.
    pub fn send(
        &self,
        returned: Returned<T>,
        request: &HttpRequest,
        layout: &Layout,
        _: impl NoBodyOutputs,
    ) -> Outcome {
        let mut response = returned.value?.respond_to(request).map_into_boxed_body();
        if let Some(status) = returned
            .head
            .as_ref()
            .and_then(|head| head.status)
            .or(layout
                .status
                .filter(|_| response.status() == StatusCode::OK))
        {
            *response.status_mut() = status;
        }
        for name in URI_HEADERS {
            if let Some(value) = response.headers_mut().get_mut(name) {
                encode_uri(value);
            }
        }
        with_headers(response, returned.head)
    }
}

fn send_json(
    data: &dyn Json,
    is_unit: bool,
    head: Option<Box<Head>>,
    layout: &Layout,
    outputs: &[&dyn Json],
) -> Outcome {
    let is_empty = is_unit && layout.is_bare();
    let status = head
        .as_ref()
        .and_then(|head| head.status)
        .or(layout.status)
        .unwrap_or(if is_empty {
            StatusCode::NO_CONTENT
        } else {
            StatusCode::OK
        });
    let http_status = layout.envelope.http_status(status);
    if is_empty {
        return with_headers(HttpResponse::new(http_status), head);
    }
    let body = layout
        .write(
            data,
            outputs,
            status,
            head.as_ref().and_then(|head| head.message.as_deref()),
        )
        .map_err(ApiError::internal)?;
    let mut response = HttpResponse::with_body(http_status, BoxBody::new(body));
    response.headers_mut().insert(
        CONTENT_TYPE,
        const { HeaderValue::from_static("application/json") },
    );
    with_headers(response, head)
}

/// The reply's headers replace the response's own of the same name, except for cookies.
#[inline(always)]
fn with_headers(mut response: HttpResponse, head: Option<Box<Head>>) -> Outcome {
    let Some(head) = head else {
        return Ok(response);
    };
    if let Some(flaw) = head.flaw {
        return Err(flaw.into());
    }
    for (name, _) in head.headers.iter().filter(|(name, _)| name != SET_COOKIE) {
        response.headers_mut().remove(name);
    }
    for (name, value) in head.headers {
        response.headers_mut().append(name, value);
    }
    Ok(response)
}
