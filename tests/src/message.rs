//! A request and its answer as plain data.

use serde_json::Value;

/// The content type of a JSON body.
pub const JSON: &str = "application/json";
/// The content type of a urlencoded body.
pub const FORM: &str = "application/x-www-form-urlencoded";
/// The content type of an XML body.
pub const XML: &str = "application/xml";

/// A request that can be sent any number of times, in-process or on a socket.
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) method: String,
    pub(crate) uri: String,
    pub(crate) headers: Vec<(&'static str, Vec<u8>)>,
    pub(crate) body: Vec<u8>,
}

impl Request {
    /// A request without a body.
    pub fn new(method: &str, uri: &str) -> Self {
        Self {
            method: method.into(),
            uri: uri.into(),
            headers: Vec::new(),
            body: Vec::new(),
        }
    }

    /// A POST with a body.
    pub fn post(uri: &str, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self::new("POST", uri).with_body(content_type, body)
    }

    /// Sets the body and its content type.
    pub fn with_body(mut self, content_type: impl AsRef<[u8]>, body: impl Into<Vec<u8>>) -> Self {
        self.body = body.into();
        self.header("content-type", content_type)
    }

    /// Appends a header.
    pub fn header(mut self, name: &'static str, value: impl AsRef<[u8]>) -> Self {
        self.headers.push((name, value.as_ref().into()));
        self
    }

    /// The bytes of the body.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// The HTTP/1.1 head, with `framing` as the header line that delimits the body.
    pub(crate) fn head(&self, framing: &str) -> Vec<u8> {
        let mut head =
            format!("{} {} HTTP/1.1\r\nhost: test\r\n", self.method, self.uri).into_bytes();
        for (name, value) in &self.headers {
            head.extend([name.as_bytes(), b": ", value, b"\r\n"].concat());
        }
        head.extend(format!("{framing}\r\n\r\n").bytes());
        head
    }
}

/// What the server said.
#[derive(Debug, PartialEq)]
pub struct Answer {
    /// The status code.
    pub status: u16,
    /// The headers, with lower-case names.
    pub headers: Vec<(String, String)>,
    /// The body.
    pub body: String,
}

impl Answer {
    /// The body as JSON.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// Every value of one header.
    pub fn header(&self, name: &str) -> Vec<&str> {
        let named = self.headers.iter().filter(|(key, _)| key == name);
        named.map(|(_, value)| value.as_str()).collect()
    }

    /// Asserts a failure with this status whose message holds `cause`.
    #[track_caller]
    pub fn assert_refused(&self, status: u16, cause: &str) {
        assert_eq!(self.status, status, "{self:?}");
        let names_cause = self.json()["detail"]
            .as_str()
            .is_some_and(|text| text.contains(cause));
        assert!(names_cause, "no {cause:?} in {self:?}");
    }
}
