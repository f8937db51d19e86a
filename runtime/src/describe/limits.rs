//! The limits on a request.

use std::time::Duration;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub body: usize,
    pub upload: usize,
    pub fields: usize,
    pub files: usize,
    pub depth: usize,
    pub timeout: Duration,
    /// The app chose `body` or `upload` itself, so they bound actix's own extractors too.
    pub chosen: bool,
}

impl Limits {
    /// Binding recurses once per level, so the depth has to fit a worker's stack.
    pub const DEEPEST: usize = 256;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body: 2 << 20,
            upload: 50 << 20,
            fields: 10_000,
            files: 256,
            depth: 64,
            timeout: Duration::from_secs(30),
            chosen: false,
        }
    }
}
