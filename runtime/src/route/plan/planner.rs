//! The extractors of one route, planned at mount.

use std::any::{Any, TypeId};
use std::sync::Arc;

use super::spec::{ExtractorSpec, Requirement};
use crate::bind::{Binding, Plan, RouteContext, Supplier};
use crate::describe::Credential;
use crate::request::credential;
use crate::route::call::Call;
use crate::route::function::{Function, Need, Provider, Role, Use};
use crate::route::handler::Handler;
use crate::route::{Route, inspect};

pub(crate) struct Extractors {
    /// Each type once, after those that it takes.
    pub all: Vec<Planned>,
    /// What `require` names, from the `Api` inwards.
    pub required: Vec<Use>,
    /// Those that are required, or are arguments of the method.
    pub roots: Vec<Use>,
    /// Those that sign in, wherever they stand.
    pub sign_ins: Vec<Use>,
}

/// One extractor in one route.
pub(crate) struct Planned {
    pub spec: ExtractorSpec,
    pub function: Function,
    /// The route's requirements that name it with scopes, by their positions.
    pub scoped: Vec<(usize, Requirement)>,
    /// Its own credentials, and then those of the extractors inside it.
    pub(super) all_credentials: Vec<CredentialUse>,
    /// How many arguments get its value.
    takers: usize,
}

/// A credential, with the extractor that reads it.
#[derive(Clone, Copy)]
pub(super) struct CredentialUse {
    pub credential: Credential,
    pub extractor: TypeId,
    pub name: &'static str,
}

impl CredentialUse {
    pub fn is_sent(&self, call: &Call) -> bool {
        let limits = &call.route().read_settings.limits;
        !matches!(
            credential::read(self.credential, call.request(), limits, call.arena()),
            Ok(None)
        )
    }
}

impl Extractors {
    /// Plans a method with all of its extractors. What is wrong is added to `problems`.
    pub fn of_method(
        plan: Plan,
        handler: Arc<dyn Handler>,
        requirements: &[Requirement],
        context: &RouteContext<'_>,
        problems: &mut Vec<String>,
    ) -> (Function, Self) {
        let mut planner = Planner::new(requirements, context, problems);
        let mut method = planner.function(Role::Method, plan, handler);
        let positions = requirements.iter().enumerate();
        let required = positions
            .filter_map(|(position, requirement)| {
                planner.require(requirement, Need::Requirement(position))
            })
            .collect();
        let mut extractors = planner.finish(required, method.uses());
        if !(extractors.all.is_empty() && method.providers.is_empty()) {
            method.plan.list_names(context.variables, true);
            let functions = extractors
                .all
                .iter_mut()
                .map(|extractor| &mut extractor.function);
            share_request(functions.chain([&mut method]).collect(), &[]);
        }
        (method, extractors)
    }

    /// Plans one more extractor for a route that is mounted already. It is the only required one.
    pub(super) fn reached_in(
        route: &Route,
        wanted: &Requirement,
        problems: &mut Vec<String>,
    ) -> Self {
        let (requirements, context) = (route.requirements(), route.context());
        let mut planner = Planner::new(&requirements, &context, problems);
        let required = planner.require(wanted, Need::Value).into_iter().collect();
        let mut extractors = planner.finish(required, []);
        let functions = extractors
            .all
            .iter_mut()
            .map(|extractor| &mut extractor.function);
        share_request(functions.collect(), &route.plans().collect::<Vec<_>>());
        extractors
    }

