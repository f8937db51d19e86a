//! Rules and rewrites for text.

use std::borrow::Cow;

/// A type that text rules can read.
#[diagnostic::on_unimplemented(
    message = "this rule judges text, but `{Self}` is not text",
    label = "not a rule for this type",
    note = "to judge the items of a list, wrap the rule in `each(…)`"
)]
pub trait Text {
    /// The text.
    fn text(&self) -> &str;
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str>> Text for T {
    fn text(&self) -> &str {
        self.as_ref()
    }
}

/// The text of a value.
pub fn text(value: &impl Text) -> &str {
    value.text()
}

#[diagnostic::on_unimplemented(
    message = "this rule rewrites text, but `{Self}` cannot hold new text",
    label = "this rule needs a `String`",
    note = "to rewrite the items of a list, wrap the rule in `each(…)`"
)]
pub trait Rewritable: AsRef<str> + From<String> {}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str> + From<String>> Rewritable for T {}

/// The rewrite `trim`.
pub fn trim<T: Rewritable>(value: &mut T) {
    let trimmed = value.as_ref().trim();
    if trimmed.len() < value.as_ref().len() {
        *value = trimmed.to_owned().into();
    }
}

/// The rewrite `lowercase`.
pub fn lowercase<T: Rewritable>(value: &mut T) {
    *value = value.as_ref().to_lowercase().into();
}

/// The rewrite `uppercase`.
pub fn uppercase<T: Rewritable>(value: &mut T) {
    *value = value.as_ref().to_uppercase().into();
}

/// The rewrite `escape_html`.
pub fn escape_html<T: Rewritable>(value: &mut T) {
    if let Cow::Owned(text) = escaped(value.as_ref()) {
        *value = text.into();
    }
}

/// Text that is safe between tags and in a quoted attribute.
pub(crate) fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(['&', '<', '>', '"', '\'']) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len() + 16);
    for letter in text.chars() {
        match letter {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            _ => safe.push(letter),
        }
    }
    safe.into()
}

/// A regular expression that is compiled when it is first used.
#[cfg(feature = "regex")]
pub struct Pattern(&'static str, std::sync::OnceLock<Option<regex::Regex>>);

#[cfg(feature = "regex")]
impl Pattern {
    /// The macro has checked the syntax of `source`.
    #[must_use]
    pub const fn new(source: &'static str) -> Self {
        Self(source, std::sync::OnceLock::new())
    }

    /// The rule `regex`.
    pub fn matches(&self, text: &str) -> bool {
        let compile = || {
            regex::RegexBuilder::new(self.0)
                .size_limit(usize::MAX)
                .build()
                .ok()
        };
        self.1
            .get_or_init(compile)
            .as_ref()
            .is_some_and(|regex| regex.is_match(text))
    }
}

/// The rules without parameters, each under its own name.
pub(super) mod checks {
    use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

    use email_address::{EmailAddress, Options};

    macro_rules! checks {
        ($($name:ident |$text:ident| $passes:expr;)*) => {$(
            #[doc = concat!("The rule `", stringify!($name), "`.")]
            #[must_use]
            pub fn $name($text: &str) -> bool {
                $passes
            }
        )*};
    }

    checks! {
        not_blank |text| !text.trim().is_empty();
        ascii |text| text.is_ascii();
        alpha |text| text.bytes().all(|byte| byte.is_ascii_alphabetic());
        alphanumeric |text| text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        numeric |text| text.bytes().all(|byte| byte.is_ascii_digit());
        ip |text| text.parse::<IpAddr>().is_ok();
        ipv4 |text| text.parse::<Ipv4Addr>().is_ok();
        ipv6 |text| text.parse::<Ipv6Addr>().is_ok();
        slug |text| text.split('-').all(|word| {
            !word.is_empty() && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'))
        });
        email |text| {
            let options = Options::default().with_required_tld().without_display_text().without_domain_literal();
            is_unbroken(text) && EmailAddress::parse_with_options(text, options).is_ok()
        };
        chinese |text| text.chars().all(|letter| {
            matches!(letter, '〇' | '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}'
                | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}')
        });
        cn_mobile |text| text.len() == 11 && numeric(text) && matches!(text.as_bytes(), [b'1', b'3'..=b'9', ..]);
        cn_id_card |text| text.len() == 18 && text.get(..17).is_some_and(|digits| {
            numeric(digits) && is_birth_date(&digits[6..14]) && text[17..].eq_ignore_ascii_case(check_digit(digits))
        });
        credit_card |text| {
            let digits = || text.bytes().filter(|byte| !matches!(byte, b' ' | b'-'));
            (12..=19).contains(&digits().count()) && digits().all(|byte| byte.is_ascii_digit()) && luhn(digits())
        };
    }

    fn is_unbroken(text: &str) -> bool {
        !text.contains(|letter: char| letter.is_whitespace() || letter.is_control())
    }

    fn luhn(digits: impl DoubleEndedIterator<Item = u8>) -> bool {
        let weigh = |(place, digit): (usize, u8)| {
            let weighed = u32::from(digit - b'0') << (place % 2);
            weighed / 10 + weighed % 10
        };
        digits
            .rev()
            .enumerate()
            .map(weigh)
            .sum::<u32>()
            .is_multiple_of(10)
    }

    /// ISO 7064 MOD 11-2, as GB 11643 uses it.
    fn check_digit(digits: &str) -> &'static str {
        let sum = digits
            .bytes()
            .fold(0, |sum, digit| (sum + usize::from(digit - b'0')) * 2 % 11);
        &"10X98765432"[sum..=sum]
    }

    /// Eight digits that are a day of the calendar. This works without the feature `dates`.
    fn is_birth_date(digits: &str) -> bool {
        let date = digits.parse::<u32>().unwrap_or(0);
        let (year, month, day) = (date / 10_000, date / 100 % 100, date % 100);
        let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = match month {
            2 => 28 + u32::from(leap),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        year >= 1800 && (1..=days).contains(&day)
    }
}
