pub(crate) mod json;
pub(crate) mod keys;
pub(crate) mod multipart;
pub(crate) mod parts;
pub(crate) mod urlencoded;
#[cfg(feature = "xml")]
pub(crate) mod xml;
