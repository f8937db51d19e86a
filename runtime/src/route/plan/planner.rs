//! Plans a method or an extractor, together with every extractor that it leads to.

use std::any::TypeId;
use std::sync::Arc;

use super::extractors::{CredentialUse, Extractors, Planned, sign_ins};
use super::function::{Function, Need, Provider, Role, Use};
use super::inspect;
use crate::bind::{ArgumentType, Binding, Plan, RouteContext, Supplier, Takes};
use crate::route::spec::{Action, ArgumentSpec, ExtractorSpec, Handler, Requirement};

pub(super) struct Planner<'p> {
    all: Vec<Planned>,
    /// The extractors whose arguments are being planned, the outermost first.
    open: Vec<(TypeId, &'static str)>,
    requirements: &'p [Requirement],
    context: &'p RouteContext<'p>,
    problems: &'p mut Vec<String>,
}

impl<'p> Planner<'p> {
    /// The mistakes that it finds are added to `problems`.
    pub fn new(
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

    /// Plans a method with all of its extractors. An interceptor may ask for more, which the mount cannot see.
    pub fn method(mut self, action: &Action, is_intercepted: bool) -> (Function, Extractors) {
        let (context, handler) = (self.context, Arc::clone(&action.handler));
        let plan = plan(&action.arguments, inspect::types(&*handler), context);
        let mut method = self.function(Role::Method, plan, &action.arguments, handler);
        let positions = self.requirements.iter().enumerate();
        let required = positions
            .filter_map(|(position, requirement)| {
                self.require(requirement, Need::Requirement(position))
            })
            .collect();
        let mut extractors = self.finish(required, method.uses());
        if is_intercepted || !(extractors.all.is_empty() && method.providers.is_empty()) {
            method.plan.list_names(context.variables, true);
            let functions = extractors
                .all
                .iter_mut()
                .map(|extractor| &mut extractor.function);
            share_request(functions.chain([&mut method]).collect(), &[]);
        }
        if context.is_strict {
            method
                .plan
                .refuse_unknown_keys(&extractors.plans().collect::<Vec<_>>(), context);
        }
        (method, extractors)
    }

    /// Plans one more extractor, as the only requirement, for a route that has the `mounted` plans already.
    pub fn late_extractor(
        mut self,
        wanted: &Requirement,
        need: Need,
        mounted: &[&Plan],
    ) -> Extractors {
        let required = self.require(wanted, need).into_iter().collect();
        let mut extractors = self.finish(required, []);
        let functions = extractors
            .all
            .iter_mut()
            .map(|extractor| &mut extractor.function);
        share_request(functions.collect(), mounted);
        extractors
    }

    fn finish(
        mut self,
        required: Vec<Use>,
        arguments: impl IntoIterator<Item = Use>,
    ) -> Extractors {
        // Each extractor stands after those that it takes, so one pass from the end reaches them all.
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

    fn function(
        &mut self,
        role: Role,
        plan: Plan,
        specs: &[ArgumentSpec],
        handler: Arc<dyn Handler>,
    ) -> Function {
        let arguments = plan.arguments().iter().zip(specs).enumerate();
        let mut providers: Vec<_> = arguments
            .filter_map(|(place, (binding, spec))| Some((place, self.provider(binding, spec)?)))
            .collect();
        // `Params` refuses a request that cannot be read, before any of the app's code sees it.
        providers.sort_by_key(|(_, provider)| !matches!(provider, Provider::Params));
        let sees_body = plan.reads_body() || plan.bindings.iter().any(Binding::sees_request);
        let arguments = || plan.arguments().iter().enumerate();
        Function {
            app_data: arguments()
                .filter(|(_, binding)| matches!(binding.ty.supplier, Supplier::AppData))
                .map(|(place, _)| place)
                .collect(),
            credentials: arguments()
                .filter_map(|(place, binding)| Some((place, binding.argument.credential?)))
                .collect(),
            admits_body: self.context.has_body && (role == Role::Method || sees_body),
            sign_ins: Vec::new(),
            needs_a_credential: false,
            role,
            providers,
            plan,
            handler,
        }
    }

    fn provider(&mut self, binding: &Binding, spec: &ArgumentSpec) -> Option<Provider> {
        Some(match binding.ty.supplier {
            Supplier::Client | Supplier::Common(_) | Supplier::Credential | Supplier::AppData => {
                return None;
            }
            Supplier::Params => Provider::Params,
            Supplier::FromRequest(extract) => match binding.raw_argument() {
                Some(raw) => Provider::RawBody(raw, extract),
                None if binding.takes(Takes::Body) => Provider::BodyStream(extract),
                None => Provider::FromRequest(extract),
            },
            Supplier::Extractor { is_optional } => {
                let Some(describe) = spec.extractor else {
                    let ident = binding.argument.ident;
                    self.problems.push(format!(
                        "the extractor of `{ident}` is unknown; name its type without an alias"
                    ));
                    return None;
                };
                Provider::Extractor(Use {
                    extractor: self.add(describe())?,
                    need: if is_optional {
                        Need::Optional
                    } else {
                        Need::Value
                    },
                    takes_value: true,
                })
            }
        })
    }

    fn require(&mut self, requirement: &Requirement, need: Need) -> Option<Use> {
        let extractor = self.add((requirement.spec)())?;
        Some(Use {
            extractor,
            need,
            takes_value: !matches!(need, Need::Requirement(_)),
        })
    }

    /// Plans an extractor unless that has been done. It gives the extractor's place, or `None` for a cycle.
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
        let plan = self.extractor_plan(&spec);
        self.open.push((spec.id, spec.name));
        let mut function = self.function(
            Role::Extractor(spec.id),
            plan,
            &spec.arguments,
            Arc::new(spec.handler),
        );
        self.open.pop();
        function.sign_ins = sign_ins(function.uses(), &self.all);
        function.needs_a_credential = !(spec.is_auth || function.credentials.is_empty());
        let direct = function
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
            all_credentials: direct.chain(inner.copied()).collect(),
            spec,
            function,
        };
        self.all.push(planned);
        Some(self.all.len() - 1)
    }

    fn extractor_plan(&mut self, spec: &ExtractorSpec) -> Plan {
        let types = inspect::types(&spec.handler);
        // The method's plan checks the common parameters, so that they are no fault of a caller who
        // has yet to be let in. An extractor sees only those that it asks for.
        let mut context = RouteContext {
            has_tail: false,
            ..self.context.clone()
        };
        let commons = &mut context.commons;
        commons.retain(|(common, _)| types.iter().any(|ty| ty.common() == common.ty.common()));
        let mut plan = plan(&spec.arguments, types, &context);
        plan.list_names(context.variables, false);
        self.problems
            .extend(inspect::bad_defaults(&spec.handler, &plan.bindings));
        plan
    }
}

fn plan(specs: &[ArgumentSpec], types: Vec<ArgumentType>, context: &RouteContext<'_>) -> Plan {
    let arguments = specs.iter().map(|spec| spec.argument.clone());
    Plan::new(arguments.zip(types).collect(), context)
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
