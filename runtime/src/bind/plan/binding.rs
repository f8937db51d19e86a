//! What can be decided about one argument before any request.

use actix_multipart::Multipart;
use actix_web::dev::Payload;
use actix_web::web;

use super::argument::{Argument, ArgumentType, Common, DefaultValue, Supplier, Takes};
use super::fields::Fields;
use crate::assumptions::TypeKey;
use crate::describe::{Field, Shape, Source, Tagging, TypeKind, names};
use crate::request::{RawArgument, keys};
use crate::validate::Diagnose;

/// The route and `Api` around a method's arguments.
#[derive(Clone)]
pub(crate) struct RouteContext<'c> {
    /// The sources of an argument that names none.
    pub precedence: Vec<Source>,
    pub variables: &'c [&'static str],
    /// The HTTP method is one whose body is read.
    pub has_body: bool,
    /// The path's tail has to be checked, even if nothing takes it.
    pub has_tail: bool,
    /// Where a missing value is said to be, if it could have been in the query or the body.
    pub home: Source,
    pub camel_case: bool,
    pub escape_html: bool,
    pub is_strict: bool,
    pub general_path_only: bool,
    /// The `Api`'s common parameters, then the controller's, each with whether they are optional.
    pub commons: Vec<(Common, bool)>,
    pub skip: Vec<&'static str>,
}

/// How one argument, or one struct of common parameters, is bound.
pub(crate) struct Binding {
    pub argument: Argument,
    pub ty: ArgumentType,
    /// The name that faults and docs show, then the other names that it answers to.
    pub names: Vec<String>,
    pub sources: Vec<Source>,
    /// Where it is said to be missing.
    pub home: Source,
    pub fields: Fields,
    pub(super) role: Purpose,
    pub(super) presence: Presence,
    pub(super) neighbours: Neighbours,
    lookup: Lookup,
    path: ReadPath,
    guidance: Guidance,
}

pub(super) enum Purpose {
    Argument,
    /// Common parameters, which are checked whether or not the method takes them.
    CommonCheck {
        diagnose: Diagnose,
        /// The fields that this route replaces or skips.
        cancelled: Vec<&'static str>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presence {
    Required,
    /// An `Option`, or it has a default. Of common parameters, only those that were sent are checked.
    Optional,
}

/// How its value is found in its sources.
#[derive(Clone, Copy, PartialEq)]
enum Lookup {
    /// It has no sources, as the client does not supply it.
    None,
    /// Under the key of its own name.
    Named,
    /// Field by field.
    Flat,
    /// Under its name if the request has that, and otherwise field by field.
    NamedOrFlat,
    /// It is the body.
    Whole,
}

#[derive(Clone, Copy, PartialEq)]
enum ReadPath {
    /// A fast path could read it differently.
    GeneralOnly,
    FastFirst,
}

/// Why reading follows the type's `Shape`, if it does.
#[derive(Clone, Copy, PartialEq)]
enum Guidance {
    None,
    /// Its fields have options, or serde buffers them and needs their types.
    Types,
    /// Its text is escaped, and the shape tells which waits until after its rules.
    Escaping,
}

/// What the route's other arguments take, which a flat object must leave to them.
#[derive(Default)]
pub(super) struct Neighbours {
    pub names: Vec<(Source, String)>,
    /// The fields of other flat arguments and of common parameters, and what extractors take.
    pub fields: Vec<String>,
    /// The keys of the query that hold a credential.
    pub credentials: Vec<&'static str>,
}

impl Binding {
    pub(super) fn new(
        argument: Argument,
        mut ty: ArgumentType,
        context: &RouteContext<'_>,
    ) -> Self {
        if argument.credential.is_some() {
            ty.supplier = Supplier::Credential;
        }
        let sources = match (ty.supplier, argument.source) {
            (Supplier::Client | Supplier::Common(_), Some(source)) => vec![source],
            (Supplier::Client, None) if ty.info.is_files() => vec![Source::Body],
            (Supplier::Client | Supplier::Common(_), None) => context.precedence.clone(),
            _ => Vec::new(),
        };
        let home = match sources.last() {
            Some(last) if !sources.contains(&context.home) => *last,
            _ => context.home,
        };
        let presence = if ty.info.option_depth > 0 || argument.default != DefaultValue::None {
            Presence::Optional
        } else {
            Presence::Required
        };
        let (path, guidance) = choose_path(&argument, ty.shape, context);
        let mut binding = Self {
            names: spellings(&argument, context.camel_case),
            fields: Fields::of(&ty),
            role: Purpose::Argument,
            neighbours: Neighbours::default(),
            lookup: Lookup::None,
            argument,
            ty,
            sources,
            home,
            presence,
            path,
            guidance,
        };
        binding.lookup = binding.choose_lookup();
        binding
    }

