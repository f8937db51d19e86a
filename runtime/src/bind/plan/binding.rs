//! What can be decided about one argument before any request.

use crate::bind::plan::argument::{Argument, ArgumentType, Common, DefaultValue, Supplied};
use crate::describe::{Field, Shape, Source, Tagging, TypeKind, names};
use crate::request::Sieve;
use crate::validate::Diagnose;

/// The route and `Api` around a method's arguments.
pub(crate) struct RouteContext<'s> {
    pub precedence: &'s [Source],
    pub variables: &'s [&'static str],
    /// The HTTP method is one whose body is read.
    pub has_body: bool,
    /// Where a missing value is said to be, if it could have been in the query or the body.
    pub home: Source,
    pub camel_case: bool,
    pub escape: bool,
    pub quick: bool,
    /// The `Api`'s common parameters, then the controller's, each with whether they are optional.
    pub commons: Vec<(Common, bool)>,
    pub skip: &'s [&'static str],
}

/// How one argument, or one struct of common parameters, is bound.
pub(crate) struct Binding {
    pub argument: Argument,
    pub ty: ArgumentType,
    /// The name that faults and docs show, then the other names that it answers to.
    pub names: Vec<String>,
    pub(crate) sieve: Sieve,
    pub sources: Vec<Source>,
    /// Where it is said to be missing.
    pub home: Source,
    /// It may be read from the key of its own name.
    pub by_name: bool,
    /// It may be read field by field.
    pub flat: bool,
    /// The names of its fields, as far as they are known.
    pub fields: Vec<&'static str>,
    /// Its fields that name their source, each with the name to look up there.
    pub pinned: Vec<(&'static Field, Source, String)>,
    /// For common parameters: the fields that this route replaces or skips.
    pub cancelled: Vec<&'static str>,
    /// For common parameters: only those that were sent are judged.
    pub optional: bool,
    /// The names that other arguments take, with their sources.
    pub(crate) taken: Vec<(Source, String)>,
    /// The fields of other flat arguments and of common parameters.
    pub(crate) foreign: Vec<&'static str>,
    /// The names of each field that has several.
    pub(crate) aliased: Vec<&'static [&'static str]>,
    pub(crate) escape: bool,
    pub(crate) guided: bool,
    pub(crate) quick: bool,
    /// The quick path may read it from a JSON body, as nothing from elsewhere is mixed into it.
    pub(crate) quick_from_body: bool,
    /// If it reads the body, how many sources come first and can leave the body no say.
    pub(crate) before_body: Option<usize>,
    pub(crate) diagnose: Option<Diagnose>,
}

impl Binding {
    pub(crate) fn new(argument: Argument, ty: ArgumentType, context: &RouteContext<'_>) -> Self {
        let is_common = matches!(ty.supplied, Supplied::Common(_));
        let sources = match argument.source {
            _ if ty.supplied != Supplied::Data && !is_common => Vec::new(),
            Some(source) => vec![source],
            None if ty.info.is_files() => vec![Source::Body],
            None => context.precedence.to_vec(),
        };
        let shown_fields = ty.shape.named_fields();
        let mut fields: Vec<_> = match ty.info.kind {
            TypeKind::Struct(names)
            | TypeKind::Enum {
                variants: names,
                data: true,
            } => names.to_vec(),
            _ => shown_fields
                .iter()
                .flat_map(|field| field.names)
                .copied()
                .collect(),
        };
        if let Shape::Enum(Tagging::Internal(tag) | Tagging::Adjacent(tag, _), _) = ty.shape {
            fields.push(tag);
        }
        let is_object = matches!(
            ty.info.kind,
            TypeKind::Struct(_)
                | TypeKind::OpenStruct
                | TypeKind::Map
                | TypeKind::Any
                | TypeKind::Enum { data: true, .. }
        );
        let names = spellings(&argument, context.camel_case);
        let is_optional = ty.info.option_depth > 0 || argument.default != DefaultValue::None;
        let forced = argument.flat || is_common;
        let named_only = argument.name.is_some()
            || argument.reading.converts()
            || (is_optional && fields.is_empty());
        let flat = !sources.is_empty() && is_object && (forced || !named_only);
        let is_field = flat && names.iter().any(|name| fields.contains(&name.as_str()));
        let pinned = shown_fields.iter().filter_map(|field| {
            let source = field.source?;
            Some((
                *field,
                source,
                if source == Source::Header {
                    names::header(field.name())
                } else {
                    field.name().into()
                },
            ))
        });
        let escape = context.escape && !argument.reading.raw;
        let traits = Traits::of(ty.shape);
        let quick = context.quick
            && !(escape
                || traits.converts
                || argument.reading.converts()
                || traits.buffers && traits.needs_hints);
        let (pinned, by_name) = (
            pinned.collect::<Vec<_>>(),
            !(sources.is_empty() || forced || is_field),
        );
        Self {
            home: if sources.contains(&context.home) {
                context.home
            } else {
                sources.last().copied().unwrap_or(context.home)
            },
            sieve: Sieve::of_names(&names),
            by_name,
            flat,
            cancelled: Vec::new(),
            optional: is_optional,
            taken: Vec::new(),
            foreign: Vec::new(),
            aliased: shown_fields
                .iter()
                .map(|field| field.names)
                .filter(|names| names.len() > 1)
                .collect(),
            escape,
            guided: escape || traits.converts || traits.buffers,
            quick,
            quick_from_body: quick
                && ty.supplied == Supplied::Data
                && pinned.is_empty()
                && !argument.merge,
            before_body: match sources.iter().position(|source| *source == Source::Body) {
                _ if pinned.iter().any(|(_, source, _)| *source == Source::Body) => Some(0),
                Some(_) if argument.merge || !pinned.is_empty() || !by_name => Some(0),
                place => place,
            },
            diagnose: None,
            pinned,
            argument,
            ty,
            names,
            sources,
            fields,
        }
    }

