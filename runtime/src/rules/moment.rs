//! Reading a moment from the ways that people and programs write one.

use std::time::SystemTime;

use actix_web::http::header::HttpDate;
use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;

/// Unix seconds, an HTTP date, or a date as [`from_date`] reads it.
pub(crate) fn parse(text: &str, zone: &str) -> Option<Timestamp> {
    let text = text.trim();
    let whole = text
        .split_once('.')
        .filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
    match whole.map_or(text, |(whole, _)| whole).parse::<i64>() {
        Ok(seconds) => Timestamp::from_second(seconds).ok(),
        Err(_) => from_date(text, zone).or_else(|| from_http_date(text)),
    }
}

/// `Sun, 06 Nov 1994 08:49:37 GMT`, or one of the two older forms that RFC 9110 lists.
fn from_http_date(text: &str) -> Option<Timestamp> {
    SystemTime::from(text.parse::<HttpDate>().ok()?)
        .try_into()
        .ok()
}

/// A date that starts with its year, with or without a time and an offset. A local time that a
/// change of the clocks skips or repeats is refused, as either reading would be a guess.
pub(crate) fn from_date(text: &str, zone: &str) -> Option<Timestamp> {
    let iso = to_iso(text.trim())?;
    let pieces = Pieces::parse(&iso).ok()?;
    let zone = match pieces.to_numeric_offset() {
        Some(offset) => TimeZone::fixed(offset),
        None => pieces
            .to_time_zone()
            .ok()?
            .map_or_else(|| TimeZone::get(zone).ok(), Some)?,
    };
    let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    match pieces.time() {
        Some(_) => zone.to_ambiguous_timestamp(local).unambiguous().ok(),
        None => zone.to_timestamp(local).ok(),
    }
}

/// Evens out separators and padding, so that jiff can judge the rest.
fn to_iso(text: &str) -> Option<String> {
    let (date, time) = text.split_once([' ', 'T', 't']).unwrap_or((text, ""));
    let [year, month, day] = date.split(['-', '/', '.']).collect::<Vec<_>>()[..] else {
        return None;
    };
    let mut iso = format!("{year}-{month:0>2}-{day:0>2}");
    if !time.is_empty() {
        let (hour, rest) = time.trim_start().split_once(':')?;
        // jiff makes any 60th second the 59th, but a leap second comes only at the end of an hour.
        if rest.get(2..5) == Some(":60") && !rest.starts_with("59") {
            return None;
        }
        let rest = rest
            .replace(" UTC", "Z")
            .replace(" GMT", "Z")
            .replace(" +", "+")
            .replace(" -", "-");
        iso = format!("{iso}T{hour:0>2}:{rest}");
    }
    (year.len() == 4).then_some(iso)
}