    fn choose_lookup(&self) -> Lookup {
        let argument = &self.argument;
        let is_forced_flat = argument.flat || matches!(self.ty.supplier, Supplier::Common(_));
        // Without known fields, nothing tells whether an optional object was sent flat.
        let is_named_only = argument.name.is_some()
            || argument.reading.converts()
            || (self.is_optional() && self.fields.names.is_empty());
        let is_named_like_a_field = self.names.iter().any(|name| self.fields.has(name));
        match self.ty.info.may_be_object() {
            _ if self.sources.is_empty() => Lookup::None,
            _ if argument.whole => Lookup::Whole,
            true if is_forced_flat => Lookup::Flat,
            // The mount check reports this.
            false if is_forced_flat => Lookup::None,
            true if !is_named_only && is_named_like_a_field => Lookup::Flat,
            true if !is_named_only => Lookup::NamedOrFlat,
            _ => Lookup::Named,
        }
    }

    pub fn may_be_named(&self) -> bool {
        matches!(self.lookup, Lookup::Named | Lookup::NamedOrFlat)
    }

    pub fn may_be_flat(&self) -> bool {
        matches!(self.lookup, Lookup::Flat | Lookup::NamedOrFlat)
    }

    pub fn is_whole_body(&self) -> bool {
        self.lookup == Lookup::Whole
    }

    /// Whether a variable of the path may fill one of its fields.
    pub fn takes_path_fields(&self) -> bool {
        self.sources.contains(&Source::Path) && !self.argument.separate
    }

    pub fn is_optional(&self) -> bool {
        self.presence == Presence::Optional
    }

    pub fn is_from_client(&self) -> bool {
        matches!(self.ty.supplier, Supplier::Client)
    }

    /// Whether it is a hand-written extractor that is given the request.
    pub fn sees_request(&self) -> bool {
        matches!(self.ty.supplier, Supplier::FromRequest(_))
    }

    /// What it is, if it gets the whole body as that was sent.
    pub fn raw_argument(&self) -> Option<RawArgument> {
        RawArgument::of(self.ty.key).filter(|_| self.sees_request())
    }

    /// Whether it is one of the types that are known to get the body's bytes, whole or as a stream.
    pub fn takes_unparsed_body(&self) -> bool {
        let payloads = [
            TypeKey::of::<web::Payload>(),
            TypeKey::of::<Payload>(),
            TypeKey::of::<Multipart>(),
        ];
        self.takes(Takes::Body) || self.raw_argument().is_some() || payloads.contains(&self.ty.key)
    }

    pub fn takes(&self, what: Takes) -> bool {
        self.ty.demands.is_some_and(|demands| demands.takes == what)
    }

    /// The argument's name, or the type of common parameters, for a mount error.
    pub fn shown_name(&self) -> &'static str {
        Some(self.argument.ident)
            .filter(|name| !name.is_empty())
            .unwrap_or(self.ty.key.name())
    }

    pub fn is_params(&self) -> bool {
        matches!(self.ty.supplier, Supplier::Params)
    }

