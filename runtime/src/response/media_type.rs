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
