//! Keeps text from starting another header or field.

use std::fmt::{Display, Write};

/// `value` with its control characters percent-encoded, so that it stays one line.
pub(crate) fn without_controls(value: impl Display) -> String {
    let mut text = String::new();
    for letter in value.to_string().chars() {
        match letter {
            '\0'..' ' | '\x7f' => _ = write!(text, "%{:02X}", u32::from(letter)),
            _ => text.push(letter),
        }
    }
    text
}
