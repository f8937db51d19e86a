//! `JsonLines` as an argument.

use std::future::{Ready, ready};
use std::task::{self, Poll};

use actix_web::dev::Payload;
use actix_web::http::StatusCode;
use actix_web::{FromRequest, HttpRequest};
use futures_util::stream;
use serde::de::DeserializeOwned;

use super::body::limits_of;
use super::lines::Lines;
use crate::bind::{Demands, JsonReader, Takes, ValidatedItem, demanding};
use crate::describe::{DescribeInput, Operation, Schema, Source};
use crate::error::{ApiError, Message, PendingFault};
use crate::json_binder::JsonBinder;
use crate::request::{Cap, Media, streamed, without_utf_16};
use crate::response::JsonLines;
use crate::response::media_type::is_json_lines;
use crate::validate::Validate;

/// The types that the document and a refusal name. Their usual variants pass too.
const MEDIA_TYPES: [&str; 2] = ["application/jsonl", "application/x-ndjson"];

fn rows<T>(request: &HttpRequest, payload: &mut Payload) -> Result<JsonLines<T>, ApiError>
where
    T: DeserializeOwned + Validate + 'static,
{
    let (media, limits) = (Media::of(request.headers()), limits_of(request));
    if !is_json_lines(media.essence) {
        let message = Message::new("unsupported.type").with("choices", MEDIA_TYPES.join(", "));
        return Err(ApiError::refusal(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            message,
        ));
    }
    let (reader, label) = (JsonBinder::of(request).reader::<T>()?, media.charset()?);
    let label = label.filter(|label| !label.is_utf_8());
    let (chunks, label) =
        without_utf_16(streamed(request.headers(), payload.take(), &limits)?, label);
    let (mut lines, mut rows) = (Lines::new(chunks, Cap::body_limit(limits.body)), 0);
    Ok(JsonLines::try_new(stream::poll_fn(move |context| {
        let Some(line) = task::ready!(lines.poll_next(context)?) else {
            return Poll::Ready(None);
        };
        rows += 1;
        if let (Some(text), None) = (line.text, label.get())
            && let Some(row) = reader.read_clean(text)
        {
            return Poll::Ready(Some(Ok(row)));
        }
        let row = reader.bind(line.bytes, label.get());
        Poll::Ready(Some(
            row.map_err(|error| as_item(error, rows - 1).in_line(line.number)),
        ))
    })))
}

/// The failure of one line, as the faults of a list's item.
fn as_item(error: ApiError, index: usize) -> ApiError {
    let faults = match error.into_faults() {
        Ok(faults) => faults,
        Err(error) if error.status() == StatusCode::BAD_REQUEST => {
            let message = error.into_fault_message();
            vec![PendingFault::new(Source::Body, String::new(), message)]
        }
        Err(error) => return error,
    };
    ApiError::from_faults(
        faults
            .into_iter()
            .map(|fault| fault.in_item(index))
            .collect(),
    )
}

impl<T: DeserializeOwned + Validate + 'static> FromRequest for JsonLines<T> {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        ready(rows(request, payload))
    }
}

const fn demands<T: DeserializeOwned + Validate>() -> Demands {
    Demands {
        takes: Takes::Body,
        flaw: JsonReader::<T>::flaw,
    }
}

demanding!([T: 'static] JsonLines<T>, [T: DeserializeOwned + ValidatedItem] => demands::<T>());
demanding!([T: 'static] Option<JsonLines<T>>, [T: DeserializeOwned + ValidatedItem] => demands::<T>());
demanding!([T: 'static, E: 'static] Result<JsonLines<T>, E>, [T: DeserializeOwned + ValidatedItem, ApiError: Into<E>] => demands::<T>());

impl<T: Validate> DescribeInput for JsonLines<T> {
    type Data = T;

    fn describe(operation: &mut Operation, row: Schema) {
        for media_type in MEDIA_TYPES {
            operation.body(media_type, row.clone().bound_as(T::__shape));
        }
        operation.body_note = "A stream of JSON Lines. The schema is that of one line.";
        operation.body_failures();
    }
}