    /// The names that it takes from the top of a source.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let names = self.names.iter().filter(|_| self.may_be_named());
        let fields = self.fields.names.iter().filter(|_| self.may_be_flat());
        names.map(String::as_str).chain(fields.copied())
    }

    /// Whether `key` is one of its names or of its fields' names, or holds one, as `event` holds `event.id`.
    pub(in crate::bind) fn is_led_to_by(&self, key: &str) -> bool {
        let names = self.names.iter().map(String::as_str);
        names
            .chain(self.fields.names.iter().copied())
            .any(|name| keys::starts(key, name))
    }

    pub(in crate::bind) fn may_read_fast(&self) -> bool {
        self.path == ReadPath::FastFirst
    }

    pub(in crate::bind) fn follows_shape(&self) -> bool {
        self.guidance != Guidance::None
    }

    pub(in crate::bind) fn escapes(&self) -> bool {
        self.guidance == Guidance::Escaping
    }

    /// For common parameters, the function that finds their faults.
    pub(in crate::bind) fn common_check(&self) -> Option<Diagnose> {
        match self.role {
            Purpose::CommonCheck { diagnose, .. } => Some(diagnose),
            Purpose::Argument => None,
        }
    }

    /// For common parameters, the fields that this route replaces or skips.
    pub fn cancelled(&self) -> &[&'static str] {
        match &self.role {
            Purpose::CommonCheck { cancelled, .. } => cancelled,
            Purpose::Argument => &[],
        }
    }

    /// Whether another argument answers to `key` in `source`.
    pub(in crate::bind) fn is_taken(&self, source: Source, key: &str) -> bool {
        let mut names = self.neighbours.names.iter();
        names.any(|(claimed_source, name)| *claimed_source == source && name == key)
    }

    /// Whether an extractor reads its credential from this key of the query.
    pub(in crate::bind) fn is_credential(&self, key: &str) -> bool {
        self.neighbours.credentials.contains(&key)
    }

    /// Whether another flat object has a field of this name.
    pub(in crate::bind) fn is_neighbours_field(&self, key: &str) -> bool {
        self.neighbours.fields.iter().any(|field| field == key)
    }

    /// A path variable can fill one of its members, even if it is sent under its name.
    pub(in crate::bind) fn has_members(&self) -> bool {
        match self.ty.info.kind {
            TypeKind::Struct(_) | TypeKind::OpenStruct => true,
            TypeKind::Map | TypeKind::Any => self.may_be_flat(),
            _ => false,
        }
    }

    /// It has fields of fixed names, but does not tell them all.
    pub(in crate::bind) fn hides_fields(&self) -> bool {
        match self.ty.info.kind {
            TypeKind::OpenStruct => self.fields.names.is_empty(),
            TypeKind::Any => self.may_be_flat() && !self.ty.key.mentions_json_value(),
            _ => false,
        }
    }

    /// Its fields are all that it takes.
    pub fn is_closed(&self) -> bool {
        matches!(
            self.ty.info.kind,
            TypeKind::Struct(_) | TypeKind::Enum { .. }
        ) || matches!(self.ty.supplier, Supplier::Common(_))
    }

    /// It is surely an object that is read field by field, not a scalar that asks for anything.
    pub fn takes_fields(&self) -> bool {
        self.may_be_flat() && (self.ty.info.kind != TypeKind::Any || !self.fields.names.is_empty())
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.may_be_named() && self.names.iter().any(|spelling| spelling == name)
    }

    /// Whether a variable of the route always fills it, so that later sources never do.
    pub fn is_variable(&self, variables: &[&str]) -> bool {
        self.sources.first() == Some(&Source::Path)
            && !self.argument.merge
            && variables.iter().any(|name| self.answers_to(name))
    }

    pub fn reads(&self, source: Source, variables: &[&str]) -> bool {
        let reads_only_pinned = self.is_closed() && self.fields.are_all_pinned();
        self.fields.pins(source)
            || (self.sources.contains(&source)
                && !self.is_variable(variables)
                && !reads_only_pinned)
    }

    /// Whether it takes the place of this common parameter.
    pub(super) fn replaces(&self, field: &Field) -> bool {
        let is_it = |spelling: &str| {
            let mut names = field.names.iter();
            names.any(|name| names::same(spelling, name) || spelling == names::header(name))
        };
        match self.role {
            Purpose::CommonCheck { .. } => self.fields.names.iter().any(|spelling| is_it(spelling)),
            Purpose::Argument => {
                self.is_from_client()
                    && self.may_be_named()
                    && self.names.iter().any(|spelling| is_it(spelling))
            }
        }
    }
}

/// The shown name first.
fn spellings(argument: &Argument, camel_case: bool) -> Vec<String> {
    let ident = argument.ident;
    let mut spellings = match (argument.name, argument.source) {
        (Some(name), _) => vec![name.into()],
        (None, Some(Source::Header)) => vec![names::header(ident)],
        (None, Some(Source::Server)) => vec![ident.into()],
        (None, _) if camel_case => vec![names::camel(ident), ident.into()],
        (None, _) => vec![ident.into(), names::camel(ident)],
    };
    spellings.dedup();
    for alias in &argument.aliases {
        if spellings.iter().all(|spelling| spelling != alias) {
            spellings.push((*alias).into());
        }
    }
    spellings
}

fn choose_path(
    argument: &Argument,
    shape: Shape,
    context: &RouteContext<'_>,
) -> (ReadPath, Guidance) {
    if context.escape_html && !argument.reading.raw {
        return (ReadPath::GeneralOnly, Guidance::Escaping);
    }
    let mut has_options = false;
    let mut is_buffered = is_tagged(shape);
    // Buffered without its type, a double `Option` or a flattened one is misread, not refused.
    let mut has_fragile_option = false;
    shape.walk(&mut |field, _| {
        has_options |= !field.reading.is_plain();
        is_buffered |= field.flatten || is_tagged((field.shape)());
        has_fragile_option |= (field.info)().option_depth > u8::from(!field.flatten);
    });
    let needs_general_path = context.general_path_only
        || !argument.reading.is_plain()
        || has_options
        || (is_buffered && has_fragile_option);
    let path = if needs_general_path {
        ReadPath::GeneralOnly
    } else {
        ReadPath::FastFirst
    };
    let guidance = if has_options || is_buffered {
        Guidance::Types
    } else {
        Guidance::None
    };
    (path, guidance)
}

/// Whether it is, or is a collection of, an enum that serde buffers to find its tag.
fn is_tagged(shape: Shape) -> bool {
    match shape {
        Shape::List(inner) | Shape::Map(inner) => is_tagged(inner()),
        Shape::Tuple(items) => items.iter().any(|item| is_tagged(item())),
        Shape::Enum(tagging, _) => matches!(tagging, Tagging::Internal(_) | Tagging::Adjacent(..)),
        _ => false,
    }
}
