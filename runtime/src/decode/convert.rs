//! Text to numbers, booleans and variant names. Every path converts with these functions.

use std::str::FromStr;

use crate::assumptions::IntegerType;
use crate::error::Message;

/// Any spelling of a whole number, such as `25`, `25.0` or `2.5e1`, exactly.
pub(super) fn integer<T: FromStr>(text: &str) -> Option<T> {
    match text.parse() {
        Ok(number) => Some(number),
        Err(_) => whole_digits(text.trim())?.parse().ok(),
    }
}

/// `2.5e1` as `25`, without going through a float. `None` if it is not a whole number.
fn whole_digits(text: &str) -> Option<String> {
    let (sign, unsigned) = match text.strip_prefix('-') {
        Some(unsigned) => ("-", unsigned),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let significant = digits.trim_end_matches('0');
    let shift = i64::from(exponent.parse::<i32>().ok()?) + i64::try_from(whole.len()).ok()?
        - i64::try_from(significant.len()).ok()?;
    if significant.is_empty() {
        return Some("0".into());
    }
    // No integer has 40 digits, and a negative shift leaves a fraction.
    let zeros = usize::try_from(shift).ok().filter(|zeros| *zeros < 40)?;
    Some([sign, significant, &"0".repeat(zeros)].concat())
}

/// The type's range is named only if that is what `sent` missed: rules may allow much less.
pub(super) fn integer_message(integer: IntegerType, sent: &str) -> Message {
    if whole_digits(sent.trim()).is_none() {
        return Message::new("invalid.integer");
    }
    let unused = 128 - integer.bits;
    let range = Message::new("invalid.range");
    if integer.is_signed {
        range
            .with("min", i128::MIN >> unused)
            .with("max", i128::MAX >> unused)
    } else {
        range.with("min", 0).with("max", u128::MAX >> unused)
    }
}

/// A finite number.
pub(super) fn float<T: FromStr + Copy + Into<f64>>(text: &str) -> Option<T> {
    let number: T = text.trim().parse().ok()?;
    number.into().is_finite().then_some(number)
}

pub(crate) fn boolean(text: &str) -> Option<bool> {
    let is_one_of = |words: &[&str]| {
        words
            .iter()
            .any(|word| word.eq_ignore_ascii_case(text.trim()))
    };
    match text {
        "true" => Some(true),
        "false" => Some(false),
        _ if is_one_of(&["1", "on", "true", "yes", "ok", "success"]) => Some(true),
        _ if is_one_of(&["0", "off", "false", "no"]) => Some(false),
        _ => None,
    }
}

/// The variant that `text` names exactly, or else in another letter case if only one fits.
pub(crate) fn variant_name(variants: &[&'static str], text: &str) -> Option<&'static str> {
    if let Some(exact) = variants.iter().find(|name| **name == text) {
        return Some(exact);
    }
    let lower = text.trim().to_lowercase();
    let mut fitting = variants.iter().filter(|name| name.to_lowercase() == lower);
    match (fitting.next(), fitting.next()) {
        (Some(only), None) => Some(only),
        _ => None,
    }
}

pub(super) fn variant_message(variants: &[&str]) -> Message {
    Message::new("invalid.choice").with("choices", variants.join(", "))
}