    /// Spares work on a route where `from_request` reaches no extractor, so that the plan knows who
    /// wants each value. The method does not wait for a caller who has signed in already, and a value
    /// that only one argument gets is moved, and not cloned.
    pub fn know_all_takers(&mut self, method: &mut Function) {
        for (_, provider) in &mut method.providers {
            if let Provider::Extractor(wanted) = *provider
                && let extractor = &self.all[wanted.extractor]
                && extractor.spec.signs_in()
                && (extractor.takers == 1 || extractor.spec.cloner.is_some())
            {
                *provider = Provider::SignedIn(wanted);
            }
        }
        method.waits = method.has_to_wait();
        for extractor in &mut self.all {
            extractor.spec.cloner.take_if(|_| extractor.takers == 1);
        }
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
    #[inline]
    pub(in crate::route) fn missing_scope(&self, value: &dyn Any) -> Option<(usize, &'static str)> {
        self.scoped.iter().find_map(|(position, requirement)| {
            let mut scopes = requirement.scopes.iter();
            Some((
                *position,
                *scopes.find(|scope| !(requirement.allows)(value, scope))?,
            ))
        })
    }
}

struct Planner<'p> {
    all: Vec<Planned>,
    /// Those whose arguments are being planned.
    open: Vec<(TypeId, &'static str)>,
    requirements: &'p [Requirement],
    context: &'p RouteContext<'p>,
    problems: &'p mut Vec<String>,
}

impl<'p> Planner<'p> {
    fn new(
        requirements: &'p [Requirement],
        context: &'p RouteContext<'p>,
        problems: &'p mut Vec<String>,
    ) -> Self {
        Self {
            all: Vec::new(),
            open: Vec::new(),
            requirements,
            context,
            problems,
        }
    }

    fn finish(
        mut self,
        required: Vec<Use>,
        arguments: impl IntoIterator<Item = Use>,
    ) -> Extractors {
        // Each stands after those that it takes, so one pass from the end reaches them all.
        for place in (0..self.all.len()).rev() {
            let extractor = &mut self.all[place];
            if extractor.spec.signs_in() || matches!(extractor.function.role, Role::SignIn(_)) {
                let inner = extractor.function.uses().map(|wanted| wanted.extractor);
                for place in inner.chain([place]).collect::<Vec<_>>() {
                    self.all[place].function.role = Role::SignIn(self.all[place].spec.id);
                }
            }
        }
        let roots: Vec<_> = required.iter().copied().chain(arguments).collect();
        Extractors {
            sign_ins: sign_ins(roots.iter().copied(), &self.all),
            roots,
            all: self.all,
            required,
        }
    }

    fn function(&mut self, role: Role, plan: Plan, handler: Arc<dyn Handler>) -> Function {
        let arguments = plan.arguments().iter().enumerate();
        let mut providers: Vec<_> = arguments
            .filter_map(|(place, binding)| Some((place, self.provider(binding)?)))
            .collect();
        // `Params` refuses a request that cannot be read, before any of the app's code sees it.
        providers.sort_by_key(|(_, provider)| !matches!(provider, Provider::Params));
        let sees_body = plan.reads_body() || plan.bindings.iter().any(Binding::sees_request);
        let arguments = plan.arguments().iter().enumerate();
        let mut function = Function {
            credentials: arguments
                .filter_map(|(place, binding)| Some((place, binding.argument.credential?)))
                .collect(),
            admits_body: self.context.has_body && (role == Role::Method || sees_body),
            sign_ins: Vec::new(),
            needs_a_credential: false,
            waits: false,
            role,
            providers,
            plan,
            handler,
        };
        function.waits = function.has_to_wait();
        function
    }

    fn provider(&mut self, binding: &Binding) -> Option<Provider> {
        Some(match binding.ty.supplier {
            Supplier::Client | Supplier::Common(_) | Supplier::Credential => return None,
            Supplier::AppData => Provider::AppData,
            Supplier::Params => Provider::Params,
            Supplier::FromRequest(extract) => match binding.raw_argument() {
                Some(raw) => Provider::RawBody(raw, extract),
                None => Provider::FromRequest(extract),
            },
            Supplier::Extractor { spec, is_optional } => {
                let extractor = self.add(ExtractorSpec::of(spec)?)?;
                self.add_taker(extractor);
                let need = if is_optional {
                    Need::Optional
                } else {
                    Need::Value
                };
                Provider::Extractor(Use {
                    extractor,
                    need,
                    takes_value: true,
                })
            }
        })
    }

