//! Sorts a returned value by its traits, and makes the response.
//!
//! Beside each `send` stands a `sides`, which tells the OpenAPI document how that type is sent.

use std::borrow::Cow;

use actix_web::body::BoxBody;
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_TYPE, HeaderValue, SET_COOKIE};
use actix_web::web::Bytes;
use actix_web::{Either, HttpResponse, Responder};

use super::envelope::TrueStatus;
use super::media_type::is_raw;
use super::reply::{Head, encode_uris};
#[cfg(feature = "openapi")]
use super::returns::{Returns, Sides, sides};
use super::stream::FailureStyle;
use super::{Json, JsonLines, Outbox, ReplyLayout, Returned};
use crate::assumptions::TypeKey;
#[cfg(feature = "openapi")]
use crate::describe::SentAs;
use crate::dispatch::dispatcher;
use crate::error::ApiError;

type Outcome = actix_web::Result<()>;

const APPLICATION_JSON: HeaderValue = HeaderValue::from_static("application/json");

dispatcher! {
    /// Decides how a `T` becomes a response.
    Sender<T>: 0 => 1, 1 => 2, 2 => 3, 3 => 4, 4 => 5
}

#[cfg(feature = "openapi")]
impl<T> Returns<T> {
    /// The way in which a value of the type is sent.
    pub fn sender(&self) -> Sender<T> {
        Sender::NEW
    }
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
    ($([$($generics:tt)*] $type:ty, [$($bound:tt)*]: |$value:ident, $head:ident, $outbox:ident, $outputs:ident| $send:expr;)*) => {$(
        impl<$($generics)*> Sender<$type> {
            /// Sends the value in the way of its type.
            ///
            /// # Errors
            /// The method's own, or a 500 if the value does not serialise.
            pub fn send<const N: usize>(&self, returned: Returned<$type>, $outbox: &Outbox<'_>, $outputs: [&dyn Json; N]) -> Outcome where $($bound)* {
                let ($value, $head) = (returned.value?, returned.head);
                $send
            }

            /// How the type is sent.
            #[cfg(feature = "openapi")]
            pub fn sides(&self) -> Sides<$type, ()> {
                sides(&[data_or::<$type>(SentAs::Unit)])
            }
        }
    )*};
}

