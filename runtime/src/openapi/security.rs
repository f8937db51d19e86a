//! Who may call: a scheme for each credential, and what each operation needs of them.

use std::any::TypeId;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use serde_json::{Map, Value, json};

use super::schemas::{explain, plain_name};
use super::shown_input::ShownInput;
use crate::describe::Credential;
use crate::describe::names::unique;
use crate::route::{Planned, Route, Use};

pub(super) const AUTHORIZATION: &str = "Authorization";

/// The schemes that together let a caller in, each with its scopes.
type Choice = BTreeMap<String, BTreeSet<&'static str>>;

pub(super) struct Security {
    pub schemes: Map<String, Value>,
    /// Those of the app's own that no extractor has claimed.
    unclaimed: Vec<String>,
    /// By extractor and argument.
    names: HashMap<(TypeId, &'static str), String>,
    has_credentials: bool,
}

impl Security {
    pub fn new(routes: &[&Route], own_schemes: &Map<String, Value>) -> Self {
        let extractors = || routes.iter().flat_map(|route| &route.extractors.all);
        let is_unclaimed =
            |name: &&String| extractors().all(|extractor| extractor.spec.security != Some(name));
        let mut security = Self {
            schemes: own_schemes.clone(),
            unclaimed: own_schemes.keys().filter(is_unclaimed).cloned().collect(),
            names: HashMap::new(),
            has_credentials: extractors()
                .any(|extractor| extractor.spec.signs_in() || extractor.spec.security.is_some()),
        };
        let mut taken = own_schemes.keys().cloned().collect();
        for extractor in extractors().filter(|extractor| extractor.spec.security.is_none()) {
            security.add_schemes(extractor, &mut taken);
        }
        security
    }

    fn add_schemes(&mut self, extractor: &Planned, taken: &mut HashSet<String>) {
        let spec = &extractor.spec;
        for (binding, credential) in extractor.credential_bindings() {
            let argument = &binding.argument;
            self.names
                .entry((spec.id, argument.ident))
                .or_insert_with(|| {
                    let wanted = match extractor.credential_bindings().count() {
                        1 => spec.name.into(),
                        _ => format!("{}_{}", spec.name, argument.ident),
                    };
                    let (name, mut scheme) =
                        (unique(&plain_name(&wanted), taken), scheme(credential));
                    explain(&mut scheme, spec.doc);
                    explain(&mut scheme, argument.doc);
                    self.schemes.insert(name.clone(), scheme);
                    name
                });
        }
    }

    /// What holds for an operation that says nothing itself.
    pub fn of_document(&self) -> Option<Value> {
        if self.unclaimed.is_empty() {
            return (!self.has_credentials).then(|| json!([]));
        }
        // Only the app's own code knows which routes need these, so all are optional.
        let each = self.unclaimed.iter().map(|name| json!({ name: [] }));
        Some(each.chain([json!({})]).collect())
    }

    /// `authorization` is that header as an ordinary input, which OpenAPI allows only as a scheme.
    pub fn of_operation(
        &mut self,
        route: &Route,
        authorization: Option<&ShownInput>,
    ) -> Option<Value> {
        let extractors = &route.extractors;
        let mut choices = self.all_of(extractors.roots.iter().copied(), route);
        if let Some(header) = authorization {
            let scheme = scheme(Credential::Header(AUTHORIZATION));
            self.schemes.entry(AUTHORIZATION).or_insert(scheme);
            let mut header_choices = vec![Choice::from([(AUTHORIZATION.into(), BTreeSet::new())])];
            header_choices.extend((!header.required).then(Choice::new));
            choices = both(&choices, &header_choices);
        }
        if choices.iter().any(|choice| !choice.is_empty()) {
            return Some(json!(choices));
        }
        let is_open = extractors.required.is_empty()
            && extractors
                .sign_ins
                .iter()
                .all(|wanted| wanted.is_optional())
            && self.unclaimed.is_empty();
        (self.has_credentials && is_open).then(|| json!([]))
    }

    fn all_of(&self, uses: impl Iterator<Item = Use>, route: &Route) -> Vec<Choice> {
        let each = uses.map(|wanted| self.choices(wanted, route));
        each.fold(vec![Choice::new()], |so_far, next| both(&so_far, &next))
    }

