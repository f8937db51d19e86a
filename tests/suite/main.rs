//! The library from a user's seat: a real controller, a real request, the exact reply.

mod support;
