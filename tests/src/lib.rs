//! Byte-level clients and sample controllers, shared by the suite and the fuzz targets.
//!
//! `testing::Client` sends well-formed requests in one piece. These clients choose every byte,
//! where a body is cut and when the connection ends.

mod in_process;
mod message;
mod multipart;
pub mod route_pool;
mod socket;
pub mod specimens;

pub use in_process::InProcess;
pub use message::{Answer, FORM, JSON, Request, XML};
pub use multipart::{MULTIPART, Multipart};
pub use socket::{Connection, Server};

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../../macros/docs/controller.md")]
#[doc = include_str!("../../macros/docs/extractor.md")]
#[doc = include_str!("../../macros/docs/validate.md")]
#[doc = include_str!("../../macros/docs/api-error.md")]
mod macros {}
