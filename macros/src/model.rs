//! What the macros have understood. An argument and a field are both a [`Value`].

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Generics, Ident, LitStr, Member, Path, Token, Type};

pub struct Controller {
    pub krate: Path,
    pub impl_token: Token![impl],
    pub self_ty: Type,
    pub generics: Generics,
    pub ident: String,
    pub name: String,
    pub namespace: Option<LitStr>,
    pub prefix: RoutePath,
    pub doc: String,
    pub camel_case: bool,
    pub commons: Vec<Type>,
    pub options: Options,
    pub actions: Vec<Action>,
    pub mentions_deprecated: bool,
}

/// An `#[extractor]` block: a controller with one action, which has no routes.
pub struct Extractor {
    pub block: Controller,
    pub security: Option<LitStr>,
    /// `auth`.
    pub is_auth: bool,
    /// Its function returns something else than `Self`.
    pub can_refuse: bool,
}

/// The options that controllers and routes share.
#[derive(Clone, Default)]
pub struct Options {
    pub wraps: Vec<Expr>,
    pub guards: Vec<Expr>,
    pub interceptors: Vec<Expr>,
    pub describers: Vec<Expr>,
    pub envelope: Option<Expr>,
    /// Variants of the runtime's `Format`.
    pub consumes: Vec<TokenStream>,
    pub body_limit: Option<Expr>,
    pub upload_limit: Option<Expr>,
    pub hidden: bool,
    pub tags: Vec<LitStr>,
    pub open: bool,
    /// Each type with its scopes.
    pub requirements: Vec<(Type, Vec<Expr>)>,
    pub public: bool,
    pub any_origin: bool,
    /// `strict`, or `strict = false`.
    pub strict: Option<bool>,
    pub skip: Vec<String>,
    /// A variant of the runtime's `TailStyle`.
    pub tail: Option<Ident>,
}

#[derive(Clone)]
pub struct RoutePath {
    pub text: String,
    pub span: Span,
    pub variables: Vec<String>,
    /// The text without the variables' names.
    pub outline: String,
    /// Its mistake has been reported, and its variables are not known.
    pub is_broken: bool,
}

/// A method with routes.
pub struct Action {
    pub ident: Ident,
    pub doc: String,
    pub deprecated: bool,
    pub cfgs: Vec<Attribute>,
    pub receiver: Option<Receiver>,
    pub is_async: bool,
    /// Where an error about the return value belongs.
    pub return_span: Span,
    pub routes: Vec<Route>,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Copy)]
pub enum Receiver {
    /// `&self`.
    Reference,
    /// `self: Arc<Self>`.
    Shared,
}

pub struct Route {
    pub span: Span,
    pub methods: Vec<String>,
    pub path: RoutePath,
    pub options: Options,
    pub status: Option<u16>,
    pub returns: Option<LitStr>,
    pub operation_id: Option<LitStr>,
    /// `tool`, with its name if it has one.
    pub tool: Option<Option<LitStr>>,
    pub produces: Vec<LitStr>,
    pub errors: Option<Vec<u16>>,
}

pub enum Argument {
    Input(Box<Input>),
    Output(Box<Output>),
}

pub struct Input {
    pub value: Value,
    pub supply: Supply,
    /// The attribute that chose `supply`.
    pub attribute: Option<Attribute>,
    pub name: Option<LitStr>,
    pub aliases: Vec<LitStr>,
    pub default: Option<DefaultValue>,
    pub flat: bool,
    pub merge: bool,
    pub whole: bool,
    pub separate: bool,
    pub parse: Option<Expr>,
}

