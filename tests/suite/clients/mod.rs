//! What real clients send.

mod powershell;
mod recorded;
mod styles;
