//! What the failed attempts at one value have found out.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;

use super::question::{Answer, Question};
use super::scalar::{Form, Scalar};
use crate::assumptions::{self, TypeKey};
use crate::request::{Node, Upload, UploadTickets};

/// Adjustments for a type are bounded by its fields, and those for the input by this.
const MOST_GUESSES: usize = 64;
/// The same for questions about keys.
const MOST_ANSWERS: usize = 64;
/// Attempts stop once they have left this many bytes in the request's arena.
const MOST_WASTE: usize = 16 << 20;
/// In a question, this stands for a whole value in place of one of its keys.
const WHOLE_VALUE: &str = "\0whole";

/// A change in how the next attempt offers a value. Most hold the type that they are about.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::decode) enum Adjustment {
    /// A blank value of this field is left out, so that its default applies.
    OmitBlank(TypeKey, String),
    /// A blank item or map value of this type is offered as absent, which an `Option` takes.
    BlankIsAbsent(TypeKey),
    /// This field is offered as absent when it was not sent, which a list takes.
    OfferMissing(TypeKey, &'static str),
    /// This field has no members, so keys such as `size.max` are not a part of it.
    IgnoreDotted(TypeKey, String),
    /// This list is empty if its only item is blank.
    BlankListIsEmpty(TypeKey),
    /// serde buffers this struct, so its fields have to be asked for.
    Buffers(TypeKey),
    /// A buffered type has refused something in its own words: a blank, a time, or what fits no variant.
    AskAboutText,
    /// The keys of the buffered map under this key are numbers or booleans.
    TypedKeys(String),
    /// The only item of this list is JSON text for the whole list.
    JsonList(TypeKey),
    /// This map's values are not objects, so dots and brackets belong to its keys.
    PlainKeys(TypeKey),
    /// An XML element with this outline is a wrapper around this list.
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

/// What follows an attempt.
pub(in crate::decode) enum Next {
    /// Its outcome stands.
    Done,
    TryAgain,
    /// Another attempt would differ, but costs too much.
    GiveUp,
}

pub(crate) struct Retry<'r> {
    context: Context<'r>,
    tickets: UploadTickets,
    adjustments: RefCell<Vec<Adjustment>>,
    /// The current attempt has added an adjustment.
    has_news: Cell<bool>,
    guesses: Cell<usize>,
    /// What this attempt has offered a probe for. There is one at a time, as refusals look alike.
    question: RefCell<Option<Question>>,
    answers: RefCell<Vec<(TypeKey, String, Answer)>>,
    /// This attempt has offered a probe, so its outcome does not count.
    has_probed: Cell<bool>,
    /// The enum whose tag was read last. It reads its fields only after the object has ended.
    tagged: Cell<Option<TypeKey>>,
    /// The type that last buffered a whole value, as an untagged enum does.
    untagged: Cell<Option<TypeKey>>,
    /// The address of the buffered text that a probe replaces. See `decode::swallowed`.
    probed_text: Option<usize>,
    /// How much of the arena was in use after the first attempt.
    first_usage: Cell<Option<usize>>,
}

impl<'r> Retry<'r> {
    pub fn new(context: Context<'r>) -> Self {
        Self {
            context,
            tickets: UploadTickets::default(),
            adjustments: RefCell::default(),
            has_news: Cell::new(false),
            guesses: Cell::new(0),
            question: RefCell::default(),
            answers: RefCell::default(),
            has_probed: Cell::new(false),
            tagged: Cell::new(None),
            untagged: Cell::new(None),
            probed_text: None,
            first_usage: Cell::new(None),
        }
    }

    /// A copy for one attempt that offers a probe in place of `scalar`, and is then thrown away.
    pub(in crate::decode) fn probing(&self, scalar: Scalar<'r>) -> Self {
        Self {
            adjustments: self.adjustments.clone(),
            answers: self.answers.clone(),
            probed_text: Some(scalar.address()),
            ..Self::new(self.context)
        }
    }

    pub(in crate::decode) fn is_probing(&self, node: Node<'r>) -> bool {
        let address = || Scalar::new("", node).map(|scalar| scalar.address());
        self.probed_text.is_some() && self.probed_text == address()
    }

