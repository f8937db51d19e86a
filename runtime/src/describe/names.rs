//! The spellings of a name.

use std::collections::HashSet;

use heck::ToTrainCase;

/// `user_info` as `userInfo`, the way serde's `rename_all` does it.
pub(crate) fn camel(name: &str) -> String {
    let mut words = name.split('_').filter(|word| !word.is_empty());
    let mut camel = words.next().unwrap_or_default().to_owned();
    for word in words {
        let mut letters = word.chars();
        camel.extend(letters.next().map(|first| first.to_ascii_uppercase()));
        camel.extend(letters);
    }
    camel
}

/// `x_request_id` or `xRequestId` as `X-Request-Id`.
pub(crate) fn header(name: &str) -> String {
    if name.contains('-') {
        name.to_owned()
    } else {
        name.to_train_case()
    }
}

/// Whether two names are one, spelled alike or in snake and camel case.
pub(crate) fn same(one: &str, other: &str) -> bool {
    let is_camel_of = |snake: &str, name: &str| {
        snake.len() > name.len() && snake.contains('_') && camel(snake) == name
    };
    one == other || is_camel_of(one, other) || is_camel_of(other, one)
}

/// Whether `skip(ident)` means the field of this name, which may be a header's.
pub(crate) fn is_skipped_by(field: &str, ident: &str) -> bool {
    same(field, ident) || header(ident).eq_ignore_ascii_case(field)
}

/// `wanted`, with a number if it is taken.
pub(crate) fn unique(wanted: &str, taken: &mut HashSet<String>) -> String {
    let (mut name, mut number) = (wanted.to_owned(), 1);
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{wanted}{number}");
    }
    name
}
