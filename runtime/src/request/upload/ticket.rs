//! Carries uploads through serde, which has no place for a file.

use std::cell::{Cell, RefCell};
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, Visitor};

use super::file::Upload;
use crate::describe::UPLOAD_TYPE;

thread_local! {
    static ISSUED: RefCell<Vec<Upload>> = const { RefCell::new(Vec::new()) };
}

/// A ticket travels as bytes, which no client can make the binder produce. It holds until this is
/// dropped. The flag says that one was issued.
#[derive(Default)]
pub(crate) struct UploadTickets(Cell<bool>);

impl UploadTickets {
    pub fn issue(&self, upload: &Upload) -> Vec<u8> {
        self.0.set(true);
        let number = ISSUED.with_borrow_mut(|uploads| {
            uploads.push(upload.clone());
            uploads.len() - 1
        });
        // The first byte is never UTF-8, so a string cannot take the ticket for text.
        [&[0xff], &number.to_le_bytes()[..]].concat()
    }
}

impl Drop for UploadTickets {
    fn drop(&mut self) {
        if self.0.get() {
            ISSUED.take();
        }
    }
}

/// Only this crate's binder can supply one.
impl<'de> Deserialize<'de> for Upload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(UPLOAD_TYPE, Ticket)
    }
}

struct Ticket;

impl<'de> Visitor<'de> for Ticket {
    type Value = Upload;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a file in a multipart body")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, buffered: D) -> Result<Upload, D::Error> {
        buffered.deserialize_any(self)
    }

    fn visit_bytes<E: de::Error>(self, ticket: &[u8]) -> Result<Upload, E> {
        let number = ticket
            .get(1..)
            .and_then(|number| number.try_into().ok())
            .map(usize::from_le_bytes);
        let upload =
            number.and_then(|number| ISSUED.with_borrow(|uploads| uploads.get(number).cloned()));
        upload.ok_or_else(|| E::invalid_type(de::Unexpected::Bytes(ticket), &self))
    }
}
