//! What both sides read while it arrives: the rows of an import, and the messages of a socket.

use actix_controller::Validate;
use serde::{Deserialize, Serialize};

/// The most copies that a row may order.
pub(crate) const MOST_COPIES: u32 = 100;

/// One row, message or found book.
#[derive(Serialize, Deserialize, Validate)]
pub struct Row {
    id: u64,
    title: String,
    #[rule(min = 1, max = MOST_COPIES)]
    pub(crate) copies: u32,
    gift: bool,
}

impl Row {
    /// What a search gives.
    pub fn titled(title: &str, count: u8) -> Vec<Self> {
        let row = |id| Self {
            id,
            title: title.into(),
            copies: 1,
            gift: false,
        };
        (0..count.into()).map(row).collect()
    }

    fn numbered(id: u64) -> Self {
        Self {
            id,
            title: format!("A Field Guide to Rivers, part {id}"),
            copies: (id % 7) as u32 + 1,
            gift: id.is_multiple_of(3),
        }
    }

    pub(crate) fn json(id: u64) -> String {
        serde_json::to_string(&Self::numbered(id)).expect("a row is plain data")
    }
}
