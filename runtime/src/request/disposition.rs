//! A part's `Content-Disposition`, read as clients write it.
//!
//! actix's parser takes every backslash for an escape, which turns `D:\scans\p1.png` into
//! `D:scansp1.png`, and it refuses Latin-1 names.

use std::borrow::Cow;

use actix_web::http::header::parse_extended_value;
use base64::prelude::{BASE64_STANDARD, Engine};
use encoding_rs::Encoding;

use super::charset;

/// The bytes that common file systems allow in one name.
const LONGEST_FILE_NAME: usize = 255;
/// A name that is shortened keeps its extensions if they lie within this many bytes of its end.
const LONGEST_ENDING: usize = 32;

pub(crate) struct Disposition {
    pub name: String,
    /// As sent, so `Some("")` for a file input that was left empty.
    pub file_name: Option<String>,
}

impl Disposition {
    pub fn parse(header: &[u8]) -> Option<Self> {
        let header = charset::header_text(header);
        let find = |wanted: &str| {
            let named = |wanted: &str| {
                parameters(&header).find(|(name, _)| name.eq_ignore_ascii_case(wanted))
            };
            let extended = named(&format!("{wanted}*")).and_then(|(_, value)| extended(&value));
            extended.or_else(|| {
                named(wanted)
                    .map(|(_, value)| encoded_word(&value).unwrap_or_else(|| unescape(&value)))
            })
        };
        Some(Self {
            name: find("name")?,
            file_name: find("filename"),
        })
    }
}

/// The `; name=value` pairs of a header.
pub(crate) fn parameters(header: &str) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
    let mut rest = header;
    std::iter::from_fn(move || {
        let (name, after) = rest.split_once('=')?;
        let name = name.rsplit(';').next()?.trim();
        let value;
        (value, rest) = match after.trim_start().strip_prefix('"') {
            Some(quoted) => unquote(quoted),
            None => {
                let (token, rest) = after.split_once(';').unwrap_or((after, ""));
                (token.trim().into(), rest)
            }
        };
        Some((name, value))
    })
}

/// A backslash escapes a quote, unless that quote is the last, and it escapes a backslash if the
/// sender has escaped them all. Any other is a Windows separator, which browsers leave as it is.
///
/// Some senders escape nothing, so a quote ends the value only if it is the last, or a parameter follows.
fn unquote(text: &str) -> (Cow<'_, str>, &str) {
    let mut quotes = text.match_indices('"').map(|(at, _)| at).peekable();
    while let Some(at) = quotes.next() {
        let inside = &text[..at];
        let backslashes = inside.len() - inside.trim_end_matches('\\').len();
        // In `name="a\"; filename="b"` the quote has closed the name, as a parameter follows.
        let next = quotes.peek().map(|next| &text[at + 1..*next]);
        let is_closing = next.is_none_or(|between| {
            if backslashes.is_multiple_of(2) {
                let between = between.trim();
                between.ends_with('=') || (between.starts_with(';') && between.contains('='))
            } else {
                between.starts_with(';') && between.ends_with('=')
            }
        });
        if is_closing {
            let value = strictly_unescaped(inside).unwrap_or_else(|| inside.replace("\\\"", "\""));
            return (value.into(), &text[at + 1..]);
        }
    }
    (text.into(), "")
}

/// `None` unless each backslash escapes a quote or a backslash.
fn strictly_unescaped(text: &str) -> Option<String> {
    let mut letters = text.chars();
    let mut plain = String::with_capacity(text.len());
    while let Some(letter) = letters.next() {
        plain.push(match letter {
            '\\' => letters.next().filter(|next| matches!(next, '\\' | '"'))?,
            _ => letter,
        });
    }
    Some(plain)
}

/// Browsers escape just these three, so any other `%` belongs to the name.
fn unescape(value: &str) -> String {
    value
        .replace("%22", "\"")
        .replace("%0D", "\r")
        .replace("%0A", "\n")
}

/// .NET writes a name that is not ASCII as `=?utf-8?B?…?=`.
fn encoded_word(value: &str) -> Option<String> {
    let encoded = value.strip_prefix("=?utf-8?B?")?.strip_suffix("?=")?;
    String::from_utf8(BASE64_STANDARD.decode(encoded).ok()?).ok()
}

/// RFC 8187's `utf-8''men%C3%BC.txt`.
fn extended(value: &str) -> Option<String> {
    let value = parse_extended_value(value).ok()?;
    let encoding = Encoding::for_label_no_replacement(value.charset.to_string().as_bytes())?;
    charset::decode(&value.value, encoding).map(Cow::into_owned)
}

/// The last component of a sent file name, safe to join to a folder on any system.
pub(crate) fn safe_file_name(sent: &str) -> Option<String> {
    let last = sent.rsplit(['/', '\\']).next()?;
    // On Windows `C:name` is a path of its own, and `name:stream` hides data in another file.
    let last = match last.as_bytes() {
        [drive, b':', ..] if drive.is_ascii_alphabetic() => &last[2..],
        _ => last,
    };
    let tame = |letter: char| {
        if letter.is_control() || letter == ':' {
            '_'
        } else {
            letter
        }
    };
    let mut name = shortened(last.chars().map(tame).collect());
    if is_windows_device(&name) {
        name = shortened(format!("_{name}"));
    }
    Some(name).filter(|name| !name.trim_matches(['.', ' ']).is_empty())
}

/// The cut is never at the end, where it could turn the middle of a name into its extension.
fn shortened(mut name: String) -> String {
    if name.len() <= LONGEST_FILE_NAME {
        return name;
    }
    let letter_start = |at: usize| (0..=at).rfind(|at| name.is_char_boundary(*at)).unwrap_or(0);
    let tail = letter_start(name.len() - LONGEST_ENDING);
    let ending = tail + name[tail..].find('.').unwrap_or(0);
    let cut = letter_start(LONGEST_FILE_NAME - (name.len() - ending));
    name.replace_range(cut..ending, "");
    name
}

/// In any folder of Windows, `con` and `NUL.txt` are devices and not files.
fn is_windows_device(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or(name)
        .trim_end()
        .to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    port.is_some_and(|port| port.chars().count() == 1 && "0123456789¹²³".contains(port))
        || matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
}