/// Who fills an argument.
#[derive(Clone, PartialEq)]
pub enum Supply {
    /// No attribute: its type decides.
    ByType,
    /// The client, from the value's source or else by precedence.
    Data,
    File,
    Inject,
    /// A variant of the runtime's `Credential`, with its name or scheme.
    Credential(&'static str, Option<LitStr>),
    Common,
}

pub enum DefaultValue {
    Trait(Span),
    Text(LitStr),
    Expression(Expr),
}

pub struct Output {
    pub ty: Type,
    pub doc: String,
    pub target: Target,
}

pub enum Target {
    Body(LitStr),
    Header(LitStr),
    Cookie(Cookie),
    Status,
}

pub struct Cookie {
    pub name: LitStr,
    pub secure: bool,
    pub max_age: Option<Box<Expr>>,
}

/// A name, a source, a type and rules.
pub struct Value {
    /// The Rust name, without a leading `r#`. Empty for a field of a tuple.
    pub ident: String,
    pub span: Span,
    /// The name that messages about it show.
    pub shown: String,
    pub ty: Type,
    pub doc: String,
    pub source: Option<Source>,
    pub reading: Reading,
    pub rules: Vec<Rule>,
    /// `#[rule(skip)]`: the rules inside its type are not run.
    pub skip: bool,
}

#[derive(Clone, PartialEq)]
pub enum Source {
    /// A variant of the runtime's `Source`.
    BuiltIn(&'static str),
    Custom(LitStr),
}

#[derive(Clone, Default)]
pub struct Reading {
    pub split: Option<LitStr>,
    pub json: bool,
    /// The zone.
    pub timestamp: Option<LitStr>,
    pub empty_as_null: Option<Span>,
    pub raw: bool,
    pub example: Option<Expr>,
    pub hidden: bool,
}

pub struct Rule {
    pub name: Ident,
    pub kind: RuleKind,
    pub message: Option<LitStr>,
    pub code: Option<LitStr>,
}

pub enum RuleKind {
    /// `min`, `max`, `gt` or `lt`.
    Compare(Expr),
    NotBetween(Expr, Expr),
    /// `length` or `size`, with inclusive bounds, and whether one number was given.
    Count(Option<Expr>, Option<Expr>, bool),
    /// `one_of` or `none_of`.
    Choice(Vec<Expr>),
    /// `ext` or `mime`.
    Files(Vec<LitStr>),
    /// `equals` or `differs`.
    Sibling(Ident),
    /// `before` or `after`.
    Moment(LitStr),
    /// `check` or `map`.
    Function(Expr),
    /// A check on text that has no parameters.
    Text,
    Rewrite,
    Accepted,
    /// `not_null` or `required`, which are judged as the value is read.
    Presence,
    Unique,
    Contains(Expr),
    Regex(LitStr),
    Date(Option<LitStr>),
    Each(Vec<Rule>),
}

/// A type that derives `Validate`.
pub struct Container {
    pub krate: Path,
    pub ident: Ident,
    pub generics: Generics,
    /// `None` for a struct.
    pub tagging: Option<Tagging>,
    /// serde reads it by other means than its fields, so reading cannot follow them.
    pub is_opaque: bool,
    /// It is an enum whose variants serde tries in turn.
    pub is_untagged: bool,
    /// serde makes it from another type, so the client never spells its fields.
    pub is_converted: bool,
    pub variants: Vec<Variant>,
    /// The rules on the whole.
    pub rules: Vec<Rule>,
    pub warnings: Vec<Warning>,
    pub mentions_deprecated: bool,
}

/// An attribute of a field that is probably a mistake. It is no error, as another crate may read it.
pub enum Warning {
    /// A source such as `#[query]`, which a field spells `#[bind(query)]`.
    Source(Ident),
    /// A constraint that schemars shows, and that no `check` runs.
    Unchecked(Ident),
}

pub enum Tagging {
    External,
    Internal(String),
    Adjacent(String, String),
}

/// A struct, or one variant of an enum.
pub struct Variant {
    /// `Self` or `Self::Variant`.
    pub path: TokenStream,
    pub names: Vec<String>,
    pub transparent: bool,
    pub deny_unknown: bool,
    /// Read in a way of its own, although the enum is tagged.
    pub is_opaque: bool,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub value: Value,
    pub member: Member,
    /// serde's name and aliases. Empty in a tuple.
    pub names: Vec<String>,
    pub flatten: bool,
    /// serde never reads it.
    pub is_skipped: bool,
    pub default: Option<FieldDefault>,
    /// serde's `deserialize_with`.
    pub with: Option<Expr>,
}

pub enum FieldDefault {
    Trait,
    Function(Expr),
    /// From the container's default.
    Container,
}

/// A type that derives `ApiError`.
pub struct ErrorType {
    pub krate: Path,
    pub ident: Ident,
    pub generics: Generics,
    /// Its variants, or itself if it is a struct.
    pub cases: Vec<ErrorCase>,
    pub mentions_deprecated: bool,
}

pub struct ErrorCase {
    /// `Name` or `Name::Variant`.
    pub path: TokenStream,
    pub treatment: Treatment,
}

pub enum Treatment {
    /// No attribute: a 500.
    Unmarked,
    Transparent(Member, Box<Type>),
    Marked(Box<Marked>),
}

pub struct Marked {
    pub status: u16,
    pub kind: String,
    pub doc: String,
    pub code: Option<Expr>,
    pub field: Option<LitStr>,
    /// The fields that are sent.
    pub data: Vec<syn::Field>,
    pub headers: Vec<(LitStr, HeaderValue)>,
    pub expose: bool,
}

pub enum HeaderValue {
    Field(Box<syn::Field>),
    Text(LitStr),
}

impl Reading {
    pub fn converts(&self) -> bool {
        self.split.is_some() || self.json || self.timestamp.is_some()
    }
}

impl Controller {
    /// The names that make a type generic.
    pub fn generic_names(&self) -> Vec<String> {
        let mut names = crate::syntax::type_parameters(&self.generics);
        if !names.is_empty() {
            names.push("Self".into());
        }
        names
    }
}

impl Action {
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Input(input) => Some(&**input),
            Argument::Output(_) => None,
        })
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Output> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Input(_) => None,
            Argument::Output(output) => Some(&**output),
        })
    }
}

impl Value {
    pub fn rule_named(&self, name: &str) -> Option<&Rule> {
        self.rules.iter().find(|rule| rule.name == name)
    }

    /// Whether `ident` names it, with or without the underscore of an unused argument.
    pub fn is_called(&self, ident: &Ident) -> bool {
        let name = syn::ext::IdentExt::unraw(ident).to_string();
        self.ident == name || self.ident.strip_prefix('_') == Some(&name)
    }
}
