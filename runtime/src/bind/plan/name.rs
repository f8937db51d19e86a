//! The names that a function reads from the top of the request's sources.

use super::binding::Binding;
use crate::describe::{Field, Shape, Source, Tagging, TypeInfo, TypeKind, Variant, names};
use crate::request::keys;

/// One name that an argument reads, for itself or for a field.
pub(crate) struct Name {
    /// The place of the argument.
    pub place: usize,
    pub kind: NameKind,
    /// What `derive(Validate)` knows of the field.
    pub field: Option<&'static Field>,
    /// The name, and then the other keys that it answers to.
    pub spellings: Vec<String>,
    pub sources: Vec<Source>,
    pub form: NameType,
    /// The source that an extractor has named for it, or the path if a variable of the route fills it.
    chosen_source: Option<Source>,
    /// The spellings in the one form that [`key`] gives.
    keys: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NameKind {
    Argument,
    /// A field that the argument's type always has, so that its absence counts as a value.
    Field,
    /// A field that counts only if it is sent, such as one of an enum's variant.
    PossibleField,
    /// Every key that is given to a map, a `Value` or another type whose fields are unknown.
    AnyKey,
}

/// What is known of the type that reads a name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NameType {
    Scalar,
    List,
    Other,
}

impl Name {
    /// All that `arguments` read. `variables` are those of the route's own path.
    pub fn all_of(arguments: &[Binding], variables: &[&str], is_method: bool) -> Vec<Self> {
        let mut all = Vec::new();
        let sent = arguments.iter().enumerate();
        for (place, binding) in sent.filter(|(_, binding)| !binding.sources.is_empty()) {
            for (kind, spellings, field) in declared(binding) {
                let pinned = field.and_then(|field| field.source);
                let sources = pinned.map_or_else(|| binding.sources.clone(), |source| vec![source]);
                let fills_field = |variable: &&str| {
                    spellings.iter().any(|name| names::same(name, variable))
                        && !binding.is_taken(Source::Path, variable)
                };
                let is_variable = match kind {
                    NameKind::Argument => binding.is_variable(variables),
                    _ => sources[0] == Source::Path && variables.iter().any(fills_field),
                };
                let chosen_source = if is_variable {
                    Some(Source::Path)
                } else {
                    pinned.or(binding.argument.source)
                };
                let info = match kind {
                    NameKind::Argument => binding.ty.info.clone(),
                    _ => field.map_or_else(TypeInfo::any, |field| (field.info)()),
                };
                all.push(Self {
                    form: match info.kind {
                        TypeKind::List(_) | TypeKind::Tuple => NameType::List,
                        _ if info.may_be_object() => NameType::Other,
                        _ => NameType::Scalar,
                    },
                    chosen_source: chosen_source.filter(|_| !is_method),
                    keys: spellings.iter().map(|spelling| key(spelling)).collect(),
                    place,
                    kind,
                    field,
                    spellings,
                    sources,
                });
            }
        }
        all
    }

    /// Whether two functions, one with each of these, have to get the same value.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        let is_separate = matches!(
            (self.chosen_source, other.chosen_source),
            (Some(one), Some(another)) if one != another
        );
        let is_one_name = self.kind == NameKind::AnyKey
            || other.kind == NameKind::AnyKey
            || self.keys.iter().any(|key| other.keys.contains(key));
        is_one_name && !is_separate && self.is_compared() && other.is_compared()
    }

    /// Headers, cookies and the app's own sources have names of their own.
    fn is_compared(&self) -> bool {
        let is_listed =
            |source: &Source| matches!(source, Source::Path | Source::Query | Source::Body);
        self.sources.iter().any(is_listed)
    }

    /// Whether `key` is this name, or holds it, as `event` holds `event.id`.
    pub fn is_led_to_by(&self, key: &str) -> bool {
        self.is(key)
            || self
                .spellings
                .iter()
                .any(|spelling| keys::starts(key, spelling))
    }

    /// Whether `sent` is this name, in any spelling.
    pub fn is(&self, sent: &str) -> bool {
        // Most keys differ in their first letter, which needs no new text to see.
        let may_be = |key: &String| key.as_bytes().first() == sent.as_bytes().first();
        self.keys.iter().any(may_be) && self.keys.contains(&key(sent))
    }
}

