//! An argument as its attributes and its type describe it.

use std::any::{Any, TypeId};

use actix_web::HttpRequest;
use actix_web::dev::Payload;
use futures_util::future::LocalBoxFuture;
use serde::de::DeserializeOwned;

use crate::assumptions::TypeKey;
use crate::describe::{Credential, Example, Reading, Rule, Shape, Source, TypeInfo};
#[cfg(feature = "openapi")]
use crate::describe::{Described, InputType};
use crate::validate::{Diagnose, Validate};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum DefaultValue {
    None,
    /// Read like sent text.
    Text(&'static str),
    /// An expression, with its JSON if it is a literal.
    Expression(Option<&'static str>),
}

/// Evaluates a default, and gives its JSON, or its code if the type is not `Serialize`.
type ShowDefault = fn() -> String;

/// What an argument's attributes say.
#[derive(Debug, Clone)]
pub struct Argument {
    /// Without a leading `r#` or `_`.
    pub(crate) ident: &'static str,
    pub(crate) name: Option<&'static str>,
    pub(crate) aliases: Vec<&'static str>,
    pub(crate) source: Option<Source>,
    pub(crate) credential: Option<Credential>,
    pub(crate) reading: Reading,
    pub(crate) flat: bool,
    pub(crate) merge: bool,
    pub(crate) whole: bool,
    pub(crate) separate: bool,
    pub(crate) default: DefaultValue,
    pub(crate) show_default: Option<ShowDefault>,
    pub(crate) doc: &'static str,
    pub(crate) example: Option<Example>,
    pub(crate) rules: Vec<Rule>,
    #[cfg(feature = "openapi")]
    pub(crate) described: Described,
    #[cfg(feature = "openapi")]
    pub(crate) input_type: Option<InputType>,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($this:ident $(, $value:ident: $type:ty)*) $set:expr;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut $this $(, $value: $type)*) -> Self {
            $set;
            $this
        }
    )*};
}
pub(crate) use setters;

impl Argument {
    /// An argument without attributes.
    #[must_use]
    pub fn new(ident: &'static str) -> Self {
        Self {
            ident,
            name: None,
            aliases: Vec::new(),
            source: None,
            credential: None,
            reading: Reading::PLAIN,
            flat: false,
            merge: false,
            whole: false,
            separate: false,
            default: DefaultValue::None,
            show_default: None,
            doc: "",
            example: None,
            rules: Vec::new(),
            #[cfg(feature = "openapi")]
            described: Described::Unknown,
            #[cfg(feature = "openapi")]
            input_type: None,
        }
    }

    setters! {
        /// `name = "…"`.
        name(self, name: &'static str) self.name = Some(name);
        /// `alias = "…"`.
        alias(self, alias: &'static str) self.aliases.push(alias);
        /// The source attribute.
        source(self, source: Source) self.source = Some(source);
        /// `#[credential(…)]`.
        credential(self, credential: Credential) self.credential = Some(credential);
        /// The options shared with fields.
        reading(self, reading: Reading) self.reading = reading;
        /// `flat`.
        flat(self) self.flat = true;
        /// `merge`.
        merge(self) self.merge = true;
        /// `whole`.
        whole(self) self.whole = true;
        /// `separate`.
        separate(self) self.separate = true;
        /// `default = "…"`.
        default_text(self, text: &'static str) self.default = DefaultValue::Text(text);
        /// Any other `default`.
        default_value(self, json: Option<&'static str>) self.default = DefaultValue::Expression(json);
        /// For a default that is no literal.
        show_default(self, show: ShowDefault) self.show_default = Some(show);
        /// The doc comment.
        doc(self, doc: &'static str) self.doc = doc;
        /// `example = …`.
        example(self, example: Example) self.example = Some(example);
        /// One rule.
        rule(self, rule: Rule) self.rules.push(rule);
        /// What the docs can learn of its type.
        #[cfg(feature = "openapi")]
        described(self, described: Described) self.described = described;
        /// What its type says of itself, if it is injected.
        #[cfg(feature = "openapi")]
        input_type(self, input_type: Option<InputType>) self.input_type = input_type;
    }
}

/// Who fills an argument.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Supplier {
    Client,
    /// The common parameters of this type, or an `Option` of them.
    Common(TypeId),
    Credential,
    /// A `web::Data`.
    AppData,
    Params,
    /// Any other hand-written `FromRequest`, which may read the path and the body.
    FromRequest(Extract),
    /// An `#[extractor]`, which the route runs.
    Extractor {
        is_optional: bool,
    },
}

/// `FromRequest::from_request`, without the type of its value.
pub(crate) type Extract =
    fn(&HttpRequest, &mut Payload) -> LocalBoxFuture<'static, actix_web::Result<Box<dyn Any>>>;

/// What one of the library's own `FromRequest` types needs of its route.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Demands {
    pub takes: Takes,
    /// A mistake in the type's parameters, for a mount error.
    pub flaw: fn() -> Option<String>,
}

/// What an argument takes for itself alone.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Takes {
    /// The body, while that arrives.
    Body,
    /// The connection, which it upgrades.
    Connection,
}

/// What an argument's type says.
#[derive(Debug, Clone)]
pub struct ArgumentType {
    pub(crate) supplier: Supplier,
    pub(crate) key: TypeKey,
    pub(crate) info: TypeInfo,
    pub(crate) shape: Shape,
    /// The function of `parse = f`.
    pub(crate) parser: Option<TypeKey>,
    pub(crate) demands: Option<Demands>,
}

impl ArgumentType {
    /// The struct of common parameters that it is, or is an `Option` of.
    pub(crate) fn common(&self) -> Option<TypeId> {
        match self.supplier {
            Supplier::Common(id) => Some(id),
            _ => None,
        }
    }
}

/// A struct of common parameters.
#[derive(Debug, Clone)]
pub struct Common {
    pub(super) argument: Argument,
    pub(crate) ty: ArgumentType,
    pub(super) diagnose: Diagnose,
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold common parameters",
    label = "needs `#[derive(Deserialize, Validate)]`"
)]
pub trait CommonParameters: DeserializeOwned + Validate + 'static {}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned + Validate + 'static> CommonParameters for T {}

impl Common {
    /// The parameters that are the fields of `T`.
    #[must_use]
    pub fn of<T: CommonParameters>() -> Self {
        let ty = ArgumentType {
            supplier: Supplier::Common(TypeId::of::<T>()),
            key: TypeKey::of::<T>(),
            info: TypeInfo::of::<T>(),
            shape: T::__shape(),
            parser: None,
            demands: None,
        };
        Self {
            argument: Argument {
                #[cfg(feature = "openapi")]
                described: Described::Traced(|tracer| T::deserialize(tracer).map(drop)),
                ..Argument::new("")
            },
            ty,
            diagnose: T::__diagnose,
        }
    }
}
