//! Calls an [`Api`](crate::Api) in-process. See the [manual](crate::manual::testing).

mod client;
mod cookies;
mod request;
mod response;
mod stream;

pub use client::Client;
pub use request::Request;
pub use response::Response;
pub use stream::{Event, ResponseStream};
