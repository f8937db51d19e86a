//! Streamed bodies and a socket, written by hand with actix, actix-ws and serde_json.

use actix_web::error::{ErrorBadRequest, ErrorPayloadTooLarge};
use actix_web::web::{Json, Payload};
use actix_web::{HttpRequest, HttpResponse, Result, get, post, rt};
use actix_ws::AggregatedMessage;
use futures_util::StreamExt;

use crate::intake::{MOST_COPIES, Row};

const LARGEST_BODY: usize = 1 << 30;
const LONGEST_LINE: usize = 2 << 20;

fn checked(row: serde_json::Result<Row>) -> Result<Row> {
    let row = row?;
    if !(1..=MOST_COPIES).contains(&row.copies) {
        return Err(ErrorBadRequest("copies is out of range"));
    }
    Ok(row)
}

#[post("/bytes")]
pub(super) async fn bytes(mut body: Payload) -> Result<Json<usize>> {
    let mut length = 0;
    while let Some(chunk) = body.next().await {
        length += chunk?.len();
        if length > LARGEST_BODY {
            return Err(ErrorPayloadTooLarge("the body is too large"));
        }
    }
    Ok(Json(length))
}

#[post("/rows")]
pub(super) async fn rows(mut body: Payload) -> Result<Json<u32>> {
    let (mut copies, mut unread) = (0, Vec::new());
    while let Some(chunk) = body.next().await {
        unread.extend_from_slice(&chunk?);
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', &unread) {
            if end > start {
                copies += checked(serde_json::from_slice(&unread[start..end]))?.copies;
            }
            start = end + 1;
        }
        unread.drain(..start);
        if unread.len() > LONGEST_LINE {
            return Err(ErrorPayloadTooLarge("a line is too long"));
        }
    }
    if !unread.is_empty() {
        copies += checked(serde_json::from_slice(&unread))?.copies;
    }
    Ok(Json(copies))
}

/// The same after tuning: UTF-8 is checked once for each chunk, so serde_json need not check each string.
#[post("/rows/tuned")]
pub(super) async fn tuned_rows(mut body: Payload) -> Result<Json<u32>> {
    let (mut copies, mut unread) = (0, Vec::new());
    while let Some(chunk) = body.next().await {
        unread.extend_from_slice(&chunk?);
        let whole = unread
            .iter()
            .rposition(|byte| *byte == b'\n')
            .map_or(0, |end| end + 1);
        for line in str::from_utf8(&unread[..whole])?
            .lines()
            .filter(|line| !line.is_empty())
        {
            copies += checked(serde_json::from_str(line))?.copies;
        }
        unread.drain(..whole);
        if unread.len() > LONGEST_LINE {
            return Err(ErrorPayloadTooLarge("a line is too long"));
        }
    }
    if !unread.is_empty() {
        copies += checked(serde_json::from_slice(&unread))?.copies;
    }
    Ok(Json(copies))
}

#[get("/echo")]
pub(super) async fn echo(request: HttpRequest, body: Payload) -> Result<HttpResponse> {
    let (response, mut session, messages) = actix_ws::handle(&request, body)?;
    let mut messages = messages.aggregate_continuations();
    rt::spawn(async move {
        while let Some(Ok(message)) = messages.next().await {
            let sent = match message {
                AggregatedMessage::Text(text) => {
                    match checked(serde_json::from_str(&text))
                        .and_then(|row| Ok(serde_json::to_string(&row)?))
                    {
                        Ok(echo) => session.text(echo).await,
                        Err(_) => break,
                    }
                }
                AggregatedMessage::Ping(data) => session.pong(&data).await,
                AggregatedMessage::Close(_) => break,
                _ => Ok(()),
            };
            if sent.is_err() {
                return;
            }
        }
        let _ = session.close(None).await;
    });
    Ok(response)
}
