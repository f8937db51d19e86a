//! What both sides read while it arrives: the rows of an import, and the messages of a socket.

use actix_controller::Validate;
use serde::{Deserialize, Serialize};

/// The most copies that a row may order.
pub(crate) const MOST_COPIES: u32 = 100;

#[derive(Serialize, Deserialize, Validate)]
pub(crate) struct Row {
    pub id: u64,
    pub title: String,
    #[rule(min = 1, max = MOST_COPIES)]
    pub copies: u32,
    pub gift: bool,
}

impl Row {
    pub fn numbered(id: u64) -> Self {
        Self {
            id,
            title: format!("A Field Guide to Rivers, part {id}"),
            copies: (id % 7) as u32 + 1,
            gift: id.is_multiple_of(3),
        }
    }

    pub fn json(id: u64) -> String {
        serde_json::to_string(&Self::numbered(id)).expect("a row is plain data")
    }
}
