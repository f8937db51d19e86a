//! Extractors and requirements as the macros describe them.

use std::any::{Any, TypeId};

use actix_web::Error;

use crate::bind::{Argument, Declaration, Declared, setters};
#[cfg(feature = "openapi")]
use crate::describe::ReturnInfo;
use crate::route::function::Value;
use crate::route::handler::{ExtractorHandler, Stop};

/// Tells `require(T, "scope")` what a caller may do. A caller who lacks a scope gets a 403.
///
/// ```
/// use actix_controller::{Scopes, prelude::*};
///
/// struct Me {
///     is_admin: bool,
/// }
///
/// #[extractor]
/// impl Me {
///     fn signed_in(#[credential(bearer)] token: &str) -> Option<Self> {
///         (token == "t0ken").then_some(Self { is_admin: false })
///     }
/// }
///
/// impl Scopes for Me {
///     fn allows(&self, scope: &str) -> bool {
///         scope == "read" || self.is_admin
///     }
/// }
///
/// struct Cache;
///
/// #[controller]
/// impl Cache {
///     #[delete("/cache", require(Me, "admin"))]
///     fn clear() {}
/// }
/// ```
///
/// See [requirements](crate::manual::access#requirements) in the manual.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be asked for a scope",
    label = "does not implement `Scopes`",
    note = "write `impl actix_controller::Scopes for {Self}`, or remove the scopes from `require`"
)]
pub trait Scopes {
    /// Whether the caller has this scope.
    fn allows(&self, scope: &str) -> bool;
}

/// What `#[extractor]` implements. The public [`Extractor`] follows from it, so that the compiler lists no other
/// implementors in its errors.
pub trait DescribedExtractor: Sized + 'static {
    /// Describes the extractor's function.
    fn spec() -> ExtractorSpec;
}

/// A type that has an [`#[extractor]`](macro@crate::extractor). Only that macro implements this trait.
///
/// Name it as a bound, in code that is generic over the way to sign in:
///
/// ```
/// use actix_controller::{Api, Extractor};
///
/// fn private_api<User: Extractor>() -> Api {
///     Api::new().same_origin().require::<User>()
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be required",
    label = "not an `#[extractor]` type",
    note = "name the type itself, without `Option` or `Result`; wrap a hand-written `FromRequest` in an `#[extractor]` that takes it as an argument"
)]
pub trait Extractor: 'static {
    #[doc(hidden)]
    const SPEC: fn() -> ExtractorSpec;
}

#[diagnostic::do_not_recommend]
impl<T: DescribedExtractor> Extractor for T {
    const SPEC: fn() -> ExtractorSpec = T::spec;
}

impl<T: DescribedExtractor> Declared for T {
    const DECLARATION: Declaration = || Box::new(T::spec());
}

pub(in crate::route) type Cloner = fn(&dyn Any) -> Option<Box<dyn Any>>;

/// One extractor's function.
pub struct ExtractorSpec {
    pub(crate) id: TypeId,
    /// The type's name, without its path.
    pub(crate) name: &'static str,
    pub(crate) doc: &'static str,
    pub(crate) security: Option<&'static str>,
    /// `auth`: its `None` means that nobody is signed in.
    pub(crate) is_auth: bool,
    /// Its function may give `None` or an error.
    pub(super) can_refuse: bool,
    pub(super) arguments: Vec<Argument>,
    #[cfg(feature = "openapi")]
    pub(crate) answer: ReturnInfo,
    pub(in crate::route) cloner: Option<Cloner>,
    pub(in crate::route) handler: ExtractorHandler,
}

impl ExtractorSpec {
    pub(in crate::route) fn of(declaration: Declaration) -> Option<Self> {
        declaration().downcast().ok().map(|spec| *spec)
    }

    /// Whether it says who the caller is.
    pub(crate) fn signs_in(&self) -> bool {
        self.is_auth
            || self
                .arguments
                .iter()
                .any(|argument| argument.credential.is_some())
    }