    fn add_taker(&mut self, place: usize) {
        let extractor = &mut self.all[place];
        extractor.takers += 1;
        // One that is not `Clone` runs again for each taker, and then takes its own arguments again.
        if extractor.takers > 1 && extractor.spec.cloner.is_none() {
            for wanted in extractor.function.uses().collect::<Vec<_>>() {
                self.add_taker(wanted.extractor);
            }
        }
    }

    fn require(&mut self, requirement: &Requirement, need: Need) -> Option<Use> {
        let extractor = self.add((requirement.spec)())?;
        Some(Use {
            extractor,
            need,
            takes_value: need == Need::Value,
        })
    }

    /// Its place, or `None` for a cycle.
    fn add(&mut self, spec: ExtractorSpec) -> Option<usize> {
        if let Some(place) = self.all.iter().position(|known| known.spec.id == spec.id) {
            return Some(place);
        }
        if let Some(start) = self.open.iter().position(|(id, _)| *id == spec.id) {
            let names: Vec<_> = self.open[start..].iter().map(|(_, name)| *name).collect();
            let (way, name) = (names.join("` takes `"), spec.name);
            self.problems
                .push(format!("extractors form a cycle: `{way}` takes `{name}`"));
            return None;
        }
        let plan = self.plan(&spec);
        self.open.push((spec.id, spec.name));
        let mut function = self.function(Role::Extractor(spec.id), plan, Arc::new(spec.handler));
        self.open.pop();
        function.sign_ins = sign_ins(function.uses(), &self.all);
        function.needs_a_credential = !(spec.is_auth || function.credentials.is_empty());
        let own = function
            .credentials
            .iter()
            .map(|&(_, credential)| CredentialUse {
                credential,
                extractor: spec.id,
                name: spec.name,
            });
        let inner = function
            .uses()
            .flat_map(|wanted| &self.all[wanted.extractor].all_credentials);
        let requirements = self.requirements.iter().copied().enumerate();
        let planned = Planned {
            scoped: requirements
                .filter(|(_, requirement)| {
                    requirement.id == spec.id && !requirement.scopes.is_empty()
                })
                .collect(),
            all_credentials: own.chain(inner.copied()).collect(),
            takers: 0,
            spec,
            function,
        };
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
        let mut plan = Plan::new(
            spec.arguments.iter().cloned().zip(types).collect(),
            &context,
        );
        plan.list_names(context.variables, false);
        self.problems
            .extend(inspect::bad_defaults(&spec.handler, &plan.bindings));
        plan
    }
}

/// The extractors that sign in, which `uses` lead to.
fn sign_ins(uses: impl IntoIterator<Item = Use>, all: &[Planned]) -> Vec<Use> {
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
            // Even if none of its own was sent, a bad credential inside it is no anonymous request.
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

/// Tells each of `functions` what the others read, and what the `mounted` plans do.
fn share_request(functions: Vec<&mut Function>, mounted: &[&Plan]) {
    let plans = || {
        functions
            .iter()
            .map(|function| &function.plan)
            .chain(mounted.iter().copied())
    };
    let keys: Vec<_> = plans().map(Plan::keys).collect();
    let is_body_taken = plans().any(Plan::takes_whole_body);
    // An extractor may run before a hand-written one has had its turn to take the body.
    let may_be_claimed = plans()
        .flat_map(|plan| &plan.bindings)
        .any(Binding::sees_request);
    for (place, function) in functions.into_iter().enumerate() {
        let others: Vec<_> = keys[..place].iter().chain(&keys[place + 1..]).collect();
        let is_body_taken = is_body_taken || (may_be_claimed && function.role != Role::Method);
        function.plan.share_request(&others, is_body_taken);
    }
}
