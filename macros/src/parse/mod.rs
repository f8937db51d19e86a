//! From tokens to the model. A part that cannot be understood is reported and left out.

mod argument;
mod attributes;
mod conditions;
mod container;
mod controller;
mod credential;
#[cfg(test)]
mod documented;
mod error_type;
mod extractor;
mod items;
mod misplaced;
mod path;
pub mod recovery;
mod route;
mod rule;
mod serde;
mod value;
mod warnings;

pub use container::container;
pub use controller::controller;
pub use error_type::error_type;
pub use extractor::extractor;