    /// The extractor of a `T`.
    #[must_use]
    pub fn new<T: 'static>(
        name: &'static str,
        cloner: Option<Cloner>,
        handler: ExtractorHandler,
    ) -> Self {
        Self {
            id: TypeId::of::<T>(),
            name,
            doc: "",
            security: None,
            is_auth: false,
            can_refuse: false,
            arguments: Vec::new(),
            #[cfg(feature = "openapi")]
            answer: ReturnInfo::default(),
            cloner,
            handler,
        }
    }

    setters! {
        /// The function's doc comment.
        doc(self, doc: &'static str) self.doc = doc;
        /// `security = "…"`.
        security(self, scheme: &'static str) self.security = Some(scheme);
        /// `auth`.
        auth(self) self.is_auth = true;
        /// The function does not return just `Self`.
        can_refuse(self) self.can_refuse = true;
        /// The next input.
        argument(self, argument: Argument) self.arguments.push(argument);
        /// What the return type says.
        #[cfg(feature = "openapi")]
        answer(self, answer: ReturnInfo) self.answer = answer;
    }
}

/// What the function of a `T`'s extractor may return.
#[diagnostic::on_unimplemented(
    message = "an extractor's function cannot return `{Self}`",
    label = "expected `Self`, `Option<Self>`, or a `Result` of either",
    note = "to refuse the request, give `None` or an error"
)]
pub trait Yields<T> {
    /// The value, without its type.
    ///
    /// # Errors
    /// The function's own.
    fn yielded(self) -> Result<Value, Stop>;
}

macro_rules! yields {
    ($($type:ty => |$value:ident| $option:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: 'static> Yields<T> for $type {
            #[inline]
            fn yielded(self) -> Result<Value, Stop> {
                let $value = self;
                Ok($option.map(|value: T| Box::new(value) as Box<dyn Any>))
            }
        }
    )*};
}

yields! {
    T => |value| Some(value);
    Option<T> => |value| value;
    Result<T, Error> => |value| Some(value?);
    Result<Option<T>, Error> => |value| value?;
}

/// What the function of an extractor with `auth` may return.
#[diagnostic::on_unimplemented(
    message = "with `auth`, the function has to be able to give `None`, which means that nobody is signed in",
    label = "expected `Option<Self>`, or a `Result` of that",
    note = "return `Option<Self>` or `Result<Option<Self>, E>`, or remove `auth`"
)]
pub trait YieldsCaller<T> {
    /// The value, without its type.
    ///
    /// # Errors
    /// The function's own.
    fn caller(self) -> Result<Value, Stop>;
}

#[diagnostic::do_not_recommend]
impl<T: 'static> YieldsCaller<T> for Option<T> {
    #[inline]
    fn caller(self) -> Result<Value, Stop> {
        Yields::<T>::yielded(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: 'static> YieldsCaller<T> for Result<Option<T>, Error> {
    #[inline]
    fn caller(self) -> Result<Value, Stop> {
        Yields::<T>::yielded(self)
    }
}

/// `require(…)`.
#[derive(Clone, Copy)]
pub struct Requirement {
    pub(super) id: TypeId,
    pub(super) spec: fn() -> ExtractorSpec,
    pub(crate) scopes: &'static [&'static str],
    pub(super) allows: fn(&dyn Any, &str) -> bool,
}

impl Requirement {
    /// A `T` is needed.
    #[must_use]
    pub fn of<T: Extractor>() -> Self {
        Self {
            id: TypeId::of::<T>(),
            spec: T::SPEC,
            scopes: &[],
            allows: |_, _| false,
        }
    }

    /// A `T` is needed that allows all `scopes`.
    #[must_use]
    pub fn scoped<T: Extractor + Scopes>(scopes: &'static [&'static str]) -> Self {
        Self {
            scopes,
            allows: |value, scope| {
                value
                    .downcast_ref()
                    .is_some_and(|own: &T| own.allows(scope))
            },
            ..Self::of::<T>()
        }
    }
}
