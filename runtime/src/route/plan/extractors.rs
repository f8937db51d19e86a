//! The extractors of one route, once they are planned.

use std::any::{Any, TypeId};
use std::sync::OnceLock;

use super::function::{Function, Need, Use};
#[cfg(feature = "openapi")]
use crate::bind::Binding;
use crate::bind::Plan;
use crate::describe::Credential;
use crate::route::spec::{ExtractorSpec, Requirement};

pub(crate) struct Extractors {
    /// Each extractor once, after the extractors that it takes.
    pub all: Vec<Planned>,
    /// What `require` names, from the `Api` inwards.
    pub required: Vec<Use>,
    /// The extractors that are required, or are arguments of the method.
    pub roots: Vec<Use>,
    /// The extractors that sign in, wherever they stand.
    pub sign_ins: Vec<Use>,
}

/// One extractor in one route.
pub(crate) struct Planned {
    pub spec: ExtractorSpec,
    pub function: Function,
    /// The route's requirements that name this extractor with scopes, each with its position.
    pub scoped: Vec<(usize, Requirement)>,
    /// The extractor's own credentials, and then those of the extractors inside it.
    pub all_credentials: Vec<CredentialUse>,
}

/// A credential, with the extractor that reads it.
#[derive(Clone, Copy)]
pub(crate) struct CredentialUse {
    pub credential: Credential,
    pub extractor: TypeId,
    pub name: &'static str,
}

impl Extractors {
    pub fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.all.iter().map(|extractor| &extractor.function.plan)
    }

    /// The names for `RouteInfo::requires`, those with scopes first.
    pub fn required_names(&self, method: &Function) -> Vec<&'static str> {
        let needs_sign_in = |wanted: &Use| {
            let sign_ins = sign_ins([*wanted], &self.all);
            sign_ins.iter().any(|sign_in| !sign_in.is_optional())
        };
        let mut required = self.required.clone();
        required.sort_by_key(|wanted| self.all[wanted.extractor].scoped.is_empty());
        let mut names = Vec::new();
        for wanted in required
            .into_iter()
            .chain(method.uses().filter(needs_sign_in))
        {
            let name = self.all[wanted.extractor].spec.name;
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }
}

impl Planned {
    #[cfg(feature = "openapi")]
    pub fn credential_bindings(&self) -> impl Iterator<Item = (&Binding, Credential)> {
        let bindings = &self.function.plan.bindings;
        let credentials = self.function.credentials.iter();
        credentials.map(|(place, credential)| (&bindings[*place], *credential))
    }

    /// The first scope that `value` lacks, after the position of the requirement that names it.
    pub fn missing_scope(&self, value: &dyn Any) -> Option<(usize, &'static str)> {
        self.scoped.iter().find_map(|(position, requirement)| {
            let mut scopes = requirement.scopes.iter();
            Some((
                *position,
                *scopes.find(|scope| !(requirement.allows)(value, scope))?,
            ))
        })
    }
}

/// The extractors that sign in, which `uses` lead to.
pub(super) fn sign_ins(uses: impl IntoIterator<Item = Use>, all: &[Planned]) -> Vec<Use> {
    let mut found = Vec::new();
    for wanted in uses {
        let wanted = Use {
            takes_value: false,
            ..wanted
        };
        let extractor = &all[wanted.extractor];
        if !extractor.spec.signs_in() {
            found.extend(&extractor.function.sign_ins);
        } else if wanted.is_optional() {
            // A bad credential inside the extractor is no anonymous request, even if none of its own was sent.
            let need = Need::Optional;
            found.push(wanted);
            found.extend(
                extractor
                    .function
                    .sign_ins
                    .iter()
                    .map(|inner| Use { need, ..*inner }),
            );
        } else {
            found.push(Use {
                need: Need::Value,
                ..wanted
            });
        }
    }
    found
}

/// The plans of the extractors that `from_request` or an interceptor has reached in one route, which its mount could not
/// see. This is a list that only grows, so that a plan can be borrowed for as long as the route.
#[derive(Default)]
pub(crate) struct LatePlans(OnceLock<Box<LatePlan>>);

struct LatePlan {
    /// The extractor's type, and whether an `Option` of it was asked for.
    id: (TypeId, Need),
    /// The error lists the extractor's mistakes.
    extractors: Result<Extractors, String>,
    rest: LatePlans,
}

impl LatePlans {
    /// The plan for the extractor of the type `id`, which `plan` makes if this is its first use.
    pub(super) fn get_or_plan(
        &self,
        id: (TypeId, Need),
        plan: &dyn Fn() -> Result<Extractors, String>,
    ) -> Result<&Extractors, &str> {
        let first = self.0.get_or_init(|| {
            Box::new(LatePlan {
                id,
                extractors: plan(),
                rest: Self::default(),
            })
        });
        if first.id == id {
            first.extractors.as_ref().map_err(String::as_str)
        } else {
            first.rest.get_or_plan(id, plan)
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Extractors> {
        let all = std::iter::successors(self.0.get(), |late| late.rest.0.get());
        all.filter_map(|late| late.extractors.as_ref().ok())
    }
}