    pub fn is_data(&self) -> bool {
        self.ty.supplied == Supplied::Data
    }

    pub fn is_injected(&self) -> bool {
        matches!(self.ty.supplied, Supplied::Injected { .. })
    }

    /// A path variable can fill one of its members, even if it is sent under its name.
    pub(crate) fn has_members(&self) -> bool {
        match self.ty.info.kind {
            TypeKind::Struct(_) | TypeKind::OpenStruct => true,
            TypeKind::Map | TypeKind::Any => self.flat,
            _ => false,
        }
    }

    /// It has fields of fixed names, but does not tell them all.
    pub(crate) fn hides_fields(&self) -> bool {
        let is_value = self
            .ty
            .type_name
            .contains(std::any::type_name::<serde_json::Value>());
        match self.ty.info.kind {
            TypeKind::OpenStruct => self.fields.is_empty(),
            TypeKind::Any => self.flat && !is_value,
            _ => false,
        }
    }

    /// Its fields are all that it takes.
    pub fn is_closed(&self) -> bool {
        matches!(
            self.ty.info.kind,
            TypeKind::Struct(_) | TypeKind::Enum { .. }
        ) || matches!(self.ty.supplied, Supplied::Common(_))
    }

    /// It is surely an object that is read field by field, not a scalar that asks for anything.
    pub fn takes_fields(&self) -> bool {
        self.flat && (self.ty.info.kind != TypeKind::Any || !self.fields.is_empty())
    }

    #[inline]
    pub(crate) fn takes_null_as_none(&self) -> bool {
        self.ty.info.option_depth == 1 && self.argument.default == DefaultValue::None
    }

    #[inline]
    pub fn answers_to(&self, name: &str) -> bool {
        self.by_name && self.names.iter().any(|own| own == name)
    }

    /// Whether a variable of the route always fills it, so that later sources never do.
    pub fn is_variable(&self, variables: &[&str]) -> bool {
        self.sources.first() == Some(&Source::Path)
            && !self.argument.merge
            && variables.iter().any(|name| self.answers_to(name))
    }

    pub fn reads(&self, source: Source, variables: &[&str]) -> bool {
        let is_all_pinned = !self.pinned.is_empty()
            && self.is_closed()
            && self.fields.iter().all(|name| {
                self.pinned
                    .iter()
                    .any(|(field, ..)| field.names.contains(name))
            });
        (self.sources.contains(&source) && !self.is_variable(variables) && !is_all_pinned)
            || self.pinned.iter().any(|(_, own, _)| *own == source)
    }

    /// Whether it takes the place of a common parameter of this name.
    pub(crate) fn replaces(&self, field: &Field) -> bool {
        let is_it = |own: &str| {
            field
                .names
                .iter()
                .any(|name| names::same(own, name) || own == names::header(name))
        };
        match self.ty.supplied {
            Supplied::Data => self.by_name && self.names.iter().any(|own| is_it(own)),
            _ => self.diagnose.is_some() && self.fields.iter().any(|own| is_it(own)),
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
        if spellings.iter().all(|own| own != alias) {
            spellings.push((*alias).into());
        }
    }
    spellings
}

/// What a shape holds at any depth.
#[derive(Default)]
struct Traits {
    converts: bool,
    buffers: bool,
    /// Buffered, it would be misread and not refused: a double `Option`, or a flattened one.
    needs_hints: bool,
}

impl Traits {
    fn of(shape: Shape) -> Self {
        fn is_tagged(shape: Shape) -> bool {
            match shape {
                Shape::List(inner) | Shape::Map(inner) => is_tagged(inner()),
                Shape::Tuple(items) => items.iter().any(|item| is_tagged(item())),
                shape => matches!(
                    shape,
                    Shape::Enum(Tagging::Internal(_) | Tagging::Adjacent(..), _)
                ),
            }
        }
        let mut traits = Self {
            buffers: is_tagged(shape),
            ..Self::default()
        };
        shape.walk(&mut |field, _| {
            traits.converts |= field.reading.converts();
            traits.buffers |= field.flatten || is_tagged((field.shape)());
            traits.needs_hints |= (field.info)().option_depth > u8::from(!field.flatten);
        });
        traits
    }
}
