//! Rules on sizes and uploads. On a list of uploads they judge each file.

use std::borrow::Cow;

use super::{Items, Report};
use crate::describe::Rule;
use crate::request::Upload;

#[diagnostic::on_unimplemented(
    message = "this rule judges files, but `{Self}` is not an upload",
    label = "this rule needs `Upload`, `Option<Upload>` or `Vec<Upload>`"
)]
pub trait Files {
    fn files(&mut self, report: &mut Report, check: impl Fn(&Upload, &mut Report));
}

#[diagnostic::do_not_recommend]
impl Files for Upload {
    fn files(&mut self, report: &mut Report, check: impl Fn(&Upload, &mut Report)) {
        check(self, report);
    }
}

#[diagnostic::do_not_recommend]
impl Files for Vec<Upload> {
    fn files(&mut self, report: &mut Report, check: impl Fn(&Upload, &mut Report)) {
        self.each(report, |file, report| check(file, report));
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no size in bytes",
    label = "this rule needs text or an upload",
    note = "for the number of items in a list, use `length`"
)]
pub trait Sizes {
    fn sizes(&mut self, report: &mut Report, check: impl Fn(u64, &mut Report));
}

macro_rules! sizes {
    (|$value:ident, $report:ident, $check:ident| $body:expr => $($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Sizes for $type {
            fn sizes(&mut self, $report: &mut Report, $check: impl Fn(u64, &mut Report)) {
                let $value = self;
                $body
            }
        }
    )*};
}

sizes!(|text, report, check| check(text.len() as u64, report) => String, &str, Cow<'_, str>, Box<str>, Vec<u8>);
sizes!(|files, report, check| files.files(report, |file, report| check(file.size(), report)) => Upload, Vec<Upload>);

fn require(passes: bool, report: &mut Report, rule: impl Fn() -> Rule) {
    if !passes {
        report.fail(rule());
    }
}

/// The rule `size`, with inclusive bounds.
pub fn size(
    value: &mut impl Sizes,
    min: u64,
    max: u64,
    report: &mut Report,
    rule: impl Fn() -> Rule,
) {
    value.sizes(report, |size, report| {
        require((min..=max).contains(&size), report, &rule)
    });
}

/// The rule `ext`.
pub fn ext(
    value: &mut impl Files,
    extensions: &[&str],
    report: &mut Report,
    rule: impl Fn() -> Rule,
) {
    value.files(report, |file, report| {
        let name = file.file_name().unwrap_or_default().to_lowercase();
        let ends_in = |extension: &&str| {
            name.ends_with(&format!(
                ".{}",
                extension.trim_start_matches('.').to_lowercase()
            ))
        };
        require(extensions.iter().any(ends_in), report, &rule);
    });
}

/// The rule `mime`.
#[cfg(feature = "mime")]
pub fn mime(
    value: &mut impl Files,
    patterns: &[&str],
    report: &mut Report,
    rule: impl Fn() -> Rule,
) {
    value.files(report, |file, report| {
        require(
            patterns.iter().any(|pattern| signature::is(file, pattern)),
            report,
            &rule,
        )
    });
}

#[cfg(feature = "mime")]
mod signature {
    use crate::request::Upload;

    /// Common names of types, and the names that `infer` has for them.
    const SYNONYMS: [(&str, &str); 10] = [
        ("image/jpg", "image/jpeg"),
        ("image/x-icon", "image/vnd.microsoft.icon"),
        ("image/heic", "image/heif"),
        ("audio/mp3", "audio/mpeg"),
        ("audio/wav", "audio/x-wav"),
        ("audio/flac", "audio/x-flac"),
        ("audio/mp4", "audio/m4a"),
        ("application/xml", "text/xml"),
        ("application/x-zip-compressed", "application/zip"),
        ("application/x-gzip", "application/gzip"),
    ];

    fn canonical(name: &str) -> String {
        let name = name
            .split(';')
            .next()
            .unwrap_or_default()
            .trim()
            .to_ascii_lowercase();
        SYNONYMS
            .iter()
            .find(|(common, _)| *common == name)
            .map_or(name, |(_, own)| (*own).to_owned())
    }

    pub fn is(file: &Upload, pattern: &str) -> bool {
        let pattern = canonical(pattern);
        let claimed = canonical(file.content_type().unwrap_or("application/octet-stream"));
        let fits = |name: &str| {
            pattern == "*/*"
                || pattern
                    .strip_suffix('*')
                    .map_or(pattern == name, |kind| name.starts_with(kind))
        };
        let found = infer::get(file.start()).map(|found| found.mime_type());
        let has_signature = infer::is_mime_supported(&claimed) && !claimed.starts_with("text/");
        match found {
            Some("text/xml" | "text/html") if claimed.ends_with("+xml") => {
                pattern == claimed || fits("text/xml")
            }
            // Signatures such as `BM` and `MZ` are so short that plain text can start with them.
            Some(found)
                if !(claimed.starts_with("text/")
                    && !found.starts_with("text/")
                    && is_text(file.start())) =>
            {
                fits(found)
            }
            // `image/*` must not let a script in under an invented type, or as SVG.
            _ if ["image/", "audio/", "video/"]
                .iter()
                .any(|kind| claimed.starts_with(kind)) =>
            {
                pattern == "*/*" || (pattern == claimed && !has_signature)
            }
            _ => pattern == "*/*" || (fits(&claimed) && !has_signature),
        }
    }

    fn is_text(start: &[u8]) -> bool {
        start
            .iter()
            .all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace())
            && !start.starts_with(b"%PDF")
    }
}
