//! What an app can learn about a route.

use std::fmt;

/// One HTTP method and path that an [`Api`](crate::Api) serves.
///
/// ```
/// use actix_controller::prelude::*;
///
/// struct Books;
///
/// #[controller("/books")]
/// impl Books {
///     #[get("/{id}")]
///     fn show(id: u64) -> u64 {
///         id
///     }
/// }
///
/// let route = &Api::new().controller(Books).routes()[0];
/// assert_eq!((route.method(), route.path(), route.name()), ("GET", "/books/{id}", "Books.show"));
/// assert_eq!(route.requires().count(), 0);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RouteInfo {
    pub(crate) method: &'static str,
    pub(crate) path: String,
    pub(crate) name: String,
    pub(crate) operation_id: String,
    pub(crate) namespace: &'static str,
    pub(crate) controller: &'static str,
    pub(crate) action: &'static str,
    pub(crate) requires: Vec<&'static str>,
}

impl RouteInfo {
    /// The HTTP method, such as `GET`.
    #[must_use]
    pub fn method(&self) -> &str {
        self.method
    }

    /// The path pattern with every prefix of the `Api`, such as `/api/books/{id}`.
    #[must_use]
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The name that `url_for` takes, such as `Books.show`.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The id of the route's operation in the OpenAPI document. Unlike the name, it tells the routes of one Rust method apart.
    #[must_use]
    pub fn operation_id(&self) -> &str {
        &self.operation_id
    }

    /// The controller's `namespace`, by default `App`.
    #[must_use]
    pub fn namespace(&self) -> &str {
        self.namespace
    }

    /// The controller's name, such as `Books`.
    #[must_use]
    pub fn controller(&self) -> &str {
        self.controller
    }

    /// The Rust method's name, such as `show`.
    #[must_use]
    pub fn action(&self) -> &str {
        self.action
    }

    /// The names, such as `Me`, of the extractors that the route requires, and of its arguments' types that need a
    /// sign-in. If there are none, no extractor keeps anyone from calling the route.
    pub fn requires(&self) -> impl Iterator<Item = &str> {
        self.requires.iter().copied()
    }
}

impl fmt::Display for RouteInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<7} {}  {}", self.method, self.path, self.name)
    }
}
