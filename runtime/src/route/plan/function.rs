//! A method or an extractor's function, as one route runs it.

use std::any::{Any, TypeId};
use std::sync::Arc;

use actix_web::HttpRequest;

use super::handler::Handler;
use crate::assumptions::TypeKey;
use crate::bind::{Extract, Plan};
use crate::describe::Credential;
use crate::request::RawArgument;

pub(crate) struct Function {
    pub role: Role,
    pub plan: Plan,
    pub handler: Arc<dyn Handler>,
    /// The extractors that sign in, and that this one takes, directly or not. They run before its other
    /// arguments are made. For a method the list is empty, as the pipeline has run them.
    pub sign_ins: Vec<Use>,
    /// By the places of their arguments.
    pub credentials: Vec<(usize, Credential)>,
    /// It does not run without any of them, even if each is an `Option`.
    pub needs_a_credential: bool,
    /// Each other argument that needs one, by its place, in the order in which they are asked.
    pub providers: Vec<(usize, Provider)>,
    /// The body's headers are checked before its providers run.
    pub admits_body: bool,
    /// What [`has_to_wait`](Self::has_to_wait) says, which is settled at mount.
    pub waits: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Method,
    /// The function of the extractor of this type.
    Extractor(TypeId),
    /// The same, if that extractor signs in, or one that signs in takes it.
    SignIn(TypeId),
}

impl Role {
    pub fn extractor(self) -> Option<TypeId> {
        match self {
            Self::Method => None,
            Self::Extractor(id) | Self::SignIn(id) => Some(id),
        }
    }
}

/// Where an argument that the client does not send comes from.
#[derive(Clone, Copy)]
pub(crate) enum Provider {
    /// The slot finds it in the request.
    AppData,
    Params,
    FromRequest(Extract),
    /// The library reads the body. The `FromRequest` is for a coding that only actix can inflate.
    RawBody(RawArgument, Extract),
    Extractor(Use),
    /// A method's argument whose extractor has run in the step of signing in, and has kept its value.
    SignedIn(Use),
}

/// What a provider gives. It is `None` for an `Option` that stays empty.
pub(crate) type Value = Option<Box<dyn Any>>;

/// An argument, or a requirement, that asks for an extractor.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    /// Its place among the route's extractors.
    pub extractor: usize,
    pub need: Need,
    /// If not, it only has to let the request pass, and its value stays for an argument.
    pub takes_value: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// As an `Option`.
    Optional,
    Value,
    /// As the requirement at this position, which is not refused for the scopes of a later one.
    Requirement(usize),
}

impl Use {
    pub fn is_optional(self) -> bool {
        self.need == Need::Optional
    }
}

impl Function {
    /// Whether there is something to prepare before its handler starts.
    pub fn has_to_wait(&self) -> bool {
        let is_at_hand = |provider| matches!(provider, Provider::AppData | Provider::SignedIn(_));
        self.admits_body
            || !self
                .providers
                .iter()
                .all(|(_, provider)| is_at_hand(*provider))
    }

    /// Whether its binding, or the provider of an argument after the one at `place`, may start to read the body.
    pub fn may_read_body_after(&self, place: usize) -> bool {
        let is_reader = |(later, provider): &(usize, Provider)| {
            let is_request = self.plan.bindings[*later].ty.key == TypeKey::of::<HttpRequest>();
            *later > place
                && !is_request
                && !matches!(provider, Provider::AppData | Provider::Params)
        };
        self.plan.reads_body() || self.providers.iter().any(is_reader)
    }

    /// Its arguments that are extractors.
    pub fn uses(&self) -> impl Iterator<Item = Use> {
        let providers = self.providers.iter();
        providers.filter_map(|(_, provider)| match provider {
            Provider::Extractor(wanted) | Provider::SignedIn(wanted) => Some(*wanted),
            _ => None,
        })
    }
}
