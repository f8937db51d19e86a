//! Where a value can come from.

use std::fmt;

/// A part of a request that arguments are read from.
///
/// ```
/// use actix_controller::{Api, Source};
///
/// // With this order, a posted value wins over one in the query string.
/// let api = Api::new().precedence([Source::Path, Source::Body, Source::Query]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// The route's `{variables}`, and its tail if it has one.
    Path,
    /// The query string.
    Query,
    /// The body, in any accepted format.
    Body,
    /// The request's headers.
    Header,
    /// The request's cookies.
    Cookie,
    /// Facts about the request itself, such as `remote_addr`.
    Server,
    /// A source added with [`Api::source`](crate::Api::source).
    Custom(&'static str),
}

impl Source {
    /// The name that a fault shows as its `in`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "path",
            Self::Query => "query",
            Self::Body => "body",
            Self::Header => "header",
            Self::Cookie => "cookie",
            Self::Server => "server",
            Self::Custom(name) => name,
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A body format that `consumes` can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// `application/json` and any `+json` type.
    Json,
    /// `application/x-www-form-urlencoded`.
    Form,
    /// `multipart/form-data`.
    Multipart,
    /// `application/xml`, `text/xml` and any `+xml` type.
    Xml,
    /// A media type such as `image/png` or `image/*`, for a raw body.
    Raw(&'static str),
    /// The media type of a format that `Api::decoder` has added.
    Decoded(&'static str),
}

impl Format {
    /// The formats of a route without `consumes`.
    pub(crate) const BUILT_IN: &[Self] = &[
        Self::Json,
        Self::Form,
        Self::Multipart,
        #[cfg(feature = "xml")]
        Self::Xml,
    ];

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Form => "application/x-www-form-urlencoded",
            Self::Multipart => "multipart/form-data",
            Self::Xml => "application/xml",
            Self::Raw(media_type) | Self::Decoded(media_type) => media_type,
        }
    }

    pub(crate) fn is_raw(self) -> bool {
        matches!(self, Self::Raw(_))
    }
}
