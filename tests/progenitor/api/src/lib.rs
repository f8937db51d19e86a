//! A small JSON-only API.

use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize, Validate, JsonSchema)]
struct Note {
    text: String,
    views: u64,
    parent: Option<Box<Note>>,
}

#[derive(Debug, thiserror::Error, ApiError)]
#[error("No note has this id")]
#[api_error(status = 404)]
struct UnknownNote;

struct Me;

#[extractor]
impl Me {
    fn signed_in(#[credential(bearer)] token: &str) -> Option<Self> {
        (token == "t0ken").then_some(Self)
    }
}

struct Notes;

#[controller("/notes", consumes = "json", require(Me))]
impl Notes {
    #[post(status = 201, operation_id = "create_note")]
    fn create(note: Note) -> Note {
        note
    }

    #[get("/{id}", operation_id = "show_note")]
    fn show(id: u64) -> Result<u64, UnknownNote> {
        (id > 0).then_some(id).ok_or(UnknownNote)
    }
}

pub fn api() -> Api {
    Api::new().envelope(Envelope::code()).controller(Notes)
}
