//! What type a file is, by its first bytes and, where those cannot tell, by the client's word.

use crate::request::Upload;

const UNKNOWN: &str = "application/octet-stream";
const ZIP: &str = "application/zip";
const CSV: &str = "text/csv";
const EXCEL: &str = "application/vnd.ms-excel";

/// Common names of types, and the names that `infer` has for them.
const SYNONYMS: [(&str, &str); 16] = [
    ("image/jpg", "image/jpeg"),
    ("image/x-icon", "image/vnd.microsoft.icon"),
    ("image/heic", "image/heif"),
    ("audio/mp3", "audio/mpeg"),
    ("audio/wav", "audio/x-wav"),
    ("audio/flac", "audio/x-flac"),
    ("audio/mp4", "audio/m4a"),
    ("audio/x-m4a", "audio/m4a"),
    ("video/matroska", "video/x-matroska"),
    ("application/xml", "text/xml"),
    ("application/csv", CSV),
    ("application/x-csv", CSV),
    ("text/x-csv", CSV),
    ("text/comma-separated-values", CSV),
    ("application/x-zip-compressed", ZIP),
    ("application/x-gzip", "application/gzip"),
];

/// MP4 and its relatives. The brand in such a file names its writer's profile, and not what it holds.
const ISO_MEDIA: &[&str] = &[
    "video/mp4",
    "audio/m4a",
    "audio/x-m4b",
    "video/x-m4v",
    "application/mp4",
    "video/quicktime",
    "video/3gpp",
    "audio/3gpp",
    "video/3gpp2",
    "audio/3gpp2",
];

/// Types that share one container, and so one signature: OLE2, Matroska, ISO media and Ogg.
const CONTAINERS: [&[&str]; 4] = [
    &[
        "application/msword",
        EXCEL,
        "application/vnd.ms-powerpoint",
        "application/vnd.ms-outlook",
        "application/vnd.ms-project",
        "application/vnd.visio",
        "application/x-msi",
        "application/x-ole-storage",
    ],
    &[
        "video/webm",
        "audio/webm",
        "video/x-matroska",
        "audio/x-matroska",
        "audio/matroska",
    ],
    ISO_MEDIA,
    &["audio/ogg", "audio/opus", "video/ogg", "application/ogg"],
];

fn canonical(name: &str) -> String {
    let essence = name.split(';').next().unwrap_or_default();
    let name = essence.trim().to_ascii_lowercase();
    match SYNONYMS.iter().find(|(common, _)| *common == name) {
        Some((_, known)) => (*known).to_owned(),
        None => name,
    }
}

/// Whether `file` is of the type, or of the kind such as `image/*`, that `pattern` names.
pub(super) fn matches(file: &Upload, pattern: &str) -> bool {
    let pattern = canonical(pattern);
    if pattern == "*/*" {
        return true;
    }
    let claimed = canonical(file.content_type().unwrap_or(UNKNOWN));
    // Windows labels a file by the program that opens it, which for CSV is Excel.
    let name = file.file_name().unwrap_or_default();
    let is_csv = claimed == EXCEL && name.to_ascii_lowercase().ends_with(".csv");
    let csv_pattern = if pattern == EXCEL { CSV } else { &pattern };
    matches_as(file, &claimed, &pattern) || (is_csv && matches_as(file, CSV, csv_pattern))
}

/// Whether `file` fits `pattern` if its label is `claimed`. Both names are canonical.
fn matches_as(file: &Upload, claimed: &str, pattern: &str) -> bool {
    let fits = |name: &str| match pattern.strip_suffix('*') {
        Some(kind) => name.starts_with(kind),
        None => pattern == name,
    };
    let has_signature = infer::is_mime_supported(claimed) && !claimed.starts_with("text/");
    // Signatures such as `BM` and `MZ` are so short that plain text can start with them.
    let is_chance = |found: &&str| {
        claimed.starts_with("text/") && !found.starts_with("text/") && is_text(file.start())
    };
    match file.detected_type().filter(|found| !is_chance(found)) {
        Some("text/xml" | "text/html") if claimed.ends_with("+xml") => {
            pattern == claimed || fits("text/xml")
        }
        Some(found) => types_of(found, claimed).into_iter().any(fits),
        // `infer` knows only some of the brands.
        None if is_iso_media(file.start()) && claimed_among(ISO_MEDIA, claimed).any(fits) => true,
        // `image/*` must not let a script in under an invented type, or as SVG.
        None if ["image/", "audio/", "video/"]
            .iter()
            .any(|kind| claimed.starts_with(kind)) =>
        {
            pattern == claimed && !has_signature
        }
        None => fits(claimed) && !has_signature,
    }
}

/// The types that a file may be whose signature says `found`. Within a container the client's word
/// counts, as the signature cannot tell a spreadsheet from a letter.
fn types_of<'t>(found: &'t str, claimed: &'t str) -> Vec<&'t str> {
    if let Some(container) = CONTAINERS.iter().find(|types| types.contains(&found)) {
        return claimed_among(container, claimed).chain([found]).collect();
    }
    // The first entries of a ZIP file often tell more, and then the client cannot name a rival.
    let is_rival = found != ZIP && claimed != ZIP && infer::is_mime_supported(claimed);
    if is_zip(found) && is_zip(claimed) && !is_rival {
        vec![found, claimed]
    } else {
        vec![found]
    }
}

/// The types of a container that a label allows. Phones label any recording `audio/mpeg`, `audio/aac`
/// or `audio/*`, which still tells sound from film.
fn claimed_among<'t>(container: &'t [&'t str], claimed: &'t str) -> impl Iterator<Item = &'t str> {
    let is_some_sound = claimed.starts_with("audio/") && !container.contains(&claimed);
    container.iter().copied().filter(move |name| {
        claimed == UNKNOWN || claimed == *name || (is_some_sound && name.starts_with("audio/"))
    })
}

fn is_iso_media(start: &[u8]) -> bool {
    matches!(start, [0, 0, _, _, b'f', b't', b'y', b'p', ..])
}

fn is_zip(name: &str) -> bool {
    const STARTS: [&str; 6] = [
        "application/vnd.openxmlformats-officedocument.",
        "application/vnd.oasis.opendocument.",
        "application/vnd.android.package-archive",
        "application/vnd.apple.",
        "application/vnd.google-earth.kmz",
        "application/java-archive",
    ];
    name == ZIP
        || name.ends_with("+zip")
        || name.ends_with(".macroenabled.12")
        || STARTS.iter().any(|start| name.starts_with(start))
}

fn is_text(start: &[u8]) -> bool {
    let is_plain = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
    start.iter().all(is_plain) && !start.starts_with(b"%PDF")
}
