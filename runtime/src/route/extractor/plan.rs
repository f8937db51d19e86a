//! The extractors of one route, and the order in which access is settled.

use std::any::TypeId;

use actix_web::http::header::HeaderValue;
use futures_util::FutureExt;

use super::spec::{ExtractorSpec, Requirement};
use crate::bind::{Binding, Plan, RouteContext, Supplier};
use crate::describe::Credential;
use crate::route::inspect;

#[derive(Default)]
pub(crate) struct Extractors {
    /// Each after those that it takes. One that is `Clone` is here once.
    pub all: Vec<Planned>,
    /// The method's arguments.
    pub uses: Vec<Use>,
    /// What `require` names, those with scopes first.
    pub required: Vec<Use>,
    /// Those with credentials, wherever they stand. They run before all others.
    pub(super) gates: Vec<Use>,
}

/// One extractor in one route.
pub(crate) struct Planned {
    pub(super) place: usize,
    pub spec: ExtractorSpec,
    pub plan: Plan,
    /// Its own arguments that are extractors.
    pub uses: Vec<Use>,
    pub(in crate::route) gates: Vec<Use>,
    pub has_credentials: bool,
    /// Those with scopes that name it.
    pub requirements: Vec<Requirement>,
    pub(super) challenges: Vec<HeaderValue>,
    /// How many arguments get its value.
    pub(super) takers: usize,
}

/// An argument, or a requirement, that asks for an extractor.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    /// Its place among all.
    pub extractor: usize,
    pub is_optional: bool,
}

impl Extractors {
    /// `method` is told which names they read. What is wrong is added to `problems`.
    pub fn new(
        method: &mut Plan,
        requirements: &[Requirement],
        context: &RouteContext<'_>,
        problems: &mut Vec<String>,
    ) -> Self {
        let mut planner = Planner {
            all: Vec::new(),
            open: Vec::new(),
            context,
            problems,
        };
        let uses = planner.uses_of(method);
        let mut required: Vec<_> = requirements
            .iter()
            .filter_map(|own| planner.require(own))
            .collect();
        let mut all = planner.all;
        required.sort_by_key(|own| all[own.extractor].requirements.is_empty());
        if !all.is_empty() {
            share_request(
                all.iter_mut()
                    .map(|own| &mut own.plan)
                    .chain([method])
                    .collect(),
            );
        }
        let gates = gates(&[&required[..], &uses].concat(), &all);
        Self {
            all,
            uses,
            required,
            gates,
        }
    }

    /// Whether a caller can be turned away before anything is bound.
    #[inline]
    pub fn guard_access(&self) -> bool {
        !(self.gates.is_empty() && self.required.is_empty())
    }

    /// The names for `RouteInfo::requires`.
    pub fn required_names(&self) -> Vec<&'static str> {
        let needs_credential = |own: &&Use| {
            gates(&[**own], &self.all)
                .iter()
                .any(|gate| !gate.is_optional)
        };
        let mut names = Vec::new();
        for own in self
            .required
            .iter()
            .chain(self.uses.iter().filter(needs_credential))
        {
            let name = self.all[own.extractor].spec.name;
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }
}

impl Planned {
    /// Whether an argument has to wait for another extractor, or for the body.
    #[inline]
    pub fn waits(&self) -> bool {
        !self.uses.is_empty() || self.plan.injects || self.plan.reads_body()
    }

    pub fn credentials(&self) -> impl Iterator<Item = (&Binding, Credential)> {
        let bindings = self.plan.bindings.iter();
        bindings.filter_map(|binding| Some((binding, binding.argument.credential?)))
    }
}

struct Planner<'p> {
    all: Vec<Planned>,
    /// Those whose arguments are being planned.
    open: Vec<(TypeId, &'static str)>,
    context: &'p RouteContext<'p>,
    problems: &'p mut Vec<String>,
}

