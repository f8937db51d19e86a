//! The library from a user's seat: a real controller, a real request, the exact reply.

mod both_paths;
mod clients;
mod compile_errors;
mod connections;
mod ecosystem;
mod envelopes;
mod hygiene;
mod injection;
mod inputs;
mod layers;
mod limits;
mod logs;
mod messages;
mod objects;
mod openapi;
mod outputs;
mod php_habits;
mod properties;
mod requests;
mod routing;
mod rules;
mod site;
mod support;
mod table;
mod uploads;
mod whole_api;
