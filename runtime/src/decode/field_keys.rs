//! Matches keys that hold dots or brackets, or are repeated, to the fields of a struct.
//!
//! `?event.id=31` is parsed as an object `event` with a member `id`. That suits a field `event`, but a
//! field that is renamed to `event.id` needs the key as it was written.

use std::borrow::Cow;

use super::input::Input;
use super::retry::{Adjustment, Answer};
use crate::assumptions::Expectation;
use crate::describe::{TypeInfo, TypeKind};
use crate::request::{Entry, Node, Origin, keys};

/// A key that no field has. Only a flattened map takes it.
const UNKNOWN_KEY: &str = "\0";

/// For a struct that tells its `fields`.
pub(super) fn join<'r>(
    entries: &mut Cow<'r, [Entry<'r>]>,
    fields: &[&'static str],
    origin: Origin,
) {
    let joined: Vec<_> = fields
        .iter()
        .filter(|name| !keys::is_plain(name) && entries.iter().all(|entry| entry.key != **name))
        .filter_map(|name| Some(Entry::new(name, keys::find(entries, name)?, origin)))
        .collect();
    if !joined.is_empty() {
        let starts_a_field = |key: &str| joined.iter().any(|field| keys::starts(key, field.key));
        let entries = entries.to_mut();
        entries.retain(|entry| fields.contains(&entry.key) || !starts_a_field(entry.key));
        entries.extend(joined);
    }
}

/// For a struct that serde buffers, as under `flatten` and `tag`. It has to be asked for each key.
pub(super) fn resolve<'r>(object: &Input<'_, 'r>, entries: &[Entry<'r>]) -> Vec<Entry<'r>> {
    let mut resolver = Resolver {
        object,
        resolved: Vec::with_capacity(entries.len()),
        rest: Answer::Ignored,
    };
    resolver.rest = resolver.ask(UNKNOWN_KEY);
    for entry in entries {
        if entry.node.is_nested() {
            resolver.add_nested(*entry);
        } else if has_written_key(entry) {
            resolver.add_list(*entry);
        } else {
            resolver.add(*entry);
        }
    }
    resolver.resolved
}

/// Whether a field that is renamed to its key as written, such as `a.b` or `ids[]`, could want it.
pub(super) fn has_written_key(entry: &Entry<'_>) -> bool {
    entry.node.is_nested() || matches!(entry.node, Node::List([_, ..]))
}

/// Whether what `entry` means depends on the type of its field.
pub(super) fn is_in_doubt(entry: &Entry<'_>) -> bool {
    entry.node.is_nested() || matches!(entry.node, Node::Many(_))
}

/// `m[0]=a` and `n=1&n=1` go into serde's buffer as lists, unless another type is known to wait.
pub(super) fn type_waiting_for(
    object: &Input<'_, '_>,
    entry: &Entry<'_>,
) -> Option<fn() -> TypeInfo> {
    if !is_in_doubt(entry) {
        return None;
    }
    let answer = object.retry().answer_for(object.target(), entry.key)?;
    Some(match answer.expectation()? {
        Expectation::Object => || TypeKind::Map.into(),
        _ if entry.node.is_nested() => return None,
        Expectation::Bool => || TypeKind::Bool.into(),
        Expectation::Integer(_) | Expectation::Float => || TypeKind::Float.into(),
        Expectation::String => || TypeKind::Text.into(),
        Expectation::Other if answer.parses_text() => || TypeKind::Text.into(),
        Expectation::Other | Expectation::List => return None,
    })
}

struct Resolver<'i, 'a, 'r> {
    object: &'i Input<'a, 'r>,
    resolved: Vec<Entry<'r>>,
    /// What becomes of a key that is no field.
    rest: Answer,
}

impl<'r> Resolver<'_, '_, 'r> {
    /// Until there is an answer, the key counts as no field. An attempt with a probe is thrown away.
    fn ask(&mut self, key: &'r str) -> Answer {
        let (retry, target) = (self.object.retry(), self.object.target());
        if let Some(answer) = retry.answer_for(target, key) {
            return answer;
        }
        if retry.ask_about_member(target, key) {
            // First, so that no other member's fault comes before its refusal.
            self.resolved
                .insert(0, Entry::new(key, Node::Probe, self.object.origin()));
        }
        self.rest.clone()
    }

    /// The spelling of a nested key that some field has.
    fn field_for(&mut self, key: &'r str) -> Option<&'r str> {
        let arena = self.object.arena();
        let others = keys::other_spellings(key).map(|other| &*arena.alloc_str(&other));
        std::iter::once(key)
            .chain(others)
            .find(|spelling| self.ask(spelling) != self.rest)
    }

    fn is_probed(&self, key: &str) -> bool {
        matches!(self.resolved.first(), Some(first) if matches!(first.node, Node::Probe) && first.key == key)
    }

    fn add(&mut self, entry: Entry<'r>) {
        if matches!(entry.node, Node::Many(_)) {
            self.ask(entry.key);
        }
        if !self.is_probed(entry.key) {
            self.resolved.push(entry);
        }
    }

    /// `ids[]=1` is for the field `ids`, or else for one that is renamed to `ids[]`.
    fn add_list(&mut self, mut entry: Entry<'r>) {
        if self.ask(entry.key) == self.rest {
            let written = self.object.keep(format!("{}[]", entry.key).into());
            if self.ask(written) != self.rest {
                entry.key = written;
            }
        }
        self.add(entry);
    }

    fn add_nested(&mut self, entry: Entry<'r>) {
        let answer = self.ask(entry.key);
        if answer == self.rest || answer == Answer::Ignored {
            return self.add_unclaimed(entry);
        }
        let takes_members = matches!(
            answer.expectation(),
            Some(Expectation::Object | Expectation::Other)
        );
        match entry.node.split_dotted(self.object.arena()) {
            Some((undotted, dotted)) if !takes_members => {
                if !matches!(undotted, Node::Absent) {
                    self.add(Entry {
                        node: undotted,
                        ..entry
                    });
                }
                self.add_unclaimed(Entry {
                    node: dotted,
                    ..entry
                });
            }
            _ => self.add(entry),
        }
    }

    /// An entry whose first name is no field's.
    fn add_unclaimed(&mut self, entry: Entry<'r>) {
        let (object, arena) = (self.object, self.object.arena());
        if self.rest == Answer::Ignored {
            // What no field takes is ignored, so every reading can be offered.
            for spelling in keys::spellings(entry, arena) {
                let key = self.field_for(spelling.key).unwrap_or(spelling.key);
                self.add(Entry { key, ..spelling });
            }
            return;
        }
        // A flattened map gets the rest, and must get each value once.
        let written = keys::unnest(&[entry], arena);
        let is_map_of_scalars = !matches!(
            self.rest.expectation(),
            Some(Expectation::Object | Expectation::Other)
        ) || object.retry().has(&Adjustment::PlainKeys(object.target()));
        let mut is_left = false;
        for spelling in written {
            match (spelling.key != entry.key)
                .then(|| self.field_for(spelling.key))
                .flatten()
            {
                Some(key) => self.add(Entry { key, ..spelling }),
                None if is_map_of_scalars => self.add(spelling),
                None => is_left = true,
            }
        }
        if is_left {
            self.add(entry);
        }
    }
}
