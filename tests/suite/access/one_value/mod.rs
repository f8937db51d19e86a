//! What an extractor has checked is what the method and the other extractors get.

mod cases;
mod crossed;
mod declarations;
mod harmless;
mod mount;
mod opaque;
