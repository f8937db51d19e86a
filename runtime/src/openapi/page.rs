//! The docs page, and the files of Swagger UI that it loads.

use std::error::Error;
use std::io::Read;
use std::sync::OnceLock;

use actix_web::web::Bytes;
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};
use utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED;

use crate::rules::escaped;

/// The browser loads only our own files. Requests may go to any server that the document names.
pub(crate) const POLICY: &str = "default-src 'none'; script-src 'self'; \
    style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; connect-src *";

const SCRIPT: &str = "text/javascript; charset=utf-8";
pub(crate) const HTML: &str = "text/html; charset=utf-8";

/// A file beside the page.
pub(crate) struct Asset {
    pub name: &'static str,
    pub content_type: &'static str,
    /// Its text, unless it is Swagger UI's.
    text: Option<&'static str>,
    unpacked: OnceLock<Result<Bytes, String>>,
}

pub(crate) static ASSETS: [Asset; 5] = [
    Asset::new("start.js", SCRIPT, Some(include_str!("start.js"))),
    Asset::new("swagger-ui-bundle.js", SCRIPT, None),
    Asset::new("swagger-ui.css", "text/css; charset=utf-8", None),
    Asset::new("oauth2-redirect.html", HTML, None),
    Asset::new("oauth2-redirect.js", SCRIPT, None),
];

impl Asset {
    const fn new(
        name: &'static str,
        content_type: &'static str,
        text: Option<&'static str>,
    ) -> Self {
        Self {
            name,
            content_type,
            text,
            unpacked: OnceLock::new(),
        }
    }

    /// The content, which is unpacked on first need.
    pub fn content(&self) -> Result<Bytes, String> {
        let unpack = || unpack(self.name).map_err(|error| format!("{}: {error}", self.name));
        match self.text {
            Some(text) => Ok(text.into()),
            None => self.unpacked.get_or_init(unpack).clone(),
        }
    }
}

fn unpack(name: &str) -> Result<Bytes, Box<dyn Error>> {
    let (archive, ending) = (
        ZipArchive::from_slice(SWAGGER_UI_VENDORED)?,
        format!("/dist/{name}"),
    );
    let mut entries = archive.entries();
    while let Some(entry) = entries.next_entry()? {
        if !entry.file_path().as_ref().ends_with(ending.as_bytes()) {
            continue;
        }
        let packed = archive.get_entry(entry.wayfinder())?.data();
        if entry.compression_method() != CompressionMethod::DEFLATE {
            return Ok(Bytes::copy_from_slice(packed));
        }
        let mut content = Vec::new();
        DeflateDecoder::new(packed).read_to_end(&mut content)?;
        return Ok(content.into());
    }
    Err("not in the Swagger UI archive".into())
}

/// The page at `path`. Its links are relative, so they hold behind a proxy that adds a prefix.
pub(crate) fn html(title: &str, path: &str) -> String {
    let folder = match path.rsplit('/').next() {
        Some("") | None => ".".into(),
        Some(last) => format!("./{}", escaped(last)),
    };
    let (title, path) = (escaped(title), escaped(path));
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="{folder}/swagger-ui.css">
</head>
<body>
<div id="docs" data-path="{path}"></div>
<script src="{folder}/swagger-ui-bundle.js"></script>
<script src="{folder}/start.js"></script>
</body>
</html>
"#
    )
}
