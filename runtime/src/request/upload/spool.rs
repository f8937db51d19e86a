//! Holds an arriving file: in memory while it is small, then in a temporary file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use actix_web::rt::task::{JoinHandle, spawn_blocking};
use actix_web::web::Bytes;
use futures_util::stream::{BoxStream, StreamExt};
use tempfile::{NamedTempFile, TempPath};

/// The largest file that stays in memory.
const IN_MEMORY: usize = 64 << 10;
/// A hand-over to another thread costs about as much as writing 64 KiB, so chunks go in batches.
const BATCH: usize = 512 << 10;
/// Enough for every signature that `mime` knows.
const SIGNATURE: usize = 8 << 10;

/// Gives back the file, and the buffer that it has emptied.
type Writing = JoinHandle<io::Result<(NamedTempFile, Vec<u8>)>>;

#[derive(Debug)]
pub(crate) struct Stored {
    pub size: u64,
    /// The whole file, or only its start if `path` has it.
    pub start: Bytes,
    /// Dropping it deletes the file.
    pub path: Option<TempPath>,
}

impl Stored {
    /// This blocks, and so does reading.
    pub fn open(&self) -> io::Result<Box<dyn BufRead + Send>> {
        Ok(match &self.path {
            Some(path) => Box::new(BufReader::new(File::open(path)?)),
            None => Box::new(io::Cursor::new(self.start.clone())),
        })
    }
}

/// What a blocking reader gives, read off the worker thread. `open` lives as long as the stream.
pub(crate) fn pieces<R: Read + Send + 'static>(
    open: impl Fn() -> io::Result<R> + Send + 'static,
) -> BoxStream<'static, io::Result<Bytes>> {
    futures_util::stream::try_unfold((None, open), |(reader, open)| async {
        spawn_blocking(move || {
            let mut reader: R = reader.map_or_else(&open, Ok)?;
            let mut piece = Vec::new();
            reader.by_ref().take(256 << 10).read_to_end(&mut piece)?;
            Ok((!piece.is_empty()).then(|| (piece.into(), (Some(reader), open))))
        })
        .await?
    })
    .boxed()
}

pub(crate) struct Spool<'d> {
    folder: Option<&'d Path>,
    /// How much may stay in memory if it starts as JSON does, and so may be bound.
    json_room: usize,
    size: u64,
    start: Bytes,
    pending: Vec<u8>,
    /// The task owns the file, so a request that is dropped midway still deletes it.
    writing: Option<Writing>,
}

impl<'d> Spool<'d> {
    pub fn new(json_room: usize, folder: Option<&'d Path>) -> Self {
        Self {
            folder,
            json_room,
            size: 0,
            start: Bytes::new(),
            pending: Vec::new(),
            writing: None,
        }
    }

    pub async fn write(&mut self, chunk: Bytes) -> io::Result<()> {
        self.size += chunk.len() as u64;
        self.pending.extend_from_slice(&chunk);
        let most = match self.writing {
            Some(_) => BATCH,
            None if starts_as_json(&self.pending) => self.json_room.max(IN_MEMORY),
            None => IN_MEMORY,
        };
        if self.pending.len() > most {
            self.flush().await?;
        }
        Ok(())
    }

    /// Starts to write what is pending, once the batch before it is written.
    async fn flush(&mut self) -> io::Result<()> {
        let (file, spare) = match self.writing.take() {
            Some(writing) => writing.await?.map(|(file, spare)| (Some(file), spare))?,
            None => {
                self.start =
                    Bytes::copy_from_slice(&self.pending[..self.pending.len().min(SIGNATURE)]);
                (None, Vec::new())
            }
        };
        let mut batch = std::mem::replace(&mut self.pending, spare);
        let folder = self.folder.filter(|_| file.is_none()).map(PathBuf::from);
        self.writing = Some(spawn_blocking(move || {
            let create = || {
                NamedTempFile::with_prefix_in("upload-", folder.unwrap_or_else(std::env::temp_dir))
            };
            let mut file = file.map_or_else(create, Ok)?;
            file.write_all(&batch)?;
            batch.clear();
            Ok((file, batch))
        }));
        Ok(())
    }

    pub async fn finish(mut self) -> io::Result<Stored> {
        if self.writing.is_some() && !self.pending.is_empty() {
            self.flush().await?;
        }
        let (start, path) = match self.writing {
            Some(writing) => (self.start, Some(writing.await??.0.into_temp_path())),
            None => (self.pending.into_boxed_slice().into(), None),
        };
        Ok(Stored {
            size: self.size,
            start,
            path,
        })
    }
}

pub(crate) fn starts_as_json(bytes: &[u8]) -> bool {
    let start = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    matches!(
        start[..start.len().min(SIGNATURE)].trim_ascii_start(),
        [b'{' | b'[', ..]
    )
}
