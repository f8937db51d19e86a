//! Hands clean input straight to the slots, without listing it first.
//!
//! For `GET /books/7?page=2` and `fn show(id: u64, page: u32)`, the plan says that `id` goes to the
//! first slot and `page` to the second, so each value is read as it is passed. At `page=2&page=3` or
//! `page=`, it gives up: the slots are emptied, and the general path reads the request from the start.

pub(super) mod json;
pub(super) mod text;