    pub(in crate::decode) fn context(&self) -> &Context<'r> {
        &self.context
    }

    pub(in crate::decode) fn ticket_for(&self, upload: &Upload) -> Vec<u8> {
        self.tickets.issue(upload)
    }

    pub(in crate::decode) fn end_attempt(&self) -> Next {
        if self.has_probed.take() {
            self.answer(Answer::Ignored);
        }
        if !self.has_news.take() {
            return Next::Done;
        }
        let usage = self.context.arena.allocated_bytes();
        let first = self.first_usage.get().unwrap_or(usage);
        self.first_usage.set(Some(first));
        if usage - first <= MOST_WASTE.max(first * 2) {
            Next::TryAgain
        } else {
            Next::GiveUp
        }
    }

    pub(in crate::decode) fn note_tagged(&self, target: TypeKey) {
        self.tagged.set(Some(target));
    }

    pub(super) fn is_tagged(&self, target: TypeKey) -> bool {
        self.tagged.get() == Some(target)
    }

    /// Returns whether the caller is to offer `target` a probe. No variant takes one, so its refusal
    /// shows how the enum words a mismatch, which `#[serde(expecting)]` can change.
    pub(in crate::decode) fn start_untagged(&self, target: TypeKey) -> bool {
        self.untagged.set(Some(target));
        self.has(&Adjustment::AskAboutText)
            && self.answer_for(target, WHOLE_VALUE).is_none()
            && self.ask_about_member(target, WHOLE_VALUE)
    }

    pub(super) fn is_untagged(&self, target: TypeKey) -> bool {
        self.untagged.get() == Some(target)
    }

    pub(super) fn is_asking_for_mismatch(&self, target: TypeKey) -> bool {
        matches!(&*self.question.borrow(), Some(Question::Member(of, key)) if *of == target && key == WHOLE_VALUE)
    }

    /// Whether `reason` is what `target` says of a value that fits none of its variants.
    pub(super) fn is_mismatch(&self, target: TypeKey, reason: &str) -> bool {
        assumptions::is_untagged_mismatch(reason)
            || self.answer_for(target, WHOLE_VALUE) == Some(Answer::Mismatch(reason.into()))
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
    pub(in crate::decode) fn form_adjustment(&self, scalar: Scalar<'r>, form: Form) -> Adjustment {
        self.form_adjustment_at(scalar.address(), scalar.key, form)
    }

    fn form_adjustment_at(&self, address: usize, key: &str, form: Form) -> Adjustment {
        if self.guesses.get() >= MOST_GUESSES / 4 {
            Adjustment::FormUnder(key.into(), form)
        } else {
            Adjustment::FormAt(address, form)
        }
    }

    pub(in crate::decode) fn forget_forms_of(&self, scalars: &[Scalar<'r>]) {
        let is_theirs = |at: usize| scalars.iter().any(|scalar| scalar.address() == at);
        self.adjustments.borrow_mut().retain(
            |adjustment| !matches!(adjustment, Adjustment::FormAt(at, _) if is_theirs(*at)),
        );
    }

    pub(in crate::decode) fn is_first_attempt(&self) -> bool {
        self.adjustments.borrow().is_empty()
    }

    fn any(&self, is_it: impl Fn(&Adjustment) -> bool) -> bool {
        self.adjustments.borrow().iter().any(is_it)
    }

    pub(in crate::decode) fn has(&self, adjustment: &Adjustment) -> bool {
        self.any(|made| made == adjustment)
    }

    pub(in crate::decode) fn treats_blank_as_absent(&self, target: TypeKey) -> bool {
        self.any(|adjustment| matches!(adjustment, Adjustment::BlankIsAbsent(of) if *of == target))
    }

    pub(in crate::decode) fn omits_blank(&self, target: TypeKey, field: &str) -> bool {
        self.any(
            |adjustment| matches!(adjustment, Adjustment::OmitBlank(of, key) if *of == target && key == field),
        )
    }

    pub(in crate::decode) fn ignores_dotted(&self, target: TypeKey, field: &str) -> bool {
        self.any(
            |adjustment| matches!(adjustment, Adjustment::IgnoreDotted(of, key) if *of == target && key == field),
        )
    }

    pub(in crate::decode) fn has_typed_keys(&self, map: &str) -> bool {
        self.any(|adjustment| matches!(adjustment, Adjustment::TypedKeys(key) if key == map))
    }

    pub(in crate::decode) fn unwraps_element(&self, target: TypeKey, outline: &str) -> bool {
        self.any(|adjustment| matches!(adjustment, Adjustment::UnwrapElement(of, key) if *of == target && key == outline))
    }

    pub(in crate::decode) fn drops_key(&self, key: &str) -> bool {
        self.any(|adjustment| matches!(adjustment, Adjustment::DropKey(dropped) if dropped == key))
    }

    /// The fields that `target` has missed.
    pub(in crate::decode) fn missing_fields(&self, target: TypeKey) -> Vec<&'static str> {
        let field = |adjustment: &Adjustment| match adjustment {
            Adjustment::OfferMissing(of, field) if *of == target => Some(*field),
            _ => None,
        };
        self.adjustments.borrow().iter().filter_map(field).collect()
    }

    pub(super) fn combinations_tried(&self, first: Scalar<'r>) -> usize {
        let is_its = |adjustment: &&Adjustment| matches!(adjustment, Adjustment::TriedCombination(at, _) if *at == first.address());
        self.adjustments.borrow().iter().filter(is_its).count()
    }

    /// The form to offer a buffered value in, if not as it was sent.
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
        let form = |adjustment: &Adjustment| match adjustment {
            Adjustment::FormAt(at, form) if *at == scalar.address() => Some(*form),
            Adjustment::FormUnder(own_key, form) if own_key == key => Some(*form),
            _ => None,
        };
        let adjustments = self.adjustments.borrow();
        let forms = adjustments
            .iter()
            .filter_map(form)
            .filter(|form| scalar.can_take(*form, is_item));
        // Digits are a guess, which a later refusal of them outranks.
        match forms.min_by_key(|form| *form == Form::Digits) {
            None if is_untagged => scalar.evident_form(),
            form => form,
        }
    }

    /// What an object of this type does with `key`, if that has been found out.
    pub(in crate::decode) fn answer_for(&self, target: TypeKey, key: &str) -> Option<Answer> {
        let answers = self.answers.borrow();
        let found = answers
            .iter()
            .find(|(of, field, _)| *of == target && field == key);
        found.map(|(.., answer)| answer.clone())
    }

    /// Whether the outcome of this attempt counts, and some question has been answered before it.
    pub(in crate::decode) fn has_answers(&self) -> bool {
        !self.has_probed.get() && !self.answers.borrow().is_empty()
    }

    /// Returns whether the caller is to offer a probe under `key`.
    pub(in crate::decode) fn ask_about_member(&self, target: TypeKey, key: &str) -> bool {
        self.answers.borrow().len() < MOST_ANSWERS
            && self.ask(|| Question::Member(target, key.into()))
    }

    /// Returns whether the caller is to offer a probe in place of `scalar`, which gets `form` from
    /// then on if its type turns out to parse text.
    pub(in crate::decode) fn ask_about_scalar(&self, scalar: Scalar<'r>, form: Form) -> bool {
        !self.has_asked_about(scalar, form)
            && self.guesses.get() < MOST_GUESSES
            && self.ask(|| Question::Scalar(scalar.address(), scalar.key.into(), form))
    }

    /// Whether the question about `scalar` has had its answer, or is waiting for its turn.
    pub(in crate::decode) fn is_settled_or_waiting(&self, scalar: Scalar<'r>, form: Form) -> bool {
        self.has_probed.get() || self.has_asked_about(scalar, form)
    }

    fn has_asked_about(&self, scalar: Scalar<'r>, form: Form) -> bool {
        self.any(|adjustment| match adjustment {
            Adjustment::FormAt(at, _) => *at == scalar.address(),
            Adjustment::FormUnder(key, asked_form) => {
                key == scalar.key && [form, Form::AsSent].contains(asked_form)
            }
            _ => false,
        })
    }

    fn ask(&self, question: impl FnOnce() -> Question) -> bool {
        let is_first = !self.has_probed.replace(true);
        if is_first {
            self.question.replace(Some(question()));
        }
        is_first
    }

    /// Notes what became of this attempt's probe. The first answer counts.
    pub(in crate::decode) fn answer(&self, answer: Answer) {
        // Another member's fault may have come before the probe's turn. It is mended first.
        if answer == Answer::Ignored && self.has_news.get() {
            self.question.take();
        }
        match self.question.take() {
            Some(Question::Member(target, key)) => {
                self.answers.borrow_mut().push((target, key, answer));
                self.has_news.set(true);
            }
            Some(Question::Scalar(address, key, form)) => {
                let form = if answer.parses_text() {
                    form
                } else {
                    Form::AsSent
                };
                self.guesses.set(self.guesses.get() + 1);
                self.adjust(self.form_adjustment_at(address, &key, form));
                self.has_news.set(true);
            }
            None => {}
        }
    }
}