/// The same text for `team_id` and `teamId`, and for `event.id` and `event[id]`.
fn key(name: &str) -> String {
    let words = name.trim_start_matches('_');
    let levels: Vec<_> = keys::levels(words)
        .filter(|level| !level.is_empty())
        .collect();
    name[..name.len() - words.len()].to_owned() + &names::camel(&levels.join("."))
}

type Declared = (NameKind, Vec<String>, Option<&'static Field>);

fn declared(binding: &Binding) -> Vec<Declared> {
    let mut all = Vec::new();
    if binding.may_be_named() {
        all.push((NameKind::Argument, binding.names.clone(), None));
    }
    if !(binding.may_be_flat() || (binding.is_whole_body() && binding.ty.info.may_be_object())) {
        return all;
    }
    let described = binding.ty.shape.named_fields();
    for name in &binding.fields.names {
        let aliases = binding.fields.spellings(name).filter(|alias| alias != name);
        let spellings = [*name].into_iter().chain(aliases).map(String::from);
        let field = described.iter().find(|field| field.names.contains(name));
        all.push((NameKind::Field, spellings.collect(), field.copied()));
    }
    let mut inline = Inline { all, depth: 0 };
    if !matches!(
        binding.ty.info.kind,
        TypeKind::Struct(_) | TypeKind::Enum { .. }
    ) {
        inline.add(binding.ty.shape, &binding.ty.info, NameKind::Field);
    }
    inline.all
}

/// Lists what stands at the top of an object without being one of its named fields: its tag, the fields
/// of its variants, and the members of what is flattened into it.
struct Inline {
    all: Vec<Declared>,
    depth: usize,
}

impl Inline {
    /// Stops an enum that holds itself.
    const DEEPEST: usize = 8;

    /// A type counts as reading every key, unless it is known to read fewer.
    fn add(&mut self, shape: Shape, info: &TypeInfo, kind: NameKind) {
        let is_shallow = self.depth <= Self::DEEPEST;
        match (shape, &info.kind) {
            (Shape::Struct(object), TypeKind::Struct(_) | TypeKind::OpenStruct) if is_shallow => {
                self.add_fields(object, kind);
            }
            (Shape::Struct(object), _) if object.transparent && is_shallow => {
                self.add_fields(object, kind);
            }
            (Shape::Enum(tagging @ (Tagging::Internal(_) | Tagging::Untagged), variants), _)
                if is_shallow =>
            {
                if let (Tagging::Internal(tag), 1..) = (tagging, self.depth) {
                    self.add_possible_field(&[tag], None);
                }
                for variant in variants {
                    self.add_fields(variant, NameKind::PossibleField);
                }
            }
            (_, TypeKind::Struct(names)) => {
                for name in *names {
                    self.add_possible_field(&[name], None);
                }
            }
            _ if info.may_be_object() => self.add_any_key(),
            _ => {}
        }
    }

    fn add_fields(&mut self, variant: &Variant, kind: NameKind) {
        if variant.is_opaque {
            return self.add_any_key();
        }
        for field in variant.fields {
            if field.flatten || variant.transparent {
                self.depth += 1;
                self.add((field.shape)(), &(field.info)(), kind);
                self.depth -= 1;
            } else if kind == NameKind::PossibleField && !field.names.is_empty() {
                self.add_possible_field(field.names, Some(field));
            }
        }
    }

    fn add_possible_field(&mut self, names: &[&str], field: Option<&'static Field>) {
        let spellings = names.iter().copied().map(String::from).collect();
        self.all.push((NameKind::PossibleField, spellings, field));
    }

    fn add_any_key(&mut self) {
        if self.all.iter().all(|(kind, ..)| *kind != NameKind::AnyKey) {
            self.all.push((NameKind::AnyKey, Vec::new(), None));
        }
    }
}
