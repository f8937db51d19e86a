//! A default's literal or a `parse` function's value, in an argument that may wrap it.

use std::fmt::Display;
use std::marker::PhantomData;

use crate::assumptions::TypeKey;
use crate::decode::{Audit, DecodeError, Input, ListItems};
use crate::describe::{TypeInfo, TypeKind};
use crate::error::{Message, Step};
use crate::request::Node;

/// How a type wraps a `P`: as itself, as an `Option` or as a `Vec`. `How` is inferred.
#[diagnostic::on_unimplemented(
    message = "this gives a `{P}`, but the argument is a `{Self}`",
    label = "expected `{Self}`"
)]
pub trait Wraps<P, How>: Sized {
    fn of(value: P) -> Self;
    fn info() -> TypeInfo;
    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, DecodeError>,
    ) -> Result<Self, DecodeError>;
}

#[diagnostic::do_not_recommend]
impl<P> Wraps<P, ()> for P {
    fn of(value: P) -> Self {
        value
    }

    fn info() -> TypeInfo {
        TypeKind::Text.into()
    }

    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, DecodeError>,
    ) -> Result<Self, DecodeError> {
        one(input)
    }
}

#[diagnostic::do_not_recommend]
impl<P, T: Wraps<P, How>, How> Wraps<P, Option<How>> for Option<T> {
    fn of(value: P) -> Self {
        Some(T::of(value))
    }

    fn info() -> TypeInfo {
        TypeInfo {
            option_depth: 1,
            ..T::info()
        }
    }

    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, DecodeError>,
    ) -> Result<Self, DecodeError> {
        if matches!(input.node(), Node::Absent) {
            Ok(None)
        } else {
            T::read(input, one).map(Some)
        }
    }
}

#[diagnostic::do_not_recommend]
impl<P> Wraps<P, PhantomData<()>> for Vec<P> {
    fn of(value: P) -> Self {
        vec![value]
    }

    fn info() -> TypeInfo {
        TypeKind::List(Box::new(TypeKind::Text.into())).into()
    }

    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, DecodeError>,
    ) -> Result<Self, DecodeError> {
        let items = ListItems::new(input)?.enumerate();
        input.expect_list();
        items
            .map(|(index, item)| {
                let step = || Step::Index(index);
                Audit::within(item.audit(), step, || one(item))
                    .map_err(|error| error.within(step()))
            })
            .collect()
    }
}

/// A literal default, which may stand for `Some` of itself.
pub fn literal<T: Wraps<P, How>, P, How>(value: P) -> T {
    T::of(value)
}

/// What the mount learns of an argument with `parse = f`.
pub struct Parser {
    /// What the argument asks for.
    pub(super) info: TypeInfo,
    /// The type of `f`, which tells one function from another.
    pub(super) function: TypeKey,
}

/// An argument with `parse = f`.
pub mod parsed {
    use super::{DecodeError, Display, Input, Message, Node, Parser, TypeKey, Wraps};

    /// Reads the value.
    ///
    /// # Errors
    /// Those of `parse`, in its own words.
    pub fn read<T: Wraps<P, How>, P, How, E: Display>(
        input: Input<'_, '_>,
        parse: impl Fn(&str) -> Result<P, E>,
    ) -> Result<T, DecodeError> {
        T::read(input, &|input| {
            let text = match input.single()? {
                node if node.is_blank() => return Err(DecodeError::absent()),
                Node::Json(word @ ("true" | "false")) => word.into(),
                _ => input.text()?,
            };
            input.expect_string();
            parse(&text).map_err(|reason| {
                DecodeError::new(Message::new("invalid.reason").with("reason", reason))
            })
        })
    }

    /// Describes an argument of the second parameter's type.
    pub fn info<T: Wraps<P, How>, P, How, E>(
        parse: impl Fn(&str) -> Result<P, E>,
        _: Option<T>,
    ) -> Parser {
        Parser {
            info: T::info(),
            function: TypeKey::of_value(&parse),
        }
    }
}
