//! The service endpoint: finds a route by its name, and then enters it as its own path would.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::{Path, ResourceDef, ServiceRequest, ServiceResponse};
use actix_web::{Error, HttpMessage};
use percent_encoding::{AsciiSet, utf8_percent_encode};

use super::worker::{Guards, Worker};
use super::{Table, miss};
use crate::assumptions::add_path_variable;
use crate::describe::{Limits, Source};
use crate::error::{ApiError, Message, PendingFault, catching};
use crate::request::{
    Body, Content, Customizations, Incoming, Media, Params, ReadSettings, carries_body,
};
use crate::route::{Dispatched, Pattern, Route, SERVICE_NAMES};

pub(super) struct Endpoint {
    guards: Rc<Guards>,
    services: HashMap<String, Vec<usize>>,
    /// The service of a request that names none.
    default: String,
    has_protected_routes: bool,
    /// As wide as the widest route, whose own limits apply once it is known.
    read_settings: Arc<ReadSettings>,
    /// For each route with variables, the pattern that their values have to fit.
    definitions: Vec<Option<ResourceDef>>,
}

/// `User.GetInfo` and `app.user.get_info` are one service.
fn key(name: &str) -> String {
    let key = name.trim().to_lowercase().replace('_', "");
    if key.matches('.').count() == 1 {
        format!("app.{key}")
    } else {
        key
    }
}

fn service_name(params: &Params) -> Option<&str> {
    let sent = |name: &&str| params.get(name).filter(|name| !name.trim().is_empty());
    SERVICE_NAMES.iter().find_map(sent)
}

/// What a route is looked up by.
pub(crate) fn service_key(route: &Route) -> String {
    key(&format!("{}.{}", route.info.namespace, route.info.name))
}

impl Endpoint {
    pub fn new(table: &Table, endpoint_pattern: &Pattern, guards: Rc<Guards>) -> Self {
        let mut services = HashMap::<_, Vec<_>>::new();
        // A streamed body cannot hold the name of its service, and its limits are meant only for its own route.
        let served = || {
            table
                .routes
                .iter()
                .enumerate()
                .filter(|(_, route)| !route.streams_body)
        };
        for (index, route) in served() {
            services.entry(service_key(route)).or_default().push(index);
        }
        let widest = |limit: fn(&Limits) -> usize| {
            served()
                .map(|(_, route)| limit(&route.read_settings.limits))
                .max()
                .unwrap_or(limit(&table.settings.limits))
        };
        let limits = Limits {
            body: widest(|limits| limits.body),
            upload: widest(|limits| limits.upload),
            ..table.settings.limits
        };
        let customizations = Arc::new(Customizations {
            precedence: vec![Source::Query, Source::Body],
            ..table.settings.customizations.clone()
        });
        let at_own_path = table
            .routes
            .iter()
            .find(|route| route.pattern.text == endpoint_pattern.text);
        let definition = |route: &Arc<Route>| {
            (!route.pattern.variables.is_empty()).then(|| ResourceDef::new(&route.pattern.text))
        };
        Self {
            guards,
            services,
            has_protected_routes: table.routes.iter().any(|route| route.is_protected()),
            default: at_own_path.map_or_else(|| key("Site.Index"), |route| service_key(route)),
            read_settings: Arc::new(ReadSettings {
                limits,
                consumes: Vec::new(),
                needs_json: false,
                tail: None,
                customizations,
            }),
            definitions: table.routes.iter().map(definition).collect(),
        }
    }

    pub async fn serve(
        self: Rc<Self>,
        worker: Rc<Worker>,
        mut request: ServiceRequest,
    ) -> Result<ServiceResponse, Error> {
        let incoming = Incoming::new(request.take_payload(), &self.read_settings.limits);
        let choice = self.choose(&worker.table, &request, &incoming).await;
        let payload = if carries_body(request.method()) {
            incoming.replay()
        } else {
            incoming.lend(actix_web::dev::Payload::take)
        };
        request.set_payload(payload);
        drop(incoming);
        match choice {
            Ok(Choice::Route(route, variables, parts)) => {
                request.extensions_mut().insert(Dispatched {
                    parts: parts.map(Box::new),
                    refusal: None,
                });
                for (name, value) in variables {
                    add_path_variable(&mut request, name, value);
                }
                worker.call(route, request).await
            }
            Ok(Choice::Missed(routes)) => miss::answer(&worker, routes, request).await,
            Err((error, Some(route))) if worker.table.routes[route].is_protected() => {
                request.extensions_mut().insert(Dispatched {
                    parts: None,
                    refusal: Some(error),
                });
                worker.call(route, request).await
            }
            Err((error, route)) => miss::refuse(&worker, error, route, request).await,
        }
    }

