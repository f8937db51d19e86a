//! An uploaded file.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use actix_web::rt::task::spawn_blocking;
use actix_web::web::Bytes;
use futures_util::{Stream, StreamExt};

use super::spool::{self, Stored};

/// A file from a multipart body. Take it as an argument or a field, alone or in an `Option` or a `Vec`.
///
/// A small file is in memory, and a large one is in a temporary file. The temporary file is deleted when the
/// request ends. If you move the `Upload` elsewhere, it is deleted when the last clone is dropped.
///
/// ```
/// use actix_controller::prelude::*;
///
/// struct Notes;
///
/// #[controller]
/// impl Notes {
///     #[post("/notes")]
///     async fn import(#[rule(ext("txt"), size = ..=4096)] file: Upload) -> Result<usize, ApiError> {
///         let content = file.bytes().await.map_err(ApiError::internal)?;
///         Ok(content.split(|byte| *byte == b'\n').count())
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// # use actix_controller::testing::Client;
/// let client = Client::new(Api::new().controller(Notes)).await;
/// let request = client.post("/notes").file("file", "todo.txt", "text/plain", "milk\nbread");
/// assert_eq!(request.await.json(), 2);
/// # });
/// ```
///
/// See [uploads](crate::manual::inputs#uploads) in the manual.
#[derive(Clone)]
pub struct Upload(Arc<Inner>);

struct Inner {
    file_name: Option<String>,
    content_type: Option<String>,
    stored: Stored,
    /// It may be bound as text or JSON, but that would take the request past its body limit.
    is_past_limit: bool,
}

impl Upload {
    pub(crate) fn new(
        file_name: Option<String>,
        content_type: Option<&str>,
        stored: Stored,
        is_past_limit: bool,
    ) -> Self {
        let content_type = content_type.map(Into::into);
        Self(Arc::new(Inner {
            file_name,
            content_type,
            stored,
            is_past_limit,
        }))
    }

    /// The last component of the name that the client gave, or `None` if it gave no usable name.
    ///
    /// The name is safe to join to a folder. Colons and control characters become `_`, and the name of a Windows
    /// device, such as `CON`, becomes `_CON`. A name of more than 255 bytes is shortened, and keeps its extension.
    #[must_use]
    pub fn file_name(&self) -> Option<&str> {
        self.0.file_name.as_deref()
    }

    /// The content type that the client claims. The rule `mime` judges by content instead.
    #[must_use]
    pub fn content_type(&self) -> Option<&str> {
        self.0.content_type.as_deref()
    }

    /// The media type that the file's first bytes show, such as `image/png`, whatever the client claims.
    ///
    /// It is `None` for a type without a signature, such as plain text or CSV. Use this type, and not
    /// [`content_type`](Self::content_type), when you serve the file again.
    #[cfg(feature = "mime")]
    #[must_use]
    pub fn detected_type(&self) -> Option<&'static str> {
        infer::get(self.start()).map(|found| found.mime_type())
    }

    /// The length in bytes.
    #[must_use]
    pub fn size(&self) -> u64 {
        self.0.stored.size
    }

    /// The whole content, in memory.
    ///
    /// # Errors
    /// If the temporary file cannot be read.
    pub async fn bytes(&self) -> io::Result<Bytes> {
        let Some(path) = &self.0.stored.path else {
            return Ok(self.0.stored.start.clone());
        };
        let path = path.to_path_buf();
        Ok(spawn_blocking(|| fs::read(path)).await??.into())
    }

    /// The content in pieces. The stream keeps the file alive, so it can be a response's body.
    pub fn stream(&self) -> impl Stream<Item = io::Result<Bytes>> + Send + Unpin + use<> {
        if self.0.stored.path.is_none() {
            let whole = Some(self.0.stored.start.clone()).filter(|bytes| !bytes.is_empty());
            return futures_util::stream::iter(whole.map(Ok)).boxed();
        }
        let upload = self.clone();
        spool::pieces(move || upload.0.stored.open())
    }

    /// Writes the content to `path`, replacing any file there. It appears whole or not at all.
    ///
    /// # Errors
    /// If the folder does not exist or cannot be written, or the disk is full.
    pub async fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let (upload, target) = (self.clone(), path.as_ref().to_owned());
        spawn_blocking(move || {
            // A rename is atomic only within one file system, so the copy is made beside the target.
            let folder = target
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty());
            let create = |path: &Path| File::create_new(path);
            let mut copy =
                tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
            match &upload.0.stored.path {
                Some(path) => io::copy(&mut File::open(path)?, copy.as_file_mut()).map(drop)?,
                None => copy.write_all(&upload.0.stored.start)?,
            }
            copy.as_file().sync_all()?;
            copy.persist(target)
                .map(drop)
                .map_err(|failure| failure.error)
        })
        .await?
    }

    /// The first bytes, which hold any signature.
    pub(crate) fn start(&self) -> &[u8] {
        &self.0.stored.start
    }

    pub(crate) fn is_past_limit(&self) -> bool {
        self.0.is_past_limit
    }

    /// The content, if it is text and in memory.
    pub(crate) fn text(&self) -> Option<&str> {
        let whole =
            (self.0.stored.path.is_none() && !self.is_past_limit()).then(|| self.start())?;
        str::from_utf8(whole)
            .ok()
            .map(|text| text.trim_start_matches('\u{feff}'))
    }
}

impl fmt::Debug for Upload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Upload")
            .field("file_name", &self.file_name())
            .field("content_type", &self.content_type())
            .field("size", &self.size())
            .finish()
    }
}
