//! Mistakes that only show once controllers are put together.

use std::fmt;

/// Everything that keeps an [`Api`](crate::Api) from being mounted. It displays one problem on each line.
///
/// ```
/// use actix_controller::prelude::*;
///
/// struct Books;
///
/// #[controller("/books")]
/// impl Books {
///     #[get]
///     fn list() {}
/// }
///
/// let error = Api::new().controller(Books).controller(Books).check().unwrap_err();
/// assert!(error.to_string().contains("both serve GET /books"));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct MountError {
    pub(crate) problems: Vec<String>,
}

impl fmt::Display for MountError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problems.join("\n"))
    }
}

/// `main` and `unwrap` print this, so it reads as `Display` does.
impl fmt::Debug for MountError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for MountError {}
