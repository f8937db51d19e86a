//! Multipart bodies, and the files in them.

mod file_parts;
mod framing;
mod part_headers;
mod uploads;