    /// A refusal comes with the route that it concerns, if one is known.
    async fn choose(
        &self,
        table: &Table,
        request: &ServiceRequest,
        incoming: &Incoming,
    ) -> Result<Choice<'_>, (ApiError, Option<usize>)> {
        let unknown = || {
            (
                ApiError::refusal(
                    actix_web::http::StatusCode::NOT_FOUND,
                    Message::new("not_found.service"),
                ),
                None,
            )
        };
        let info = &table.routes.first().ok_or_else(unknown)?.info;
        let params_with = |body| {
            let read_settings = Arc::clone(&self.read_settings);
            Params::new(
                request.request().clone(),
                read_settings,
                Arc::clone(info),
                body,
            )
        };
        // Only a small body can overrule the query's name, as it would be read away in any case. So a
        // caller without access is refused before a large one is read.
        let has_body = carries_body(request.method());
        let is_small = Incoming::is_small(request.headers());
        let query = (has_body && (self.has_protected_routes || !is_small))
            .then(|| params_with(Body::default()));
        let protected = query
            .as_ref()
            .and_then(|query| self.protected_route(table, query, request));
        let query = query.filter(|query| !is_small && service_name(query).is_some());
        if let (Some(index), Some(query)) = (protected, &query)
            && let Ok(variables) = self.variables(&table.routes[index], index, query, request)
        {
            return Ok(Choice::Route(index, variables, None));
        }
        let (body, decoded) = self
            .receive(request, incoming)
            .await
            .map_err(|error| (error, protected))?;
        let params = params_with(body);
        let name = service_name(query.as_ref().unwrap_or(&params));
        // With a name in the query, the route's rewrites get their chance at an unreadable body.
        if name.is_none() {
            decoded
                .and_then(|()| params.read(|_| {}))
                .map_err(|error| (error, None))?;
        }
        let routes = self
            .services
            .get(&name.map_or_else(|| self.default.clone(), key))
            .ok_or_else(unknown)?;
        let takers = routes
            .iter()
            .copied()
            .filter(|index| self.takes(table, *index, request));
        let mut refusal = None;
        for index in takers {
            match self.variables(&table.routes[index], index, &params, request) {
                Ok(variables) => {
                    let parts = Some(params.received().clone())
                        .filter(|body| matches!(body.content, Content::Multipart(_)));
                    return Ok(Choice::Route(index, variables, parts));
                }
                Err(error) => _ = refusal.get_or_insert((error, Some(index))),
            }
        }
        refusal.map_or(Ok(Choice::Missed(routes)), Err)
    }

    fn takes(&self, table: &Table, route: usize, request: &ServiceRequest) -> bool {
        table.routes[route].answers(request.method())
            && self.guards.pass(route, &request.guard_ctx())
    }

    /// The route that the query names, if not every caller has access to it.
    fn protected_route(
        &self,
        table: &Table,
        query: &Params,
        request: &ServiceRequest,
    ) -> Option<usize> {
        let mut routes = self
            .services
            .get(&key(service_name(query)?))?
            .iter()
            .copied();
        let first = routes.find(|index| self.takes(table, *index, request));
        first.filter(|index| table.routes[*index].is_protected())
    }

    /// The body, and whether it could be decoded.
    async fn receive(
        &self,
        request: &ServiceRequest,
        incoming: &Incoming,
    ) -> Result<(Body, Result<(), ApiError>), ApiError> {
        if !carries_body(request.method()) {
            return Ok((Body::default(), Ok(())));
        }
        let (request, media) = (request.request(), Media::of(request.headers()));
        incoming.record(self.read_settings.limits.body);
        incoming.limit(
            Body::cap(&media, &self.read_settings.limits),
            request.headers(),
        )?;
        let mut body = Body::receive(request, &media, incoming, &self.read_settings).await?;
        let decoded = catching(|| body.decode(request, &media, &self.read_settings))?;
        Ok((body, decoded))
    }

    /// The route's path variables, taken by name and held to the route's own pattern.
    fn variables(
        &self,
        route: &Route,
        index: usize,
        params: &Params,
        request: &ServiceRequest,
    ) -> Result<Vec<(&'static str, String)>, ApiError> {
        // What actix leaves encoded in a variable.
        const KEPT: &AsciiSet = &AsciiSet::EMPTY.add(b'%').add(b'/').add(b'+');
        let Some(definition) = &self.definitions[index] else {
            return Ok(Vec::new());
        };
        let (mut values, mut faults) = (Vec::new(), Vec::new());
        for name in route.pattern.variables.iter().copied() {
            let matched = request.match_info().get(name).map(String::from);
            let encode = |letter: char| {
                if letter.is_ascii() {
                    utf8_percent_encode(letter.encode_utf8(&mut [0; 4]), KEPT).to_string()
                } else {
                    letter.into()
                }
            };
            let mut spellings = [name, name.trim_start_matches('_')].into_iter();
            let sent = spellings.find_map(|name| Some((name, params.get(name)?)));
            let mut fault = |code| {
                faults.push(PendingFault::new(
                    Source::Path,
                    name.into(),
                    Message::new(code),
                ))
            };
            match (matched, sent) {
                (Some(value), _) => values.push((name, value)),
                (None, Some((key, _))) if params.is_repeated(key) => fault("duplicate"),
                (None, None | Some((_, ""))) => fault("missing"),
                (None, Some((_, text))) => values.push((name, text.chars().map(encode).collect())),
            }
        }
        if !faults.is_empty() {
            return Err(ApiError::from_faults(faults));
        }
        let mut path = String::new();
        definition.resource_path_from_iter(&mut path, values.iter().map(|(_, value)| value));
        let mut matched = Path::new(path.as_str());
        let fits = definition.capture_match_info(&mut matched)
            && values
                .iter()
                .all(|(name, value)| matched.get(name) == Some(value));
        if fits {
            Ok(values)
        } else {
            Err(ApiError::nothing_found())
        }
    }
}

enum Choice<'e> {
    /// A route, its path variables, and a multipart body that has been read.
    Route(usize, Vec<(&'static str, String)>, Option<Body>),
    /// The service's routes, none of which takes the request.
    Missed(&'e [usize]),
}
