//! A method or an extractor's function, as one route runs it.

use std::any::TypeId;
use std::sync::Arc;

use actix_web::HttpRequest;

use crate::assumptions::TypeKey;
use crate::bind::{Extract, Plan};
use crate::describe::Credential;
use crate::request::RawArgument;
use crate::route::spec::Handler;

pub(crate) struct Function {
    pub role: Role,
    pub plan: Plan,
    pub handler: Arc<dyn Handler>,
    /// The sign-in extractors that this function takes, directly or not. They run before its other
    /// arguments are made. For a method the list is empty, because the pipeline has run them.
    pub sign_ins: Vec<Use>,
    /// Each credential, with the place of its argument.
    pub credentials: Vec<(usize, Credential)>,
    /// The function does not run unless some credential is sent, even if each of them is an `Option`.
    pub needs_a_credential: bool,
    /// The place of each `web::Data` argument, whose slot finds the data in the request.
    pub app_data: Vec<usize>,
    /// The provider of each other argument that the client does not send, with that argument's place. They
    /// are asked in this order.
    pub providers: Vec<(usize, Provider)>,
    /// The body's headers are checked before the providers run.
    pub admits_body: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Method,
    /// The function of the extractor of this type.
    Extractor(TypeId),
    /// The function of a sign-in extractor, or of an extractor that a sign-in depends on.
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
    Params,
    FromRequest(Extract),
    /// The one `FromRequest` that gets the payload on a route whose body is streamed.
    BodyStream(Extract),
    /// The library reads the body. The `FromRequest` is for a coding that only actix can inflate.
    RawBody(RawArgument, Extract),
    Extractor(Use),
}

/// An argument, or a requirement, that asks for an extractor.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    /// The extractor's place among those of the route.
    pub extractor: usize,
    pub need: Need,
    /// Without this, the extractor only has to let the request pass, and its value stays for an argument.
    pub takes_value: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// An `Option` of the value.
    Optional,
    Value,
    /// The requirement at this position, which is not refused for the scopes of a later requirement.
    Requirement(usize),
}

impl Use {
    pub fn is_optional(self) -> bool {
        self.need == Need::Optional
    }
}

impl Function {
    /// Whether a provider or the body has to be waited for before the handler can start.
    pub fn has_to_wait(&self) -> bool {
        self.admits_body || self.plan.reads_body() || !self.providers.is_empty()
    }

    /// Whether any argument is not bound by name.
    pub fn has_provided_arguments(&self) -> bool {
        !(self.credentials.is_empty() && self.app_data.is_empty() && self.providers.is_empty())
    }

    /// Whether binding, or the provider of an argument after the one at `place`, may start to read the body.
    pub fn may_read_body_after(&self, place: usize) -> bool {
        let is_reader = |(later, provider): &(usize, Provider)| {
            let is_request = self.plan.bindings[*later].ty.key == TypeKey::of::<HttpRequest>();
            *later > place && !is_request && !matches!(provider, Provider::Params)
        };
        self.plan.reads_body() || self.providers.iter().any(is_reader)
    }

    /// The function's arguments that are extractors.
    pub fn uses(&self) -> impl Iterator<Item = Use> {
        let providers = self.providers.iter();
        providers.filter_map(|(_, provider)| match provider {
            Provider::Extractor(wanted) => Some(*wanted),
            _ => None,
        })
    }
}
