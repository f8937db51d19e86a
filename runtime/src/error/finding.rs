//! A fault while it is being collected: what is wrong, and the way to the value.

use std::fmt::Write;

use super::Message;

/// Clients choose the keys of maps, and a reply should not grow with them.
const LONGEST_KEY: usize = 128;

/// One step on the way to a value.
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    /// A method's argument or a set of common parameters, by its place in the route's plan.
    Argument(usize),
    /// A field's name and aliases.
    Field(&'static [&'static str]),
    Key(String),
    Index(usize),
}

impl Step {
    pub(crate) fn is_named(&self, name: &str) -> bool {
        match self {
            Self::Field(names) => names.contains(&name),
            Self::Key(key) => key == name,
            _ => false,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Finding {
    /// From the value outwards, as each container adds its own step.
    pub steps: Vec<Step>,
    pub message: Message,
}

impl Finding {
    /// A fault of the value at hand.
    pub fn new(message: Message) -> Self {
        let steps = Vec::new();
        Self { steps, message }
    }

    /// Whether a field on the way to it has more than one name.
    pub fn has_aliases(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::Field([_, _, ..])))
    }

    /// Whether its outermost step is into the member of this name.
    pub fn is_in(&self, name: &str) -> bool {
        self.steps.last().is_some_and(|step| step.is_named(name))
    }
}

/// Builds a name such as `items[2].price`.
#[derive(Default)]
pub(crate) struct FaultName(pub String);

impl FaultName {
    /// The name that a finding's steps spell.
    pub fn of(steps: &[Step]) -> String {
        let mut name = Self::default();
        for step in steps.iter().rev() {
            name.push(step);
        }
        name.0
    }

    pub fn push(&mut self, step: &Step) {
        match step {
            Step::Field(names) => self.push_key(names.first().copied().unwrap_or_default()),
            Step::Key(key) => self.push_key(key),
            Step::Index(index) => self.push_index(index),
            Step::Argument(_) => {}
        }
    }

    pub fn push_key(&mut self, key: &str) {
        if !self.0.is_empty() {
            self.0.push('.');
        }
        self.0.extend(key.chars().take(LONGEST_KEY));
    }

    pub fn push_index(&mut self, index: impl std::fmt::Display) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.0, "[{index:.LONGEST_KEY$}]");
    }
}
