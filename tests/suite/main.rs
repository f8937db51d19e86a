//! The library from a user's seat: a real controller, a real request, the exact reply.

mod ecosystem;
mod envelopes;
mod injection;
mod inputs;
mod logs;
mod objects;
mod outputs;
mod routing;
mod site;
mod clients;
mod connections;
mod limits;
mod properties;
mod requests;
mod support;
mod table;
mod uploads;
mod messages;
mod php_habits;
mod rules;
mod support;
mod whole_api;
