//! Multipart bodies whose part headers are written out by the test.

/// The content type of the bodies that [`Multipart`] builds.
pub const MULTIPART: &str = "multipart/form-data; boundary=frontier";

/// A multipart body under construction.
#[derive(Clone, Default)]
pub struct Multipart(Vec<u8>);

impl Multipart {
    /// Adds a text part.
    pub fn text(self, name: &str, value: impl AsRef<[u8]>) -> Self {
        self.part(format!("name=\"{name}\""), value)
    }

    /// Adds a file part.
    pub fn file(self, name: &str, file_name: &str, content: impl AsRef<[u8]>) -> Self {
        self.part(
            format!("name=\"{name}\"; filename=\"{file_name}\""),
            content,
        )
    }

    /// Adds a part. `parameters` follows `form-data; ` and may go on to further header lines.
    pub fn part(mut self, parameters: impl AsRef<[u8]>, content: impl AsRef<[u8]>) -> Self {
        self.0
            .extend(b"--frontier\r\nContent-Disposition: form-data; ");
        self.0
            .extend([parameters.as_ref(), b"\r\n\r\n", content.as_ref(), b"\r\n"].concat());
        self
    }

    /// The body, with its closing boundary.
    pub fn finish(mut self) -> Vec<u8> {
        self.0.extend(b"--frontier--\r\n");
        self.0
    }
}
