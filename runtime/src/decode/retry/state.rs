//! What the failed attempts at one value have found out.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;

use super::scalar::{Form, Scalar};
use crate::assumptions::TypeKey;
use crate::decode::error::DecodeError;
use crate::error::Step;
use crate::request::{Node, Upload, UploadTickets};

/// Adjustments for a type are bounded by its fields, and those for the input by this.
const MOST_GUESSES: usize = 64;
/// Attempts stop once they have left this many bytes in the request's arena.
const MOST_WASTE: usize = 16 << 20;

/// A change in how the next attempt offers a value. Most hold the type that they are about.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::decode) enum Adjustment {
    /// A blank value of this field is left out, so that its default applies.
    OmitBlank(TypeKey, String),
    /// A blank item or map value of this type is offered as absent, which an `Option` takes.
    BlankIsAbsent(TypeKey),
    /// This field is offered as absent when it was not sent, which a list takes.
    OfferMissing(TypeKey, &'static str),
    /// This buffered field is a list, and so is empty when it was not sent.
    EmptyList(TypeKey, &'static str),
    /// The only item of this list is JSON text for the whole list.
    JsonList(TypeKey),
    /// This map's values are not objects, so dots and brackets belong to its keys.
    PlainKeys(TypeKey),
    /// An XML element with only this child is a wrapper around this list.
    UnwrapElement(TypeKey, String),
    /// This key of a flat object is meant for something else.
    DropKey(String),
    /// The buffered text at this address has this form.
    FormAt(usize, Form),
    /// All buffered text under this key has this form.
    FormUnder(String, Form),
    /// The combination of this number was tried for the untagged value whose first text is at
    /// this address.
    TriedCombination(usize, usize),
}

/// What stays the same while one value is read.
#[derive(Clone, Copy)]
pub(crate) struct Context<'r> {
    pub arena: &'r Bump,
    pub depth_limit: usize,
    /// Clean JSON may take the fast path.
    pub may_read_fast: bool,
    /// The type's `Shape` has something to say about how it is read.
    pub follows_shape: bool,
    /// A key that is there twice is a mistake, not a list.
    pub body_is_json: bool,
}

pub(crate) struct Retry<'r> {
    context: Context<'r>,
    tickets: UploadTickets,
    adjustments: RefCell<Vec<Adjustment>>,
    /// The current attempt has added an adjustment.
    has_news: Cell<bool>,
    guesses: Cell<usize>,
    /// The missing field that this attempt offered a probe for, to see whether it is a list.
    probed: Cell<Option<(TypeKey, &'static str)>>,
    /// How much of the arena was in use after the first attempt.
    first_usage: Cell<Option<usize>>,
}

impl<'r> Retry<'r> {
    #[inline]
    pub fn new(context: Context<'r>) -> Self {
        Self {
            context,
            tickets: UploadTickets::default(),
            adjustments: RefCell::default(),
            has_news: Cell::new(false),
            guesses: Cell::new(0),
            probed: Cell::new(None),
            first_usage: Cell::new(None),
        }
    }

