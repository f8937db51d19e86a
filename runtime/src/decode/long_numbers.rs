//! JSON numbers that an `f64` would round, such as `98765432109876543.21`.
//!
//! A decimal type asks for "anything", and serde has no way to hand it such a number but as text.

/// An `f64` keeps any number of up to this many digits.
const ALWAYS_EXACT: usize = 15;
/// No program writes an `f64` with more digits than this.
const MOST_OF_A_FLOAT: usize = 17;

/// The digits of a number, without its exponent or the zeros at either end.
fn significant_digits(number: &str) -> String {
    let mantissa = number.split(['e', 'E']).next().unwrap_or(number);
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    digits.trim_matches('0').to_owned()
}

/// Whether it fits no integer, and the nearest `f64` is written with other digits.
pub(super) fn is_rounded(number: &str) -> bool {
    number.len() > ALWAYS_EXACT
        && number.parse::<u64>().is_err()
        && number.parse::<i64>().is_err()
        && number.parse::<f64>().is_ok_and(|nearest| {
            significant_digits(&format!("{nearest:e}")) != significant_digits(number)
        })
}

/// Whether it cannot have been a float on the client's side either.
pub(super) fn is_beyond_floats(number: &str) -> bool {
    significant_digits(number).len() > MOST_OF_A_FLOAT
}

/// Whether JSON text may hold a number that is rounded. Digits inside strings count too.
pub(super) fn may_be_in(json: &str) -> bool {
    let bytes = json.as_bytes();
    let is_numeric = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'-');
    // A step this short cannot pass over a long number, so the bytes between need no look.
    let mut at = 0;
    while let Some(byte) = bytes.get(at) {
        if is_numeric(&byte) {
            let start = at - bytes[..at].iter().rev().take_while(is_numeric).count();
            at += bytes[at..].iter().take_while(is_numeric).count();
            if json.get(start..at).is_some_and(is_rounded) {
                return true;
            }
        }
        at += ALWAYS_EXACT + 1;
    }
    false
}
