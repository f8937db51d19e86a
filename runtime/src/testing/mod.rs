//! Calls an [`Api`](crate::Api) in-process. See the [manual](crate::manual::testing).

mod client;
mod cookies;
mod request;
mod response;
#[cfg(feature = "ws")]
mod socket;
mod stream;

pub use client::Client;
pub use request::Request;
pub use response::Response;
#[cfg(feature = "ws")]
pub use socket::Socket;
pub use stream::{Event, ResponseStream};
