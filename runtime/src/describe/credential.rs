//! Where a credential is sent.

/// `#[credential(…)]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Credential {
    /// In `Authorization`, after this scheme.
    Scheme(&'static str),
    /// In `Authorization: Basic`, as a user name and a password.
    Basic,
    /// In this header.
    Header(&'static str),
    /// In this cookie.
    Cookie(&'static str),
    /// Under this key of the query.
    Query(&'static str),
}
