//! One thing wrong with one value.

use std::borrow::Cow;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{ApiError, Language, Message};
use crate::describe::Source;

/// No reply lists more faults than this.
pub(crate) const MOST_FAULTS: usize = 100;

/// One thing that is wrong with one value. It serialises as `{"in", "name", "code", "message"}`.
///
/// ```
/// use actix_controller::prelude::*;
///
/// #[derive(serde::Deserialize, Validate)]
/// struct Post {
///     #[rule(each(slug))]
///     tags: Vec<String>,
/// }
///
/// let mut post = Post { tags: vec!["rust".into(), "Not a slug".into()] };
/// let fault = &post.validate().unwrap_err().faults()[0];
/// assert_eq!((fault.name(), fault.field(), fault.code()), ("tags[1]", "tags", "slug"));
/// ```
///
/// See [faults](crate::manual::errors#faults) in the manual.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    source: Source,
    name: String,
    code: Cow<'static, str>,
    message: String,
}

impl Fault {
    pub(super) fn in_body(name: &str, code: &str, message: &str) -> Self {
        Self {
            source: Source::Body,
            name: name.into(),
            code: code.to_owned().into(),
            message: message.into(),
        }
    }

    /// Where the value was, or should have been.
    #[must_use]
    pub fn source(&self) -> Source {
        self.source
    }

    /// The path of the value, with dots between its names, such as `items[2].unitPrice`. It is empty for a
    /// fault in the body or the query as a whole.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The last name of the path, without indexes: `email` for `user.email`, `tags` for `tags[2]`.
    #[must_use]
    pub fn field(&self) -> &str {
        let is_index = |part: &&str| {
            let digits = part.strip_suffix(']');
            digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let last = self.name.rsplit(['.', '[']).find(|part| !is_index(part));
        last.unwrap_or_default().trim_end_matches(']')
    }

    /// `missing`, `invalid`, `duplicate`, `unknown_field`, a rule's name, or the `code` that the app has given to a rule.
    #[must_use]
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What was expected, in words.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl Serialize for Fault {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fault = serializer.serialize_struct("Fault", 4)?;
        fault.serialize_field("in", self.source.name())?;
        fault.serialize_field("name", &self.name)?;
        fault.serialize_field("code", &self.code)?;
        fault.serialize_field("message", &self.message)?;
        fault.end()
    }
}

/// Gives the name that a client knows for the value of this source and name.
pub(super) type Rename<'f> = dyn Fn(Source, &str) -> String + 'f;

/// A fault whose language is not chosen yet.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PendingFault {
    source: Source,
    name: String,
    /// The catalog's key for what the message is about, if that has no name.
    subject: &'static str,
    pub message: Message,
}

impl PendingFault {
    /// The name is empty for a value that is checked by hand.
    pub fn new(source: Source, name: String, message: Message) -> Self {
        Self {
            source,
            name,
            subject: "subject.value",
            message,
        }
    }

    /// A fault in the body or the query as a whole.
    pub fn of_source(source: Source, message: Message) -> Self {
        let subject = match source {
            Source::Body => "subject.body",
            Source::Query => "subject.query",
            _ => "subject.request",
        };
        Self {
            subject,
            ..Self::new(source, String::new(), message)
        }
    }

    /// The same fault, in the item at `index` of a list.
    pub fn in_item(mut self, index: usize) -> Self {
        let dot = if self.name.is_empty() || self.name.starts_with('[') {
            ""
        } else {
            "."
        };
        self.name = format!("[{index}]{dot}{}", self.name);
        self
    }

    /// Whether the reply needs only one of the two. A value is missing only once, in whatever words.
    pub fn repeats(&self, earlier: &Self) -> bool {
        let are_both_missing = [self, earlier]
            .iter()
            .all(|fault| fault.message.key == "missing");
        self == earlier
            || (are_both_missing && self.source == earlier.source && self.name == earlier.name)
    }

    pub fn localize(&self, language: &Language<'_>, rename: &Rename<'_>) -> Fault {
        let name = rename(self.source, &self.name);
        let message = if name.is_empty() {
            let subject = language.say(&Message::new(self.subject), None);
            language.say(&self.message, Some(&subject))
        } else {
            language.say(&self.message, Some(&name))
        };
        Fault {
            source: self.source,
            name,
            code: self.message.code().into(),
            message,
        }
    }
}

/// The faults of several functions, each once.
#[derive(Clone, Default)]
pub struct Faults(Vec<PendingFault>);

impl Faults {
    pub(crate) fn join(&mut self, later: Self) {
        if self.0.is_empty() {
            return *self = later;
        }
        self.extend(later.0);
    }

    pub(crate) fn extend(&mut self, later: impl IntoIterator<Item = PendingFault>) {
        for fault in later {
            if self.0.len() < MOST_FAULTS && !self.0.contains(&fault) {
                self.0.push(fault);
            }
        }
    }

    /// Whether one of them is about the value of this name.
    #[cfg(feature = "mcp")]
    pub(crate) fn names(&self, name: &str) -> bool {
        self.0.iter().any(|fault| fault.name == name)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<Faults> for ApiError {
    fn from(faults: Faults) -> Self {
        Self::from_faults(faults.0)
    }
}

/// Any other error is given back.
impl TryFrom<ApiError> for Faults {
    type Error = ApiError;

    fn try_from(error: ApiError) -> Result<Self, ApiError> {
        error.into_faults().map(Self)
    }
}
