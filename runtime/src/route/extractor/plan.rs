//! The extractors of one route, and the order in which access is settled.

use std::any::{Any, TypeId};

use actix_web::http::StatusCode;
use actix_web::http::header::HeaderValue;

use super::spec::{ExtractorSpec, Requirement};
use crate::bind::{Binding, Plan, RouteContext, Supplier};
use crate::describe::Credential;
use crate::error::{ApiError, Message};
use crate::route::function::{Function, Provider, Use};
use crate::route::inspect;

pub(crate) struct Extractors {
    /// Each after those that it takes. One that is `Clone` is here once.
    pub all: Vec<Planned>,
    /// What `require` names, those with scopes first.
    pub required: Vec<Use>,
}

/// One extractor in one route.
pub(crate) struct Planned {
    pub(super) place: usize,
    pub spec: ExtractorSpec,
    pub function: Function,
    /// By the places of their arguments.
    pub credentials: Vec<(usize, Credential)>,
    /// Those with scopes that name it.
    pub requirements: Vec<Requirement>,
    pub challenges: Vec<HeaderValue>,
    /// How many arguments get its value.
    pub(super) takers: usize,
}

impl Extractors {
    /// Plans a method with all of its extractors. What is wrong is added to `problems`.
    pub fn of(
        method: Plan,
        requirements: &[Requirement],
        context: &RouteContext<'_>,
        problems: &mut Vec<String>,
    ) -> (Function, Self) {
        let mut planner = Planner {
            all: Vec::new(),
            open: Vec::new(),
            context,
            problems,
        };
        let mut method = planner.function(method);
        let mut required: Vec<_> = requirements
            .iter()
            .filter_map(|requirement| planner.require(requirement))
            .collect();
        let mut all = planner.all;
        required.sort_by_key(|wanted| all[wanted.extractor].requirements.is_empty());
        if !all.is_empty() {
            let plans = all.iter_mut().map(|extractor| &mut extractor.function.plan);
            share_request(plans.chain([&mut method.plan]).collect());
        }
        method.sign_ins = sign_ins(required.iter().copied().chain(method.uses()), &all);
        method.admits_body = context.has_body;
        (method, Self { all, required })
    }

    /// The names for `RouteInfo::requires`.
    pub fn required_names(&self, method: &Function) -> Vec<&'static str> {
        let needs_sign_in = |wanted: &Use| {
            let sign_ins = sign_ins([*wanted], &self.all);
            sign_ins.iter().any(|sign_in| !sign_in.is_optional)
        };
        let mut names = Vec::new();
        let required = self.required.iter().copied();
        for wanted in required.chain(method.uses().filter(needs_sign_in)) {
            let name = self.all[wanted.extractor].spec.name;
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }
}

impl Planned {
    #[inline]
    pub fn signs_in(&self) -> bool {
        !self.credentials.is_empty()
    }

    pub fn credential_bindings(&self) -> impl Iterator<Item = (&Binding, Credential)> {
        let bindings = &self.function.plan.bindings;
        let credentials = self.credentials.iter();
        credentials.map(|(place, credential)| (&bindings[*place], *credential))
    }

    #[inline]
    pub(in crate::route) fn check_scopes(&self, value: &dyn Any) -> Result<(), ApiError> {
        for requirement in &self.requirements {
            let mut scopes = requirement.scopes.iter();
            if let Some(scope) = scopes.find(|scope| !(requirement.allows)(value, scope)) {
                let message = Message::new("kind.insufficient_scope").with("scope", scope);
                return Err(ApiError::of_kind(StatusCode::FORBIDDEN, message));
            }
        }
        Ok(())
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
    fn function(&mut self, plan: Plan) -> Function {
        let arguments = plan.arguments().iter().enumerate();
        let mut providers: Vec<_> = arguments
            .filter_map(|(place, binding)| Some((place, self.provider(binding)?)))
            .collect();
        // `Params` refuses a request that cannot be read, before any of the app's code sees it.
        providers.sort_by_key(|(_, provider)| !matches!(provider, Provider::Params));
        let sees_body = plan.reads_body() || plan.bindings.iter().any(Binding::sees_request);
        let mut function = Function {
            admits_body: self.context.has_body && sees_body,
            sign_ins: Vec::new(),
            providers,
            plan,
        };
        function.sign_ins = sign_ins(function.uses(), &self.all);
        function
    }

    fn provider(&mut self, binding: &Binding) -> Option<Provider> {
        Some(match binding.ty.supplier {
            Supplier::Client | Supplier::Common(_) | Supplier::Credential => return None,
            Supplier::AppData => Provider::AppData,
            Supplier::Params => Provider::Params,
            Supplier::FromRequest(extract) => Provider::FromRequest(extract),
            Supplier::Extractor { spec, is_optional } => {
                let spec = spec().downcast::<ExtractorSpec>().ok()?;
                let shared = self.find(spec.id).filter(|_| spec.cloner.is_some());
                let extractor = shared.or_else(|| self.add(*spec))?;
                self.all[extractor].takers += 1;
                Provider::Extractor(Use {
                    extractor,
                    is_optional,
                })
            }
        })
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
        let function = self.function(plan);
        self.open.pop();
        let arguments = spec.arguments.iter().enumerate();
        let mut planned = Planned {
            place: self.all.len(),
            credentials: arguments
                .filter_map(|(place, argument)| Some((place, argument.credential?)))
                .collect(),
            requirements: Vec::new(),
            challenges: Vec::new(),
            takers: 0,
            spec,
            function,
        };
        planned.challenges = challenges(&planned, &self.all);
        self.all.push(planned);
        Some(self.all.len() - 1)
    }

    fn plan(&mut self, spec: &ExtractorSpec) -> Plan {
        let types = inspect::types(&spec.handler);
        // The method's plan checks the common parameters, so that they are no fault of a caller who
        // has yet to be let in. An extractor sees only those that it asks for.
        let mut context = RouteContext {
            has_tail: false,
            ..self.context.clone()
        };
        let commons = &mut context.commons;
        commons.retain(|(common, _)| types.iter().any(|ty| ty.common() == common.ty.common()));
        let plan = Plan::new(
            spec.arguments.iter().cloned().zip(types).collect(),
            &context,
        );
        self.problems
            .extend(inspect::bad_defaults(&spec.handler, &plan.bindings));
        plan
    }
}

/// The extractors that sign in, which `uses` lead to.
fn sign_ins(uses: impl IntoIterator<Item = Use>, all: &[Planned]) -> Vec<Use> {
    let mut found = Vec::new();
    for wanted in uses {
        let extractor = &all[wanted.extractor];
        let inner = extractor.function.sign_ins.iter();
        if !extractor.signs_in() {
            found.extend(inner);
            continue;
        }
        found.push(wanted);
        // Even if none of its own was sent, a bad credential inside it is no anonymous request.
        if wanted.is_optional {
            found.extend(inner.map(|sign_in| Use {
                is_optional: true,
                ..*sign_in
            }));
        }
    }
    found
}

/// One for each `Authorization` scheme that it reads, or an extractor inside it does.
fn challenges(planned: &Planned, all: &[Planned]) -> Vec<HeaderValue> {
    let own = planned
        .credential_bindings()
        .filter_map(|(_, credential)| match credential {
            Credential::Scheme(scheme) => scheme.try_into().ok(),
            Credential::Basic => format!(r#"Basic realm="{}", charset="UTF-8""#, planned.spec.name)
                .try_into()
                .ok(),
            _ => None,
        });
    let inner = planned
        .function
        .uses()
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
