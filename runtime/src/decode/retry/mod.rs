//! What one attempt at a value teaches the next.
//!
//! serde tells a value's type only once it is too late to leave the value out or offer it in
//! another form. So a failed attempt notes what it found out, and the value is read again.
//! Lessons about a type are bounded by its fields; lessons about the input by [`MOST_GUESSES`].

pub(crate) mod recover;

use std::cell::{Cell, RefCell};

use bumpalo::Bump;

use crate::request::UploadTickets;

const MOST_GUESSES: usize = 64;
/// Attempts stop once they have left this much in the request's arena.
const MOST_WASTE: usize = 16 << 20;

/// The name of the Rust type that a lesson is about.
pub(crate) type Owner = &'static str;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Lesson {
    /// A blank value of this field is left out, so that its default applies.
    Omit(Owner, String),
    /// A blank item or map value of this type is offered as absent, which an `Option` takes.
    BlankIsAbsent(Owner),
    /// This field is offered as absent when it was not sent, which a list takes.
    Offer(Owner, &'static str),
    /// This buffered field is a list, and so is empty when it was not sent.
    EmptyList(Owner, &'static str),
    /// The only item of this list is JSON text for the whole list.
    JsonList(Owner),
    /// This map's values are not objects, so dots and brackets belong to its keys.
    PlainKeys(Owner),
    /// An XML element with only this child is a wrapper around this list.
    Wrapper(Owner, String),
    /// This key of a flat object is meant for something else.
    Drop(String),
    /// The buffered text at this address has this form.
    At(usize, Form),
    /// All buffered text under this key has this form.
    Under(String, Form),
    /// This many combinations were tried for the untagged value whose first text is at this address.
    Tried(usize, usize),
}

/// What buffered text has to be offered as.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Text,
    Number,
    Bool,
    List,
    Object,
    Omitted,
    Variant(&'static [&'static str]),
}

/// What stays the same while one argument is read.
#[derive(Clone, Copy)]
pub(crate) struct Conditions<'r> {
    pub arena: &'r Bump,
    pub depth_limit: usize,
    /// Clean JSON may take the quick path.
    pub quick: bool,
    /// The type's `Shape` has something to say about how it is read.
    pub guided: bool,
    /// A key that is there twice is a mistake, not a list.
    pub body_is_json: bool,
}

pub(crate) struct Attempts<'r> {
    pub conditions: Conditions<'r>,
    pub uploads: UploadTickets,
    lessons: RefCell<Vec<Lesson>>,
    learnt: Cell<bool>,
    guesses: Cell<usize>,
    /// The absent field that this attempt offered a marker for, to learn whether it is a list.
    pub probed: Cell<Option<(Owner, &'static str)>>,
    first_waste: Cell<Option<usize>>,
}

impl<'r> Attempts<'r> {
    #[inline]
    pub fn new(conditions: Conditions<'r>) -> Self {
        Self {
            conditions,
            uploads: UploadTickets::default(),
            lessons: RefCell::default(),
            learnt: Cell::new(false),
            guesses: Cell::new(0),
            probed: Cell::new(None),
            first_waste: Cell::new(None),
        }
    }

    #[inline]
    pub fn is_first(&self) -> bool {
        self.lessons.borrow().is_empty()
    }

    pub fn knows(&self, is_it: impl Fn(&Lesson) -> bool) -> bool {
        self.lessons.borrow().iter().any(is_it)
    }

    pub fn recall<T>(&self, pick: impl FnMut(&Lesson) -> Option<T>) -> Vec<T> {
        self.lessons.borrow().iter().filter_map(pick).collect()
    }

    /// Notes a fact about a type.
    pub fn learn(&self, lesson: Lesson) {
        if !self.knows(|known| *known == lesson) {
            self.lessons.borrow_mut().push(lesson);
            self.learnt.set(true);
        }
    }

    /// Notes something about this input, which the client could otherwise make go on for ever.
    pub fn guess(&self, lessons: impl IntoIterator<Item = Lesson>) {
        if self.guesses.replace(self.guesses.get() + 1) < MOST_GUESSES {
            lessons.into_iter().for_each(|lesson| self.learn(lesson));
        }
    }

    /// Whether single values have taken so many guesses that a key's should be made at once.
    pub fn should_generalise(&self) -> bool {
        self.guesses.get() >= MOST_GUESSES / 4
    }

    pub fn forget(&self, is_it: impl Fn(&Lesson) -> bool) {
        self.lessons.borrow_mut().retain(|lesson| !is_it(lesson));
    }

    /// Whether the attempt that just failed learnt anything.
    pub fn try_again(&self) -> bool {
        let used = self.conditions.arena.allocated_bytes();
        let first = self.first_waste.get().unwrap_or(used);
        self.first_waste.set(Some(first));
        self.probed.set(None);
        self.learnt.replace(false) && used - first <= MOST_WASTE.max(first * 2)
    }
}
