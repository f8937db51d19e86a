//! The keys of the query string and the body that something takes on a strict route.

use super::argument::Takes;
use super::binding::Binding;
use super::name::{Name, NameKind, NameType};
use crate::describe::{Credential, Source};
use crate::request::keys;

pub(crate) struct KnownKeys {
    /// What the method's arguments and the common parameters may take. A request decides how they are read.
    pub of_method: Vec<Name>,
    pub of_extractors: Vec<KnownKey>,
    /// A raw or a streamed argument takes every key of the body.
    pub takes_raw_body: bool,
}

#[derive(Clone)]
pub(crate) struct KnownKey {
    source: Source,
    /// `None` for every key.
    name: Option<String>,
    /// It also takes keys such as `name[0]` and `name.member`.
    has_members: bool,
}

impl KnownKeys {
    pub(super) fn new<'b>(
        method: &[Binding],
        extractors: impl Iterator<Item = &'b [Binding]>,
        variables: &[&str],
    ) -> Self {
        let is_raw =
            |binding: &Binding| binding.raw_argument().is_some() || binding.takes(Takes::Body);
        let mut known = Self {
            of_method: Name::all_of(method, variables, true),
            of_extractors: Vec::new(),
            takes_raw_body: method.iter().any(is_raw),
        };
        for bindings in extractors {
            for name in Name::all_of(bindings, variables, false) {
                known.of_extractors.extend(KnownKey::all_of(&name));
            }
            for binding in bindings {
                if let Some(Credential::Query(key)) = binding.argument.credential {
                    known
                        .of_extractors
                        .push(KnownKey::scalar(Source::Query, key));
                }
            }
            known.takes_raw_body |= bindings.iter().any(is_raw);
        }
        known
    }
}

impl KnownKey {
    pub fn scalar(source: Source, name: &str) -> Self {
        Self {
            source,
            name: Some(name.into()),
            has_members: false,
        }
    }

    /// Each spelling of `name` in each of its sources.
    pub fn all_of(name: &Name) -> Vec<Self> {
        let mut spellings: Vec<_> = name.spellings.iter().cloned().map(Some).collect();
        spellings.extend((name.kind == NameKind::AnyKey).then_some(None));
        let has_members = name.form != NameType::Scalar;
        let in_source = |&source| {
            spellings.iter().cloned().map(move |name| Self {
                source,
                name,
                has_members,
            })
        };
        name.sources.iter().flat_map(in_source).collect()
    }

    /// `key` is as the client wrote it, with any dots and brackets.
    pub fn takes(&self, source: Source, key: &str) -> bool {
        let is_it = |name: &String| {
            keys::are_same(name, key) || (self.has_members && keys::starts(name, key))
        };
        self.source == source && self.name.as_ref().is_none_or(is_it)
    }
}
