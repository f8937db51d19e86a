//! Reads a value again, where serde tells its type only once it is too late to act on it.
//!
//! Take `?page=3` for a struct with `#[serde(flatten)] paging: Paging`, where `page` is a `u32`.
//!
//! 1. serde buffers the members of such a struct before it knows their types, so it asks for
//!    "anything". A query holds only text, so it gets the text `"3"`.
//! 2. It hands that text to `u32`, which refuses it. The error holds the text's address.
//! 3. [`Attempt::recover`] finds the value at that address, sees that an integer was wanted, and
//!    notes an [`Adjustment`]: offer this value as a number.
//! 4. `Input::retrying` starts again, and this time serde buffers the number 3.
//!
//! Where the error does not tell enough, `question` asks. A retry only changes how a value is
//! offered, and never overrules the user's code. Their number is bounded whatever the client sends.

mod question;
mod recover;
mod scalar;
mod state;

pub(super) use question::{Answer, offer_probe};
pub(super) use recover::Attempt;
pub(super) use scalar::{Form, Scalar, walk};
pub(super) use state::{Adjustment, Next};
pub(crate) use state::{Context, Retry};
