//! One route's inputs and result, each as a JSON Schema that stands alone. They say what the document says.

mod arguments;
mod form;
mod output;
mod root;

pub(crate) use arguments::{Argument, Arguments, Placement};
pub(crate) use form::Form;
pub(crate) use output::Output;
