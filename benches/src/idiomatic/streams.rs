//! Hand-written streams, which send one chunk for each item and have no keep-alive timer.

use std::io::{self, Write};

use actix_web::{
    HttpResponse, get,
    web::{Bytes, Path},
};
use futures_util::StreamExt;

use crate::ticks::{Pace, ticks};

#[get("/events/{pace}")]
pub(super) async fn events(pace: Path<Pace>) -> HttpResponse {
    let chunks = ticks(*pace).map(|tick| {
        let mut event = Vec::with_capacity(128);
        write!(event, "event: tick\nid: {}\ndata: ", tick.id)?;
        serde_json::to_writer(&mut event, &tick)?;
        event.extend_from_slice(b"\n\n");
        io::Result::Ok(Bytes::from(event))
    });
    HttpResponse::Ok()
        .content_type("text/event-stream")
        .streaming(chunks)
}

#[get("/lines/{pace}")]
pub(super) async fn lines(pace: Path<Pace>) -> HttpResponse {
    let chunks = ticks(*pace).map(|tick| {
        let mut line = serde_json::to_vec(&tick)?;
        line.push(b'\n');
        io::Result::Ok(Bytes::from(line))
    });
    HttpResponse::Ok()
        .content_type("application/jsonl")
        .streaming(chunks)
}
