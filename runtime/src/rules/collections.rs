//! Rules on lengths and items.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::hash::{BuildHasher, Hash};

use serde::Serialize;

use super::Report;
use crate::error::Step;

/// Characters of text, or items of a collection.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no length",
    label = "this rule needs text, a list, a set or a map",
    note = "for the value of a number use `min` and `max`, and for an upload use `size`"
)]
pub trait Length {
    /// The length.
    fn length(&self) -> usize;
}

macro_rules! lengths {
    (|$value:ident| $length:expr => $([$($generics:tt)*] $type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Length for $type {
            fn length(&self) -> usize {
                let $value = self;
                $length
            }
        }
    )*};
}

lengths!(|text| text.chars().count() => [] String, [] &str, [] Cow<'_, str>, [] Box<str>, [] std::sync::Arc<str>);
lengths!(|items| items.len() => [T] Vec<T>, [T] VecDeque<T>, [T] LinkedList<T>, [T] Box<[T]>,
    [T, const N: usize] [T; N], [T] BTreeSet<T>, [T, S] HashSet<T, S>, [K, V] BTreeMap<K, V>,
    [K, V, S] HashMap<K, V, S>);

/// Whether the length is within inclusive bounds.
pub fn length(value: &impl Length, min: u64, max: u64) -> bool {
    (min..=max).contains(&(value.length() as u64))
}

/// A collection whose items can be judged and rewritten. A map's items are its values.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no items",
    label = "this rule needs a list, a set or a map"
)]
pub trait Items {
    /// One item.
    type Item;
    /// Calls `check` on each item, and files what it reports under that item.
    fn each(&mut self, report: &mut Report, check: impl FnMut(&mut Self::Item, &mut Report));
}

macro_rules! lists {
    ($([$($generics:tt)*] $list:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, $($generics)*> Items for $list {
            type Item = T;

            fn each(&mut self, report: &mut Report, mut check: impl FnMut(&mut T, &mut Report)) {
                for (index, item) in self.iter_mut().enumerate() {
                    if report.is_full() {
                        return;
                    }
                    let mark = report.mark();
                    check(item, report);
                    report.in_item(mark, index);
                }
            }
        }
    )*};
}

lists!([] Vec<T>, [] VecDeque<T>, [] LinkedList<T>, [] Box<[T]>, [const N: usize] [T; N]);

macro_rules! sets {
    ($([$($generics:tt)*] $set:ty),*) => {$(
        /// A set has lost the order that its items were sent in, so faults name the whole set.
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Items for $set {
            type Item = T;

            fn each(&mut self, report: &mut Report, mut check: impl FnMut(&mut T, &mut Report)) {
                for mut item in std::mem::take(self) {
                    check(&mut item, report);
                    self.insert(item);
                }
            }
        }
    )*};
}

sets!([T: Ord] BTreeSet<T>, [T: Eq + Hash, S: BuildHasher + Default] HashSet<T, S>);

macro_rules! maps {
    ($([$($generics:tt)*] $map:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<K: Serialize, V, $($generics)*> Items for $map {
            type Item = V;

            fn each(&mut self, report: &mut Report, mut check: impl FnMut(&mut V, &mut Report)) {
                for (key, value) in self {
                    let mark = report.mark();
                    check(value, report);
                    report.nest(mark, || key_step(key));
                }
            }
        }
    )*};
}

maps!([] BTreeMap<K, V>, [S] HashMap<K, V, S>);

fn key_step(key: &impl Serialize) -> Step {
    Step::Key(match serde_json::to_value(key).unwrap_or_default() {
        serde_json::Value::String(text) => text,
        other => other.to_string(),
    })
}

/// The rule `each`.
pub fn each<C: Items>(
    items: &mut C,
    report: &mut Report,
    check: impl FnMut(&mut C::Item, &mut Report),
) {
    items.each(report, check);
}

/// Something that `contains` can search for a `P`.
#[diagnostic::on_unimplemented(
    message = "`contains` cannot look for `{P}` in `{Self}`",
    label = "it finds text in text, or an item in a list"
)]
pub trait Haystack<P> {
    fn holds(&self, part: &P) -> bool;
}

macro_rules! haystacks {
    (text $($text:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Haystack<&str> for $text {
            fn holds(&self, part: &&str) -> bool {
                self.contains(part)
            }
        }

        #[diagnostic::do_not_recommend]
        impl Haystack<char> for $text {
            fn holds(&self, part: &char) -> bool {
                self.contains(*part)
            }
        }
    )*};
    (items $([$($generics:tt)*] $items:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<P, T: PartialEq<P>, $($generics)*> Haystack<P> for $items {
            fn holds(&self, part: &P) -> bool {
                self.iter().any(|item| item == part)
            }
        }
    )*};
}

haystacks!(text String, &str, Cow<'_, str>, Box<str>);
haystacks!(items [] Vec<T>, [] VecDeque<T>, [] BTreeSet<T>, [S] HashSet<T, S>);

/// The rule `contains`.
pub fn has_item<P>(value: &impl Haystack<P>, part: &P) -> bool {
    value.holds(part)
}

/// A list whose items can be told apart in linear time.
#[diagnostic::on_unimplemented(
    message = "repeated items cannot be found in `{Self}`",
    label = "this rule needs a `Vec` whose items are `Eq + Hash`"
)]
pub trait Distinct {
    fn repeats(&self) -> bool;
    fn keep_first(&mut self);
}

#[diagnostic::do_not_recommend]
impl<T: Eq + Hash> Distinct for Vec<T> {
    fn repeats(&self) -> bool {
        // A usual list is checked without allocating, a long one without quadratic time.
        if self.len() <= 64 {
            return self
                .iter()
                .enumerate()
                .any(|(at, item)| self[..at].contains(item));
        }
        let mut seen = HashSet::new();
        !self.iter().all(|item| seen.insert(item))
    }

    fn keep_first(&mut self) {
        if self.repeats() {
            let mut seen = HashSet::new();
            let firsts: Vec<_> = self.iter().map(|item| seen.insert(item)).collect();
            let mut firsts = firsts.into_iter();
            self.retain(|_| firsts.next() == Some(true));
        }
    }
}

/// The rule `unique`.
pub fn unique(items: &impl Distinct) -> bool {
    !items.repeats()
}

/// The rewrite `dedup`.
pub fn dedup(items: &mut impl Distinct) {
    items.keep_first();
}
