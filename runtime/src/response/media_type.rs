//! Questions about the media type of a reply.

/// `text/csv` for `text/csv; charset=utf-8`.
pub(crate) fn essence(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or_default().trim()
}

pub(crate) fn is_json(media_type: &str) -> bool {
    let essence = essence(media_type).to_ascii_lowercase();
    essence == "application/json" || essence.ends_with("+json")
}

/// Whether it names one format other than JSON, in which text or bytes are sent as they are.
pub(crate) fn is_raw(media_type: &str) -> bool {
    !is_json(media_type) && !essence(media_type).contains('*')
}

/// Whether it is one of the names that JSON Lines go by, such as `application/x-ndjson`.
pub(crate) fn is_json_lines(media_type: &str) -> bool {
    const SUBTYPES: [&str; 7] = [
        "jsonl",
        "x-jsonl",
        "jsonlines",
        "x-jsonlines",
        "json-lines",
        "ndjson",
        "x-ndjson",
    ];
    let subtype = essence(media_type)
        .split_once('/')
        .map_or("", |(_, subtype)| subtype);
    SUBTYPES
        .iter()
        .any(|name| name.eq_ignore_ascii_case(subtype))
}

/// The type for a string. Without a charset, a browser would read `text/*` as Windows-1252.
pub(super) fn with_charset(media_type: &str) -> String {
    let lowercase = media_type.to_ascii_lowercase();
    let mut parameters = lowercase.split(';').skip(1);
    let has_charset = parameters.any(|parameter| parameter.trim_start().starts_with("charset="));
    if lowercase.starts_with("text/") && !has_charset {
        format!("{media_type}; charset=utf-8")
    } else {
        media_type.into()
    }
}