    #[inline]
    pub(in crate::decode) fn context(&self) -> &Context<'r> {
        &self.context
    }

    pub(in crate::decode) fn ticket_for(&self, upload: &Upload) -> Vec<u8> {
        self.tickets.issue(upload)
    }

    /// Whether the attempt that has just failed found out anything, at a cost that can be borne.
    pub(in crate::decode) fn should_try_again(&self) -> bool {
        let usage = self.context.arena.allocated_bytes();
        let first = self.first_usage.get().unwrap_or(usage);
        self.first_usage.set(Some(first));
        self.probed.set(None);
        self.has_news.replace(false) && usage - first <= MOST_WASTE.max(first * 2)
    }

    /// Notes a fact about a type.
    pub(in crate::decode) fn adjust(&self, adjustment: Adjustment) {
        if !self.has(&adjustment) {
            self.adjustments.borrow_mut().push(adjustment);
            self.has_news.set(true);
        }
    }

    /// Notes something about this input, which the client could otherwise make go on for ever.
    pub(in crate::decode) fn guess(&self, adjustments: impl IntoIterator<Item = Adjustment>) {
        let earlier = self.guesses.replace(self.guesses.get() + 1);
        if earlier < MOST_GUESSES {
            for adjustment in adjustments {
                self.adjust(adjustment);
            }
        }
    }

    /// Gives `scalar` a form. After many guesses, as for a long list, all under its key get it.
    pub(super) fn form_adjustment(&self, scalar: Scalar<'r>, form: Form) -> Adjustment {
        if self.guesses.get() >= MOST_GUESSES / 4 {
            Adjustment::FormUnder(scalar.key.into(), form)
        } else {
            Adjustment::FormAt(scalar.address(), form)
        }
    }

    pub(super) fn forget_forms_of(&self, scalars: &[Scalar<'r>]) {
        let is_theirs = |at: usize| scalars.iter().any(|scalar| scalar.address() == at);
        self.adjustments
            .borrow_mut()
            .retain(|own| !matches!(own, Adjustment::FormAt(at, _) if is_theirs(*at)));
    }

    #[inline]
    pub(in crate::decode) fn is_first_attempt(&self) -> bool {
        self.adjustments.borrow().is_empty()
    }

    #[inline]
    fn any(&self, is_it: impl Fn(&Adjustment) -> bool) -> bool {
        self.adjustments.borrow().iter().any(is_it)
    }

    #[inline]
    pub(in crate::decode) fn has(&self, adjustment: &Adjustment) -> bool {
        self.any(|own| own == adjustment)
    }

    #[inline]
    pub(in crate::decode) fn treats_blank_as_absent(&self, target: TypeKey) -> bool {
        self.any(|own| matches!(own, Adjustment::BlankIsAbsent(of) if *of == target))
    }

    pub(in crate::decode) fn omits_blank(&self, target: TypeKey, field: &str) -> bool {
        self.any(
            |own| matches!(own, Adjustment::OmitBlank(of, key) if *of == target && key == field),
        )
    }

    pub(in crate::decode) fn unwraps_element(&self, target: TypeKey, child: &str) -> bool {
        self.any(|own| matches!(own, Adjustment::UnwrapElement(of, key) if *of == target && key == child))
    }

    pub(in crate::decode) fn drops_key(&self, key: &str) -> bool {
        self.any(|own| matches!(own, Adjustment::DropKey(dropped) if dropped == key))
    }

    /// The fields that `target` has missed.
    pub(in crate::decode) fn missing_fields(&self, target: TypeKey) -> Vec<&'static str> {
        let field = |own: &Adjustment| match own {
            Adjustment::OfferMissing(of, field) if *of == target => Some(*field),
            _ => None,
        };
        self.adjustments.borrow().iter().filter_map(field).collect()
    }

    pub(super) fn combinations_tried(&self, first: Scalar<'r>) -> usize {
        let is_its = |own: &&Adjustment| matches!(own, Adjustment::TriedCombination(at, _) if *at == first.address());
        self.adjustments.borrow().iter().filter(is_its).count()
    }

    /// The form to offer a buffered value in, if not as it was sent.
    #[inline]
    pub(in crate::decode) fn form_of(
        &self,
        key: &'r str,
        node: Node<'r>,
        is_item: bool,
        is_untagged: bool,
    ) -> Option<Form> {
        if self.is_first_attempt() && !is_untagged {
            return None;
        }
        let scalar = Scalar::new(key, node)?;
        let form = |own: &Adjustment| match own {
            Adjustment::FormAt(at, form) if *at == scalar.address() => Some(*form),
            Adjustment::FormUnder(own_key, form) if own_key == key => Some(*form),
            _ => None,
        };
        let adjustments = self.adjustments.borrow();
        let mut forms = adjustments.iter().filter_map(form);
        match forms.find(|form| scalar.can_take(*form, is_item)) {
            None if is_untagged => scalar.evident_form(),
            form => form,
        }
    }

    /// What to offer for a buffered field that was not sent: an empty list if it is known to be a
    /// list, and until then a probe, whose refusal tells the type.
    pub(in crate::decode) fn stand_in(&self, target: TypeKey, field: &'static str) -> Node<'r> {
        if self.has(&Adjustment::EmptyList(target, field)) {
            return Node::List(&[]);
        }
        self.probed.set(Some((target, field)));
        Node::Probe
    }

    pub(super) fn probed(&self) -> Option<(TypeKey, &'static str)> {
        self.probed.get()
    }

    /// A type that takes anything takes a probe too, and must not keep it for a value.
    #[inline]
    pub(in crate::decode) fn check_no_probe_was_taken(&self) -> Result<(), DecodeError> {
        match self.probed.get() {
            Some((_, field)) => Err(DecodeError::of("missing").within(Step::Key(field.into()))),
            None => Ok(()),
        }
    }
}
