//! A method or an extractor's function, as one route runs it.

use crate::bind::{Extract, Plan};

pub(crate) struct Function {
    pub plan: Plan,
    /// Each argument that needs one, by its place, in the order in which they are asked.
    pub providers: Vec<(usize, Provider)>,
    /// The extractors that sign in, which it leads to. They run before all of its other providers.
    pub sign_ins: Vec<Use>,
    /// The body's headers are checked before its providers run.
    pub admits_body: bool,
}

/// Where an argument that the client does not send comes from.
#[derive(Clone, Copy)]
pub(crate) enum Provider {
    AppData,
    Params,
    FromRequest(Extract),
    Extractor(Use),
}

/// An argument, or a requirement, that asks for an extractor.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    /// Its place among the route's extractors.
    pub extractor: usize,
    pub is_optional: bool,
}

impl Function {
    /// Its arguments that are extractors.
    pub fn uses(&self) -> impl Iterator<Item = Use> {
        let providers = self.providers.iter();
        providers.filter_map(|(_, provider)| match provider {
            Provider::Extractor(wanted) => Some(*wanted),
            _ => None,
        })
    }
}
