//! The service endpoint: finds a route by its name, and then enters it as its own path would.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::{Error, HttpMessage};

use super::entrance::{Endpoint, Entrance, Variables, variable_value};
use super::{Table, miss};
use crate::describe::{Limits, Source};
use crate::error::{ApiError, Message, PendingFault, catching};
use crate::request::{
    Body, Content, Customizations, Incoming, Media, Params, ReadSettings, carries_body,
};
use crate::route::{Dispatched, Pattern, Route};

/// The names that choose a route, the winner first.
const SERVICE_NAMES: &[&str] = &["service", "s"];

/// The service endpoint, if the `Api` has one.
pub(super) fn endpoint(table: &Table) -> Option<Endpoint> {
    let pattern = Pattern::join(&[
        &table.settings.prefix,
        table.settings.service_endpoint.as_ref()?,
    ]);
    let services = Rc::new(Services::new(table, &pattern));
    Some(Endpoint {
        pattern: pattern.text,
        name: None,
        serve: Rc::new(move |entrance, request| {
            Box::pin(Rc::clone(&services).serve(entrance, request))
        }),
    })
}

struct Services {
    services: HashMap<String, Vec<usize>>,
    /// The service of a request that names none.
    default: String,
    has_protected_routes: bool,
    /// As wide as the widest route, whose own limits apply once it is known.
    read_settings: Arc<ReadSettings>,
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

impl Services {
    fn new(table: &Table, endpoint_pattern: &Pattern) -> Self {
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
        Self {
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
        }
    }

    async fn serve(
        self: Rc<Self>,
        entrance: Rc<Entrance>,
        mut request: ServiceRequest,
    ) -> Result<ServiceResponse, Error> {
        let incoming = Incoming::new(request.take_payload(), &self.read_settings.limits);
        let choice = self.choose(&entrance, &request, &incoming).await;
        let payload = if carries_body(request.method()) {
            incoming.replay()
        } else {
            incoming.lend(actix_web::dev::Payload::take)
        };
        request.set_payload(payload);
        drop(incoming);
        let dispatched = |parts: Option<Body>, refusal| {
            Some(Dispatched {
                parts: parts.map(Box::new),
                refusal,
                reserved: SERVICE_NAMES,
            })
        };
        match choice {
            Ok(Choice::Route(route, variables, parts)) => {
                entrance
                    .enter(route, request, variables, dispatched(parts, None))
                    .await
            }
            Ok(Choice::Missed(routes)) => miss::answer(&entrance.worker, routes, request).await,
            Err((error, Some(route))) if entrance.table().routes[route].is_protected() => {
                entrance
                    .enter(route, request, Vec::new(), dispatched(None, Some(error)))
                    .await
            }
            Err((error, route)) => miss::refuse(&entrance.worker, error, route, request).await,
        }
    }

    /// A refusal comes with the route that it concerns, if one is known.
    async fn choose(
        &self,
        entrance: &Entrance,
        request: &ServiceRequest,
        incoming: &Incoming,
    ) -> Result<Choice<'_>, (ApiError, Option<usize>)> {
        let table = entrance.table();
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
            .and_then(|query| self.protected_route(entrance, query, request));
        let query = query.filter(|query| !is_small && service_name(query).is_some());
        if let (Some(index), Some(query)) = (protected, &query)
            && let Ok(variables) = variables(entrance, index, query, request)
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
            .filter(|index| entrance.takes(*index, request));
        let mut refusal = None;
        for index in takers {
            match variables(entrance, index, &params, request) {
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

    /// The route that the query names, if not every caller has access to it.
    fn protected_route(
        &self,
        entrance: &Entrance,
        query: &Params,
        request: &ServiceRequest,
    ) -> Option<usize> {
        let mut routes = self
            .services
            .get(&key(service_name(query)?))?
            .iter()
            .copied();
        let first = routes.find(|index| entrance.takes(*index, request));
        first.filter(|index| entrance.table().routes[*index].is_protected())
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
}

/// The route's path variables, taken by name and held to the route's own pattern.
fn variables(
    entrance: &Entrance,
    route: usize,
    params: &Params,
    request: &ServiceRequest,
) -> Result<Variables, ApiError> {
    let (mut values, mut faults) = (Vec::new(), Vec::new());
    for &name in &entrance.table().routes[route].pattern.variables {
        let matched = request.match_info().get(name).map(String::from);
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
            (None, Some((_, text))) => values.push((name, variable_value(text))),
        }
    }
    if !faults.is_empty() {
        return Err(ApiError::from_faults(faults));
    }
    entrance
        .path(route, &values)
        .map(|_| values)
        .ok_or_else(ApiError::nothing_found)
}

enum Choice<'e> {
    /// A route, its path variables, and a multipart body that has been read.
    Route(usize, Variables, Option<Body>),
    /// The service's routes, none of which takes the request.
    Missed(&'e [usize]),
}
