//! Rules on dates.

use std::cmp::Ordering;
use std::fmt::Display;
use std::sync::OnceLock;

use jiff::Timestamp;
use jiff::civil::Weekday;
use jiff::fmt::strtime::BrokenDownTime;

use super::moment;
use crate::assumptions::is_integer;

/// A rule's bound, which is read when it is first used.
pub struct Moment {
    text: &'static str,
    zone: &'static str,
    read: OnceLock<Option<Timestamp>>,
}

impl Moment {
    /// The macro has checked both.
    #[must_use]
    pub const fn new(text: &'static str, zone: &'static str) -> Self {
        Self {
            text,
            zone,
            read: OnceLock::new(),
        }
    }

    fn get(&self) -> Option<Timestamp> {
        if self.text == "now" {
            return Some(Timestamp::now());
        }
        *self
            .read
            .get_or_init(|| moment::from_date(self.text, self.zone))
    }
}

/// The rule `date`.
#[must_use]
pub fn date(text: &str) -> bool {
    text.trim() == text && moment::from_date(text, "UTC").is_some()
}

/// The rule `date = "…"`.
#[must_use]
pub fn date_in_format(text: &str, format: &str) -> bool {
    read(text, format).is_some()
}

/// A format may leave out parts. Then it means the start of a leap year, a month or a day.
fn read(text: &str, format: &str) -> Option<BrokenDownTime> {
    let mut read = BrokenDownTime::parse(format, text).ok()?;
    let format = spelled_out(format);
    // jiff takes `19` for the year 19, and makes any 60th second the 59th.
    let is_year = |rest: &str| rest.bytes().take_while(u8::is_ascii_digit).count() >= 4;
    let is_second = |rest: &str| !rest.starts_with("60") || read.minute() == Some(59);
    if !(each_field(text, &format, "%Y", is_year)
        && each_field(text, &format, "%G", is_year)
        && each_field(text, &format, "%S", is_second))
    {
        return None;
    }
    if read.timestamp().is_some() {
        return Some(read);
    }
    let week = read
        .iso_week()
        .or(read.sunday_based_week())
        .or(read.monday_based_week());
    if read.iso_week_year().is_none() {
        read.set_year(read.year().or(Some(2000))).ok()?;
    }
    if week.is_some() {
        if read.iso_week().is_some() {
            read.set_iso_week_year(read.iso_week_year().or(read.year()))
                .ok()?;
        }
        read.set_weekday(read.weekday().or(Some(Weekday::Monday)));
    } else if read.day_of_year().is_none() {
        if read.day().is_none() {
            read.set_weekday(None);
        }
        read.set_year(read.year().or(read.iso_week_year())).ok()?;
        read.set_month(read.month().or(Some(1))).ok()?;
        read.set_day(read.day().or(Some(1))).ok()?;
    }
    read.to_date().is_ok().then_some(read)
}

/// The format without shorthands for several fields.
fn spelled_out(format: &str) -> String {
    let pieces = format
        .split("%%")
        .map(|piece| piece.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S"));
    pieces.collect::<Vec<_>>().join("%%")
}

/// Whether `passes` holds for the text from each place where the format has `field`.
fn each_field(text: &str, format: &str, field: &str, passes: impl Fn(&str) -> bool) -> bool {
    format.match_indices(field).all(|(at, _)| {
        // Where the format does not parse so far, this was the literal text `%%Y`.
        let Ok((_, start)) = BrokenDownTime::parse_prefix(&format[..at], text) else {
            return true;
        };
        text.get(start..).is_some_and(&passes)
    })
}

/// Text, Unix seconds, or a date type of any crate, all of which print as something readable.
#[diagnostic::on_unimplemented(
    message = "this rule judges dates, but `{Self}` is not one",
    label = "this rule needs text, a `timestamp` or a date type"
)]
pub trait Dated: Display + Ord {}

#[diagnostic::do_not_recommend]
impl<T: Display + Ord> Dated for T {}

/// Compares a date with a bound. `format` is that of a `date = "…"` on the same value.
pub fn moment_order<T: Dated>(value: &T, format: Option<&str>, bound: &Moment) -> Option<Ordering> {
    let mut text = value.to_string();
    if let Some(format) = format {
        let read = read(&text, format)?;
        text = read
            .to_timestamp()
            .map(|at| at.to_string())
            .or_else(|_| read.to_datetime().map(|at| at.to_string()))
            .ok()?;
    }
    // In text, `20300101` is not a count of seconds.
    let at = if is_integer::<T>() {
        moment::parse(&text, bound.zone)
    } else {
        moment::from_date(&text, bound.zone)
    };
    Some(at?.cmp(&bound.get()?))
}

/// Compares the seconds of a `timestamp` with a bound.
pub fn seconds_order<T: Copy + Into<i128>>(value: &T, bound: &Moment) -> Option<Ordering> {
    Some((*value).into().cmp(&bound.get()?.as_second().into()))
}
