//! Turns the client's bytes into whole messages and control frames.
//!
//! It uses actix-http's parser, and not actix-ws, which reports bad UTF-8 and a bad frame alike.

use actix_http::ws::{CloseCode, OpCode, Parser, ProtocolError};
use actix_web::web::BytesMut;

const LONGEST_CONTROL_FRAME: usize = 125;

pub(super) enum Received {
    Message(Vec<u8>),
    Ping(BytesMut),
    Close(CloseCode),
}

pub(super) struct FrameReader {
    unread: BytesMut,
    /// The fragments so far of a message that is not finished, and whether that message is text.
    begun: Option<(Vec<u8>, bool)>,
    message_limit: usize,
}

impl FrameReader {
    pub fn new(message_limit: usize) -> Self {
        Self {
            unread: BytesMut::new(),
            begun: None,
            message_limit,
        }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        self.unread.extend_from_slice(bytes);
    }

    /// `None` if more bytes are needed. An error is the code with which to close the socket.
    pub fn next(&mut self) -> Result<Option<Received>, CloseCode> {
        loop {
            let joined = self.begun.as_ref().map_or(0, |(start, _)| start.len());
            let room = self.message_limit.saturating_sub(joined);
            let frame = Parser::parse(&mut self.unread, true, room.max(LONGEST_CONTROL_FRAME));
            let Some((is_last, kind, data)) = frame.map_err(close_code)? else {
                if self.unread.is_empty() {
                    // An idle socket keeps no buffer.
                    self.unread = BytesMut::new();
                }
                return Ok(None);
            };
            let data = data.unwrap_or_default();
            match kind {
                OpCode::Ping if is_last => return Ok(Some(Received::Ping(data))),
                OpCode::Pong if is_last => continue,
                OpCode::Close if is_last => return close(&data).map(Some),
                OpCode::Text | OpCode::Binary if self.begun.is_none() => {}
                OpCode::Continue if self.begun.is_some() => {}
                _ => return Err(CloseCode::Protocol),
            }
            if data.len() > room {
                return Err(CloseCode::Size);
            }
            // A message is copied, so that a small one in the queue does not hold on to a large buffer.
            let (mut message, is_text) = (self.begun.take())
                .unwrap_or_else(|| (Vec::with_capacity(data.len()), kind == OpCode::Text));
            message.extend_from_slice(&data);
            if !is_last {
                self.begun = Some((message, is_text));
            } else if is_text && str::from_utf8(&message).is_err() {
                return Err(CloseCode::Invalid);
            } else {
                return Ok(Some(Received::Message(message)));
            }
        }
    }
}

fn close_code(error: ProtocolError) -> CloseCode {
    match error {
        ProtocolError::Overflow => CloseCode::Size,
        _ => CloseCode::Protocol,
    }
}

fn close(data: &[u8]) -> Result<Received, CloseCode> {
    if data
        .get(2..)
        .is_some_and(|reason| str::from_utf8(reason).is_err())
    {
        return Err(CloseCode::Invalid);
    }
    let reason = Parser::try_parse_close_payload(data).map_err(close_code)?;
    Ok(Received::Close(
        reason.map_or(CloseCode::Normal, |reason| reason.code),
    ))
}
