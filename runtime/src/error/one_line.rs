//! Keeps text from starting another header or field.

use std::fmt::{self, Display, Write};

use percent_encoding::percent_encode_byte;

/// `value` with its control characters percent-encoded, so that it stays one line.
pub(crate) fn without_controls(value: impl Display) -> String {
    let mut text = Vec::new();
    // Appending cannot fail, and it keeps the text valid UTF-8.
    _ = WithoutControls(&mut text).write_str(&value.to_string());
    String::from_utf8(text).unwrap_or_default()
}

/// Appends text to a buffer, with its control characters percent-encoded.
pub(crate) struct WithoutControls<'b>(pub &'b mut Vec<u8>);

impl Write for WithoutControls<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            if byte.is_ascii_control() {
                self.0.extend(percent_encode_byte(byte).bytes());
            } else {
                self.0.push(byte);
            }
        }
        Ok(())
    }
}
