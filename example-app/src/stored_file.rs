//! Uploads that are kept in the database and served again.

use actix_controller::Upload;
use actix_web::body::BoxBody;
use actix_web::http::header::{
    Charset, ContentDisposition, DispositionParam, DispositionType, ExtendedValue,
    X_CONTENT_TYPE_OPTIONS,
};
use actix_web::{HttpRequest, HttpResponse, Responder};
use rusqlite::Row;

use crate::server_error::ServerError;

/// A cover or a receipt.
pub struct StoredFile {
    pub name: Option<String>,
    pub content_type: String,
    pub bytes: Vec<u8>,
}

impl StoredFile {
    /// Takes the type from the content: a client could label a picture `text/html`.
    pub async fn read(upload: &Upload) -> Result<Self, ServerError> {
        let bytes = upload.bytes().await?;
        let content_type =
            infer::get(&bytes).map_or("application/octet-stream", |kind| kind.mime_type());
        Ok(Self {
            name: upload.file_name().map(str::to_owned),
            content_type: content_type.to_owned(),
            bytes: bytes.into(),
        })
    }

    pub async fn read_optional(upload: Option<Upload>) -> Result<Option<Self>, ServerError> {
        match upload {
            Some(upload) => Self::read(&upload).await.map(Some),
            None => Ok(None),
        }
    }

    pub fn from_row(row: &Row) -> rusqlite::Result<Self> {
        Ok(Self {
            name: row.get("name")?,
            content_type: row.get("content_type")?,
            bytes: row.get("bytes")?,
        })
    }
}

impl Responder for StoredFile {
    type Body = BoxBody;

    /// Only pictures are shown in place; a browser saves anything else.
    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        let disposition = if self.content_type.starts_with("image/") {
            DispositionType::Inline
        } else {
            DispositionType::Attachment
        };
        // `filename*` is percent-encoded, so any name makes a valid header.
        let name = self.name.map(|name| {
            DispositionParam::FilenameExt(ExtendedValue {
                charset: Charset::Ext("UTF-8".into()),
                language_tag: None,
                value: name.into_bytes(),
            })
        });
        HttpResponse::Ok()
            .content_type(self.content_type)
            .insert_header((X_CONTENT_TYPE_OPTIONS, "nosniff"))
            .insert_header(ContentDisposition {
                disposition,
                parameters: name.into_iter().collect(),
            })
            .body(self.bytes)
    }
}
