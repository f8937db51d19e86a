//! Text to numbers, booleans and variant names.

use std::str::FromStr;

use crate::error::Message;

/// Any spelling of a whole number, such as `25`, `25.0` or `2.5e1`, exactly.
#[inline]
pub(crate) fn integer<T: FromStr>(text: &str) -> Option<T> {
    text.parse()
        .ok()
        .or_else(|| whole_digits(text.trim())?.parse().ok())
}

#[cold]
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

pub(crate) fn is_whole(text: &str) -> bool {
    whole_digits(text.trim()).is_some()
}

/// The sign and the width of the integer type of this name.
pub(crate) fn integer_type(name: &str) -> Option<(bool, u32)> {
    let bits = match name.strip_prefix(['i', 'u'])? {
        "size" => usize::BITS,
        bits => bits.parse().ok().filter(|bits| (8..=128).contains(bits))?,
    };
    Some((name.starts_with('i'), bits))
}

/// The type's range is told only if that is what the value missed: rules may allow much less.
pub(crate) fn integer_message(name: &str, is_whole: bool) -> Message {
    let range = Message::new("invalid.range");
    match integer_type(name).filter(|_| is_whole) {
        Some((false, bits)) => range.with("min", 0).with("max", u128::MAX >> (128 - bits)),
        Some((true, bits)) => range
            .with("min", i128::MIN >> (128 - bits))
            .with("max", i128::MAX >> (128 - bits)),
        None => Message::new("invalid.integer"),
    }
}

#[inline]
pub(crate) fn float<T: FromStr + Copy + Into<f64>>(text: &str) -> Option<T> {
    let number: T = text.parse().or_else(|_| text.trim().parse()).ok()?;
    number.into().is_finite().then_some(number)
}

#[inline]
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
        _ => is_one_of(&["0", "off", "false", "no"]).then_some(false),
    }
}

/// The variant that `text` names exactly, or else in another letter case if only one fits.
#[inline]
pub(crate) fn variant(variants: &[&'static str], text: &str) -> Option<&'static str> {
    variants
        .iter()
        .copied()
        .find(|name| *name == text)
        .or_else(|| {
            let lower = text.trim().to_lowercase();
            let mut fitting = variants
                .iter()
                .copied()
                .filter(|name| name.to_lowercase() == lower);
            fitting.next().filter(|_| fitting.next().is_none())
        })
}