impl Planner<'_> {
    fn uses_of(&mut self, plan: &Plan) -> Vec<Use> {
        let take = |binding: &Binding| {
            let spec = binding.ty.declaration?().downcast::<ExtractorSpec>().ok()?;
            let shared = self.find(spec.id).filter(|_| spec.cloner.is_some());
            let extractor = shared.or_else(|| self.add(*spec))?;
            self.all[extractor].takers += 1;
            let is_optional = binding.ty.supplier == Supplier::Declared { is_optional: true };
            Some(Use {
                extractor,
                is_optional,
            })
        };
        plan.arguments().iter().filter_map(take).collect()
    }

    /// A requirement does not take the value, so it shares an argument's.
    fn require(&mut self, requirement: &Requirement) -> Option<Use> {
        let spec = (requirement.spec)();
        let extractor = self.find(spec.id).or_else(|| self.add(spec))?;
        if !requirement.scopes.is_empty() {
            self.all[extractor].requirements.push(*requirement);
        }
        Some(Use {
            extractor,
            is_optional: false,
        })
    }

    fn find(&self, id: TypeId) -> Option<usize> {
        self.all.iter().position(|own| own.spec.id == id)
    }

    /// `None` for a cycle.
    fn add(&mut self, spec: ExtractorSpec) -> Option<usize> {
        if let Some(start) = self.open.iter().position(|(id, _)| *id == spec.id) {
            let names: Vec<_> = self.open[start..].iter().map(|(_, name)| *name).collect();
            let (way, name) = (names.join("` takes `"), spec.name);
            self.problems
                .push(format!("extractors form a cycle: `{way}` takes `{name}`"));
            return None;
        }
        let plan = self.plan(&spec);
        self.open.push((spec.id, spec.name));
        let uses = self.uses_of(&plan);
        self.open.pop();
        let mut planned = Planned {
            place: self.all.len(),
            gates: gates(&uses, &self.all),
            has_credentials: spec.arguments.iter().any(|own| own.credential.is_some()),
            requirements: Vec::new(),
            challenges: Vec::new(),
            takers: 0,
            spec,
            plan,
            uses,
        };
        planned.challenges = challenges(&planned, &self.all);
        self.all.push(planned);
        Some(self.all.len() - 1)
    }

    fn plan(&mut self, spec: &ExtractorSpec) -> Plan {
        let start: inspect::Start<'_> = &|stage| drop((spec.handler)(stage).now_or_never());
        let types = inspect::types(start);
        // The method's plan checks the common parameters, so that they are no fault of a caller who
        // has yet to be let in. An extractor sees only those that it asks for.
        let mut context = RouteContext {
            has_tail: false,
            ..self.context.clone()
        };
        let commons = &mut context.commons;
        commons.retain(|(common, _)| types.iter().any(|own| own.supplier == common.ty.supplier));
        let plan = Plan::new(
            spec.arguments.iter().cloned().zip(types).collect(),
            &context,
        );
        self.problems
            .extend(inspect::bad_defaults(start, &plan.bindings));
        plan
    }
}

/// The extractors with credentials that `uses` lead to.
fn gates(uses: &[Use], all: &[Planned]) -> Vec<Use> {
    let of = |own: &Use| match &all[own.extractor] {
        // Even if it has none of its own, a bad credential inside it is no anonymous request.
        planned if planned.has_credentials && own.is_optional => {
            let inner = planned.gates.iter().map(|gate| Use {
                is_optional: true,
                ..*gate
            });
            [*own].into_iter().chain(inner).collect()
        }
        planned if planned.has_credentials => vec![*own],
        planned => planned.gates.clone(),
    };
    uses.iter().flat_map(of).collect()
}

/// One for each `Authorization` scheme that it reads, or an extractor inside it does.
fn challenges(planned: &Planned, all: &[Planned]) -> Vec<HeaderValue> {
    let own = planned
        .credentials()
        .filter_map(|(_, credential)| match credential {
            Credential::Scheme(scheme) => scheme.try_into().ok(),
            Credential::Basic => format!(r#"Basic realm="{}", charset="UTF-8""#, planned.spec.name)
                .try_into()
                .ok(),
            _ => None,
        });
    let inner = planned
        .uses
        .iter()
        .flat_map(|own| all[own.extractor].challenges.clone());
    let mut challenges: Vec<HeaderValue> = own.chain(inner).collect();
    challenges.dedup();
    challenges
}

/// The method's plan is the last.
fn share_request(mut plans: Vec<&mut Plan>) {
    let keys_of = |plan: &&mut Plan| {
        let keys = plan.bindings.iter().flat_map(Binding::keys);
        let credentials = plan
            .bindings
            .iter()
            .filter_map(|own| match own.argument.credential {
                Some(Credential::Query(name)) => Some(name),
                _ => None,
            });
        keys.chain(credentials).map(String::from).collect()
    };
    let keys: Vec<Vec<String>> = plans.iter().map(keys_of).collect();
    let is_body_taken = plans.iter().any(|plan| plan.takes_whole_body());
    // An extractor may run before a hand-written one has had its turn to take the body.
    let may_be_claimed = plans
        .iter()
        .flat_map(|plan| &plan.bindings)
        .any(Binding::sees_request);
    let method = plans.len() - 1;
    for (place, plan) in plans.iter_mut().enumerate() {
        let others = [&keys[..place], &keys[place + 1..]].concat().concat();
        plan.share_request(
            &others,
            is_body_taken || (may_be_claimed && place != method),
        );
    }
}
