//! An `#[extractor]`, as the macro describes it. Its function has arguments and a handler, as a method has.

use std::any::{Any, TypeId};

use actix_web::Error;

use super::handler::{ExtractorHandler, Provided, Stop};
use crate::bind::{Argument, setters};
#[cfg(feature = "openapi")]
use crate::describe::{InputType, ReturnInfo};

/// Describes an extractor on demand, so that a cycle of extractors can be found, and is no endless recursion.
pub type DescribeExtractor = fn() -> ExtractorSpec;

/// One input of a method or of an extractor.
pub(crate) struct ArgumentSpec {
    pub argument: Argument,
    /// The `#[extractor]` that the argument's type is, or wraps in an `Option` or a `Result`.
    pub extractor: Option<DescribeExtractor>,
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

pub(crate) type Cloner = fn(&dyn Any) -> Option<Box<dyn Any>>;

/// One extractor's function.
pub struct ExtractorSpec {
    pub(crate) id: TypeId,
    /// The type's name, without its path.
    pub(crate) name: &'static str,
    pub(crate) doc: &'static str,
    pub(crate) security: Option<&'static str>,
    /// `auth`: a `None` from the function means that nobody is signed in.
    pub(crate) is_auth: bool,
    /// The function may give `None` or an error.
    pub(crate) can_refuse: bool,
    pub(crate) arguments: Vec<ArgumentSpec>,
    #[cfg(feature = "openapi")]
    pub(crate) answer: ReturnInfo,
    #[cfg(feature = "openapi")]
    pub(crate) input_type: Option<InputType>,
    pub(crate) cloner: Option<Cloner>,
    pub(crate) handler: ExtractorHandler,
}

impl ExtractorSpec {
    /// Whether the extractor says who the caller is.
    pub(crate) fn signs_in(&self) -> bool {
        self.is_auth
            || self
                .arguments
                .iter()
                .any(|spec| spec.argument.credential.is_some())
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
            #[cfg(feature = "openapi")]
            input_type: None,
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
        /// The next input, with the `#[extractor]` that its type is or wraps.
        argument(self, argument: Argument, extractor: Option<DescribeExtractor>)
            self.arguments.push(ArgumentSpec { argument, extractor });
        /// What the return type says.
        #[cfg(feature = "openapi")]
        answer(self, answer: ReturnInfo) self.answer = answer;
        /// What the extractor's type says of itself.
        #[cfg(feature = "openapi")]
        input_type(self, input_type: Option<InputType>) self.input_type = input_type;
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
    fn yielded(self) -> Result<Provided, Stop>;
}

macro_rules! yields {
    ($($type:ty => |$value:ident| $option:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: 'static> Yields<T> for $type {
            fn yielded(self) -> Result<Provided, Stop> {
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
    fn caller(self) -> Result<Provided, Stop>;
}

#[diagnostic::do_not_recommend]
impl<T: 'static> YieldsCaller<T> for Option<T> {
    fn caller(self) -> Result<Provided, Stop> {
        Yields::<T>::yielded(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: 'static> YieldsCaller<T> for Result<Option<T>, Error> {
    fn caller(self) -> Result<Provided, Stop> {
        Yields::<T>::yielded(self)
    }
}
