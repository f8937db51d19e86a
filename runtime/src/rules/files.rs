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
            patterns
                .iter()
                .any(|pattern| super::mime::matches(file, pattern)),
            report,
            &rule,
        )
    });
}