senders! {
    [] (), []: |unit, head, outbox, outputs| send_json(&unit, true, head, outbox, &outputs);
    [] String, []: |text, head, outbox, outputs| send_text(text.into(), head, outbox, &outputs);
    ['t] &'t str, []: |text, head, outbox, outputs| send_text(text.into(), head, outbox, &outputs);
    ['t] &'t String, []: |text, head, outbox, outputs| send_text(text.into(), head, outbox, &outputs);
    [] Box<str>, []: |text, head, outbox, outputs| send_text(String::from(text).into(), head, outbox, &outputs);
    ['t] Cow<'t, str>, []: |text, head, outbox, outputs| send_text(text, head, outbox, &outputs);
    [T, E] Result<T, E>, [Result<T, E>: TooDeep + Json]: |value, head, outbox, outputs| send_json(&value, false, head, outbox, &outputs);
}

/// `unit` if `T` is `()`.
#[cfg(feature = "openapi")]
fn data_or<T>(unit: SentAs) -> SentAs {
    if is_unit::<T>() { unit } else { SentAs::Data }
}

fn is_unit<T>() -> bool {
    TypeKey::of::<T>() == TypeKey::of::<()>()
}

#[cfg(feature = "openapi")]
macro_rules! side {
    (Responder $type:ty) => {
        SentAs::Responder
    };
    (Json $type:ty) => {
        data_or::<$type>(SentAs::NoContent)
    };
}

macro_rules! either_senders {
    ($($level:literal: $left:ident $send_left:ident, $right:ident $send_right:ident;)*) => {$(
        impl<A: $left, B: $right> Sender<Either<A, B>, $level> {
            /// Sends a side that is a `Responder` as that, and any other as JSON in the envelope.
            ///
            /// # Errors
            /// The method's own, or a 500 if the value does not serialise.
            pub fn send(&self, returned: Returned<Either<A, B>>, outbox: &Outbox<'_>, _: impl NoBodyOutputs) -> Outcome {
                match returned.value? {
                    Either::Left(value) => $send_left(value, returned.head, outbox),
                    Either::Right(value) => $send_right(value, returned.head, outbox),
                }
            }

            /// How each side is sent.
            #[cfg(feature = "openapi")]
            pub fn sides(&self) -> Sides<A, B> {
                sides(&[side!($left A), side!($right B)])
            }
        }
    )*};
}

either_senders! {
    0: Responder send_responder, Responder send_responder;
    2: Responder send_responder, Json send_data;
    3: Json send_data, Responder send_responder;
    4: Json send_data, Json send_data;
}

fn send_responder<T: Responder>(value: T, head: Option<Box<Head>>, outbox: &Outbox<'_>) -> Outcome {
    let mut response = value.respond_to(outbox.request).map_into_boxed_body();
    label(&mut response, outbox.layout.label_for(TypeKey::of::<T>()));
    send_response(response, head, outbox)
}

impl ReplyLayout {
    /// What the route `produces` for a responder that does not know its own media type.
    pub(crate) fn label_for(&self, responder: TypeKey) -> Option<&HeaderValue> {
        let bytes = [
            TypeKey::of::<Vec<u8>>(),
            TypeKey::of::<&[u8]>(),
            TypeKey::of::<Bytes>(),
        ];
        if responder.is_text() {
            self.text_type.as_ref()
        } else if bytes.contains(&responder) {
            self.raw_type.as_ref()
        } else if responder.is_instance_of::<JsonLines<()>>() {
            self.lines_type.as_ref()
        } else {
            None
        }
    }
}

fn label(response: &mut HttpResponse, media_type: Option<&HeaderValue>) {
    if let Some(media_type) = media_type {
        response
            .headers_mut()
            .insert(CONTENT_TYPE, media_type.clone());
    }
}

/// A side of an `Either` that is no `Responder`.
fn send_data<T: Json>(value: T, head: Option<Box<Head>>, outbox: &Outbox<'_>) -> Outcome {
    if is_unit::<T>() {
        return send_response(HttpResponse::new(StatusCode::NO_CONTENT), head, outbox);
    }
    send_json(&value, false, head, outbox, &[])
}

impl<T> Sender<T, 5> {
    /// Sends the value as JSON, in the envelope.
    ///
    /// # Errors
    /// The method's own, or a 500 if the value does not serialise.
    pub fn send<const N: usize>(
        &self,
        returned: Returned<T>,
        outbox: &Outbox<'_>,
        outputs: [&dyn Json; N],
    ) -> Outcome
    where
        T: Json,
    {
        send_json(&returned.value?, false, returned.head, outbox, &outputs)
    }

    /// How the type is sent.
    #[cfg(feature = "openapi")]
    pub fn sides(&self) -> Sides<T, ()> {
        sides(&[SentAs::Data])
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
        outbox: &Outbox<'_>,
        _: impl NoBodyOutputs,
    ) -> Outcome {
        send_responder(returned.value?, returned.head, outbox)
    }

    /// How the type is sent.
    #[cfg(feature = "openapi")]
    pub fn sides(&self) -> Sides<T, ()> {
        sides(&[SentAs::Responder])
    }
}

fn send_response(response: HttpResponse, head: Option<Box<Head>>, outbox: &Outbox<'_>) -> Outcome {
    let (mut response, layout) = (outbox.put(|| response), outbox.layout);
    let declared = layout
        .status
        .filter(|_| response.status() == StatusCode::OK);
    if let Some(status) = head.as_ref().and_then(|head| head.status).or(declared) {
        *response.status_mut() = status;
    }
    FailureStyle::set_for(&response, layout);
    encode_uris(&mut response);
    head.map_or(Ok(()), |head| add_headers(&mut response, *head))
}

/// Text is JSON, unless the route or the reply says that it is something else.
fn send_text(
    text: Cow<'_, str>,
    head: Option<Box<Head>>,
    outbox: &Outbox<'_>,
    outputs: &[&dyn Json],
) -> Outcome {
    let layout = outbox.layout;
    let mut headers = head.iter().flat_map(|head| &head.headers);
    let is_labelled_raw =
        headers.any(|(name, value)| name == CONTENT_TYPE && value.to_str().is_ok_and(is_raw));
    if layout.raw_type.is_some() || (is_labelled_raw && layout.is_bare()) {
        let mut response = HttpResponse::with_body(StatusCode::OK, BoxBody::new(text.into_owned()));
        label(&mut response, layout.text_type.as_ref());
        return send_response(response, head, outbox);
    }
    send_json(&text, false, head, outbox, outputs)
}

fn send_json(
    data: &dyn Json,
    is_unit: bool,
    head: Option<Box<Head>>,
    outbox: &Outbox<'_>,
    outputs: &[&dyn Json],
) -> Outcome {
    let layout = outbox.layout;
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
    let has_body = !(is_empty || status == StatusCode::NOT_MODIFIED);
    let body = if has_body {
        let message = head.as_ref().and_then(|head| head.message.as_deref());
        let json = layout.write(data, outputs, status, message);
        BoxBody::new(Bytes::from(json.map_err(ApiError::internal)?))
    } else {
        BoxBody::new(())
    };
    let mut response = outbox.put(|| HttpResponse::with_body(http_status, body));
    if http_status != status {
        response.extensions_mut().insert(TrueStatus(status));
    }
    if has_body {
        let json_type = layout.json_type.clone().unwrap_or(APPLICATION_JSON);
        response.headers_mut().insert(CONTENT_TYPE, json_type);
    }
    head.map_or(Ok(()), |head| add_headers(&mut response, *head))
}

/// The reply's headers replace the response's own of the same name, except for cookies.
fn add_headers(response: &mut HttpResponse, head: Head) -> Outcome {
    if let Some(flaw) = head.flaw {
        return Err(flaw.into());
    }
    for (name, _) in head.headers.iter().filter(|(name, _)| name != SET_COOKIE) {
        response.headers_mut().remove(name);
    }
    for (name, value) in head.headers {
        response.headers_mut().append(name, value);
    }
    Ok(())
}
