//! A slot without its type, so that the binder is compiled once.

use std::any::Any;

use actix_web::HttpRequest;

use crate::bind::plan::ArgumentType;
use crate::decode::fast::json::Limits;
use crate::decode::fast::text::Text;
use crate::decode::{DecodeError, Input};
use crate::rules::Report;

/// A method's slots, in the order of its arguments.
pub(in crate::bind) type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

/// How a value came to be in its slot, or failed to.
#[derive(Clone, Copy, PartialEq)]
pub enum Filled {
    /// From the key of its own name, or from nothing.
    Named,
    /// Field by field.
    Flat,
    /// From its default, which rules do not check.
    Default,
}

/// A slot without its type.
pub trait AnySlot<'r> {
    /// What the type says of the argument.
    fn argument_type(&self) -> ArgumentType;
    /// Fills an argument that the client does not send, and tells whether that gave it a value.
    fn provide(&mut self, value: Option<Box<dyn Any>>, request: &HttpRequest) -> bool;
    /// Tries the fast path on the JSON that `text` starts with, and tells how long that was.
    fn read_json_fast(&mut self, text: &'r str, limits: Limits<'_>) -> Option<usize>;
    /// Tries the fast path on text, and tells whether that filled it. A full slot takes no more.
    fn read_text_fast(&mut self, text: Text<'_, 'r>) -> bool;
    /// Takes the general path.
    ///
    /// # Errors
    /// The first thing that is wrong with the value.
    fn read(&mut self, input: Input<'_, 'r>) -> Result<(), DecodeError>;
    /// Reports all that is wrong with an input that gave `error`.
    fn diagnose(&self, input: Input<'_, 'r>, error: DecodeError, report: &mut Report);
    /// Evaluates the default expression.
    fn use_default(&mut self);
    /// Whether there is a value.
    fn is_full(&self) -> bool;
    /// Drops the value.
    fn clear(&mut self);
    /// How it was filled, or failed to be.
    fn filled(&self) -> Filled;
    /// Notes that.
    fn set_filled(&mut self, filled: Filled);
    /// Runs the rules inside the value.
    fn check(&mut self, report: &mut Report);
    /// Escapes the text inside the value.
    fn escape(&mut self);
}
