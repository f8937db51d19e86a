//! WebSockets whose messages have types and rules, and are documented.
//!
//! This needs the feature `ws`. Start at [`WebSocket`], or at the [manual](crate::manual::websockets).

// One task for each socket runs both the app's function and `connection`, which reads the client's frames into the
// `inbox`. Senders write frames into `outgoing`, which the response's body drains. Both queues are bounded in bytes.

mod connection;
mod frames;
mod inbox;
mod outgoing;
mod receiver;
mod response_body;
mod sender;
mod socket;

pub use receiver::Receiver;
pub use sender::Sender;
pub use socket::WebSocket;
