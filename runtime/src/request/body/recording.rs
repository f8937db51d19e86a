//! The start of a body, which is kept for readers that come later.

use actix_web::web::Bytes;

pub(super) enum Recording {
    /// A body that came in one chunk is never copied, and one that has ended is shared by its readers.
    Shared(Bytes),
    Growing(Vec<u8>),
}

impl Default for Recording {
    fn default() -> Self {
        Self::Shared(Bytes::new())
    }
}

impl Recording {
    pub fn len(&self) -> usize {
        match self {
            Self::Shared(bytes) => bytes.len(),
            Self::Growing(bytes) => bytes.len(),
        }
    }

    /// `expected` is the length that the whole body is likely to have.
    pub fn push(&mut self, chunk: &Bytes, expected: usize) {
        match self {
            Self::Shared(start) if start.is_empty() => start.clone_from(chunk),
            Self::Shared(start) => {
                let mut joined = Vec::with_capacity(expected.max(start.len() + chunk.len()));
                joined.extend_from_slice(start);
                joined.extend_from_slice(chunk);
                *self = Self::Growing(joined);
            }
            Self::Growing(bytes) => bytes.extend_from_slice(chunk),
        }
    }

    /// Notes that no more will be pushed.
    pub fn finish(&mut self) {
        if let Self::Growing(bytes) = self {
            *self = Self::Shared(std::mem::take(bytes).into());
        }
    }

    /// The bytes from `start` on.
    pub fn from(&self, start: usize) -> Bytes {
        match self {
            Self::Shared(bytes) => bytes.slice(start..),
            Self::Growing(bytes) => Bytes::copy_from_slice(&bytes[start..]),
        }
    }
}