    fn choices(&self, wanted: Use, route: &Route) -> Vec<Choice> {
        let extractor = &route.extractors.all[wanted.extractor];
        let mut choices = match extractor.spec.security {
            Some(name) => vec![Choice::from([(name.into(), BTreeSet::new())])],
            None if extractor.spec.is_auth => self.of_auth(extractor, route),
            None => both(
                &self.of_credentials(extractor),
                &self.all_of(extractor.function.uses(), route),
            ),
        };
        let scopes = extractor
            .scoped
            .iter()
            .flat_map(|(_, requirement)| requirement.scopes);
        for granted in choices.iter_mut().flat_map(Choice::values_mut) {
            granted.extend(scopes.clone());
        }
        if wanted.is_optional() && tells_caller(extractor) {
            // An `auth` function that needs no credential always runs, and so does all that it needs.
            let always_runs = extractor.spec.is_auth
                && extractor.spec.security.is_none()
                && extractor
                    .credential_bindings()
                    .all(|(binding, _)| binding.is_optional());
            let needed = extractor
                .function
                .uses()
                .filter(|inner| always_runs && !is_alternative(*inner, route));
            for choice in self.all_of(needed, route) {
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
        }
        choices
    }

    /// The optional credentials and extractors of an `auth` function are alternatives.
    fn of_auth(&self, extractor: &Planned, route: &Route) -> Vec<Choice> {
        let (alternatives, needed): (Vec<_>, Vec<_>) = extractor
            .function
            .uses()
            .partition(|inner| is_alternative(*inner, route));
        let mut any = self.of_credentials(extractor);
        let needs_credential = extractor
            .credential_bindings()
            .any(|(binding, _)| !binding.is_optional());
        let required_choice = any
            .first()
            .filter(|_| needs_credential)
            .cloned()
            .unwrap_or_default();
        for inner in alternatives {
            any.extend(both(
                std::slice::from_ref(&required_choice),
                &self.choices(inner, route),
            ));
        }
        let mut choices = both(&any, &self.all_of(needed.into_iter(), route));
        if choices.iter().any(|choice| !choice.is_empty()) {
            choices.retain(|choice| !choice.is_empty());
        }
        choices
    }

    /// All that are not `Option`s, or else any one.
    fn of_credentials(&self, extractor: &Planned) -> Vec<Choice> {
        let (mut needed, mut optional) = (Choice::new(), Vec::new());
        for (binding, _) in extractor.credential_bindings() {
            let name = self.names[&(extractor.spec.id, binding.argument.ident)].clone();
            if binding.is_optional() {
                optional.push(Choice::from([(name, BTreeSet::new())]));
            } else {
                needed.insert(name, BTreeSet::new());
            }
        }
        if optional.is_empty() || !needed.is_empty() {
            optional.insert(0, Choice::new());
        }
        both(&[needed], &optional)
    }
}

fn tells_caller(extractor: &Planned) -> bool {
    extractor.spec.signs_in() || extractor.spec.security.is_some()
}

fn is_alternative(wanted: Use, route: &Route) -> bool {
    wanted.is_optional() && tells_caller(&route.extractors.all[wanted.extractor])
}

/// The ways to satisfy one of `first` and one of `second`.
fn both(first: &[Choice], second: &[Choice]) -> Vec<Choice> {
    let mut all = Vec::new();
    for one in first {
        // One extractor may be asked for twice, and its choices must not be paired with each other.
        let is_met =
            |other: &&Choice| !other.is_empty() && other.keys().all(|name| one.contains_key(name));
        let met = second.iter().find(is_met).map(std::slice::from_ref);
        for other in met.unwrap_or(second) {
            let mut joined = one.clone();
            for (name, scopes) in other {
                joined.entry(name.clone()).or_default().extend(scopes);
            }
            if !all.contains(&joined) {
                all.push(joined);
            }
        }
    }
    all
}

fn scheme(credential: Credential) -> Value {
    let key = |place: &str, name: &str| json!({ "type": "apiKey", "in": place, "name": name });
    match credential {
        Credential::Scheme(scheme) if scheme.eq_ignore_ascii_case("Bearer") => {
            json!({ "type": "http", "scheme": "bearer" })
        }
        // Tools know no other HTTP scheme, but can send any text in a header.
        Credential::Scheme(scheme) => {
            let mut definition = key("header", "Authorization");
            explain(&mut definition, &format!("Send `{scheme} …`."));
            definition
        }
        Credential::Basic => json!({ "type": "http", "scheme": "basic" }),
        Credential::Header(name) => key("header", name),
        Credential::Cookie(name) => key("cookie", name),
        Credential::Query(name) => key("query", name),
    }
}
