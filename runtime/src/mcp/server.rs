//! The endpoint: takes one JSON-RPC message from each POST, and answers it in plain JSON.

use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{ALLOW, HeaderValue, ORIGIN};
use actix_web::http::{Method, StatusCode};
use actix_web::{Error, HttpRequest, HttpResponse};
use bytestring::ByteString;
use serde_json::json;

use super::era::{self, Era};
use super::fields::Fields;
use super::members::{Members, quoted};
use super::message::{self, INVALID_REQUEST, METHOD_NOT_FOUND, PARSE_ERROR, RpcError, RpcRequest};
use super::oauth::scopes_of;
use super::plan::EndpointPlan;
use super::request;
use super::result::Outcome;
use super::success::ResultMembers;
use super::tool::Tool;
use crate::api::Mounting;
use crate::describe::Format;
use crate::error::ApiError;
use crate::request::{Body, Cap, Incoming, Media, document_text, is_loopback_or_trusted, json};
use crate::response::failure;
use crate::route::{Dispatched, LocalRoute, Route};
use crate::router::{Endpoint, Entrance};

/// The endpoint for one worker, and with OAuth also the endpoint of its metadata.
pub(super) fn endpoints(plan: &Arc<EndpointPlan>, mounting: &Mounting<'_>) -> Vec<Endpoint> {
    let scopes = scopes_of(plan.tools.iter().map(|tool| &*tool.route));
    let metadata = plan
        .oauth
        .as_ref()
        .map(|oauth| oauth.metadata(&plan.pattern.text, mounting.is_root, &scopes));
    let (metadata, metadata_url) = metadata.unzip();
    let info = json!({ "name": mounting.title, "version": mounting.version });
    let server = Rc::new(Server {
        plan: Arc::clone(plan),
        gate: plan.gate.clone().map(Rc::new),
        meta: json!({ "io.modelcontextprotocol/serverInfo": info }).to_string(),
        info: info.to_string(),
        metadata_url,
    });
    let endpoint = Endpoint {
        pattern: plan.pattern.text.clone(),
        // Without a name, `match_name` would give that of the first route with a call's path, whatever its HTTP method.
        name: Some("mcp"),
        serve: Rc::new(move |entrance, request| {
            Box::pin(Rc::clone(&server).serve(entrance, request))
        }),
    };
    [endpoint].into_iter().chain(metadata).collect()
}

struct Server {
    plan: Arc<EndpointPlan>,
    gate: Option<LocalRoute>,
    /// The JSON of the server's name and version.
    info: String,
    /// The JSON of the `_meta` of a modern result.
    meta: String,
    metadata_url: Option<String>,
}

/// Makes the HTTP response to one message.
type Reply<'r> = &'r dyn Fn(Result<ResultMembers, RpcError>) -> HttpResponse;

impl Server {
    async fn serve(
        self: Rc<Self>,
        entrance: Rc<Entrance>,
        mut request: ServiceRequest,
    ) -> Result<ServiceResponse, Error> {
        let text = match self.receive(&mut request).await {
            Ok(text) => text,
            Err(error) => return Ok(request.into_response(error.response(None))),
        };
        let Some(fields) = Fields::of(&text) else {
            return Ok(request.into_response(message::unreadable(&text).response(None)));
        };
        let message = match RpcRequest::of(&fields) {
            Ok(Some(message)) => message,
            Ok(None) => return Ok(request.into_response(HttpResponse::Accepted())),
            Err((error, id)) => return Ok(request.into_response(error.response(id))),
        };
        let era = match Era::of(&message, request.headers()) {
            Ok(era) => era,
            Err(error) => return Ok(request.into_response(error.response(Some(message.id)))),
        };
        let reply = |result| match result {
            Ok(members) => self.success(message.id, &members, era),
            Err(error) => RpcError::response(error, Some(message.id)),
        };
        let result = match self.tool_call(&message) {
            Some(Ok((tool, arguments))) => {
                return self.call(tool, arguments, &entrance, request, &reply).await;
            }
            // The gate comes first, so that a caller without access cannot learn which tools there are.
            Some(Err(error)) => Err(error),
            None => self.answer(&message, era),
        };
        Box::pin(self.behind_gate(result, &entrance, request, &reply)).await
    }

    /// The text of the message. All that the headers can show is refused before the body is read.
    async fn receive(&self, request: &mut ServiceRequest) -> Result<ByteString, RpcError> {
        let limits = &self.plan.settings.limits;
        let incoming = Incoming::new(request.parts_mut().1.take(), limits);
        let request = request.request();
        let media = Media::of(request.headers());
        let refuse =
            |code| move |error: ApiError| RpcError::new(error.status(), code, error.message());
        let bytes = match self.admit(request, &media) {
            Ok(()) => Body::receive_raw(request, &incoming, Cap::body_limit(limits.body))
                .await
                .map_err(refuse(INVALID_REQUEST)),
            Err(refusal) => Err(refusal),
        };
        if let Some(draining) = incoming.draining(|| Incoming::announced(request.headers())) {
            draining.await;
        }
        let bytes = bytes?;
        let label = media.charset().map_err(refuse(INVALID_REQUEST))?;
        document_text(&bytes, label).map_err(refuse(PARSE_ERROR))
    }

    fn admit(&self, request: &HttpRequest, media: &Media<'_>) -> Result<(), RpcError> {
        let refuse = |status, message| RpcError::new(status, INVALID_REQUEST, message);
        // `Host` proves nothing here, because after DNS rebinding it is the foreign name too.
        let is_acceptable = |origin: &HeaderValue| {
            is_loopback_or_trusted(origin, &self.plan.settings.trusted_origins)
        };
        if !request.headers().get_all(ORIGIN).all(is_acceptable) {
            return Err(refuse(
                StatusCode::FORBIDDEN,
                "Requests from other sites are not allowed",
            ));
        }
        if request.method() != Method::POST {
            let error = refuse(
                StatusCode::METHOD_NOT_ALLOWED,
                "The method must be POST, as this server keeps no sessions",
            );
            return Err(error.with_header(ALLOW, HeaderValue::from_static("POST")));
        }
        if media.format != Some(Format::Json) {
            return Err(refuse(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                "The body's content type must be application/json",
            ));
        }
        Ok(())
    }

    /// The tool and its arguments, or `None` for a message that is no `tools/call`.
    fn tool_call<'m>(
        &self,
        message: &'m RpcRequest<'m>,
    ) -> Option<Result<(&Tool, &'m Members<'m>), RpcError>> {
        (message.method == "tools/call").then(|| {
            let name = message
                .name
                .as_deref()
                .ok_or_else(|| RpcError::invalid_params("`name` must be a string"))?;
            let tool = self.plan.tools.iter().find(|tool| tool.name == name);
            let tool = tool
                .ok_or_else(|| RpcError::invalid_params(format!("There is no tool {name:.100}")))?;
            let arguments = message.arguments();
            Ok((
                tool,
                arguments
                    .ok_or_else(|| RpcError::invalid_params("`arguments` must be an object"))?,
            ))
        })
    }

    async fn call(
        &self,
        tool: &Tool,
        arguments: &Members<'_>,
        entrance: &Entrance,
        mut request: ServiceRequest,
        reply: Reply<'_>,
    ) -> Result<ServiceResponse, Error> {
        let language = self.plan.settings.catalogs.choose(request.headers());
        let (variables, faults) =
            request::rewrite_as_call(&mut request, tool, arguments, &self.plan.pattern, entrance);
        // The endpoint's own faults have the tool's names already. Only the route's have to be renamed.
        let renames = faults.is_empty();
        let dispatched = (!faults.is_empty()).then(|| Dispatched {
            refusal: Some(faults.into()),
            ..Dispatched::default()
        });
        let mut outcome = Outcome::of(if entrance.takes(tool.place, &request) {
            Box::pin(entrance.enter(tool.place, request, variables, dispatched)).await
        } else {
            Ok(not_found(&tool.route, request))
        });
        if outcome.is_unread() {
            Box::pin(outcome.read(&tool.route)).await;
        }
        let result = if outcome.needs_sign_in() {
            Err(outcome.refusal(&tool.route, &language, self.metadata_url.as_deref()))
        } else {
            Ok(outcome.result(tool, &language, renames))
        };
        outcome.answer_with(reply(result))
    }

    /// Gives `result` only to a caller who passes the requirements of the `Api`.
    async fn behind_gate(
        &self,
        mut result: Result<ResultMembers, RpcError>,
        entrance: &Entrance,
        mut request: ServiceRequest,
        reply: Reply<'_>,
    ) -> Result<ServiceResponse, Error> {
        let Some(gate) = &self.gate else {
            return Ok(request.into_response(reply(result)));
        };
        let language = self.plan.settings.catalogs.choose(request.headers());
        request::strip(&mut request, gate);
        let mut outcome = Outcome::of(entrance.enter_unlisted(Rc::clone(gate), request).await);
        outcome.read(gate).await;
        if outcome.is_failure() {
            result = Err(outcome.refusal(gate, &language, self.metadata_url.as_deref()));
        }
        outcome.answer_with(reply(result))
    }

    /// The answer to any message but a call.
    fn answer(&self, message: &RpcRequest<'_>, era: Era) -> Result<ResultMembers, RpcError> {
        let capabilities = ("capabilities", r#"{"tools":{}}"#.into());
        let instructions = self
            .plan
            .instructions
            .as_deref()
            .map(|text| ("instructions", quoted(text)));
        let mut members = match (&*message.method, era) {
            ("initialize", Era::Legacy) => {
                let asked = message
                    .fields
                    .protocol_version
                    .and_then(json::string)
                    .filter(|asked| era::LEGACY.contains(&&**asked));
                let version = (
                    "protocolVersion",
                    quoted(asked.as_deref().unwrap_or(era::LEGACY[0])),
                );
                [version, capabilities, ("serverInfo", self.info.clone())]
                    .into_iter()
                    .chain(instructions)
                    .collect()
            }
            ("server/discover", Era::Modern) => {
                let versions = ("supportedVersions", json!(era::ALL).to_string());
                [versions, capabilities]
                    .into_iter()
                    .chain(instructions)
                    .collect()
            }
            ("ping", Era::Legacy) => Vec::new(),
            ("tools/list", _) if message::is_filled(message.fields.page_cursor) => {
                return Err(RpcError::invalid_params(
                    "The list has one page, so no cursor is valid",
                ));
            }
            ("tools/list", _) => vec![("tools", self.plan.listing.clone())],
            (method, _) => {
                // To a legacy client, a 404 means that its session has expired.
                let status = if era == Era::Modern {
                    StatusCode::NOT_FOUND
                } else {
                    StatusCode::OK
                };
                return Err(RpcError::new(
                    status,
                    METHOD_NOT_FOUND,
                    format!("There is no method {method:.100}"),
                ));
            }
        };
        if era == Era::Modern {
            members.extend([("ttlMs", "0".into()), ("cacheScope", r#""private""#.into())]);
        }
        Ok(members)
    }

    fn success(&self, id: &str, members: &ResultMembers, era: Era) -> HttpResponse {
        let of_era = match era {
            Era::Legacy => &[][..],
            Era::Modern => &[("resultType", r#""complete""#), ("_meta", &*self.meta)],
        };
        let members = members.iter().map(|(key, json)| (*key, &**json));
        message::success(id, members.chain(of_era.iter().copied()))
    }
}

/// The route's reply to a request that one of its guards has refused.
fn not_found(route: &Route, request: ServiceRequest) -> ServiceResponse {
    let (envelope, catalogs) = (&route.layout.envelope, &route.settings.catalogs);
    let (request, error) = (request.into_parts().0, ApiError::nothing_found());
    let response = failure(error.into(), &request, envelope, catalogs, &Vec::new);
    // `into_response` would drop the error, which has the true status.
    ServiceResponse::new(request, response)
}
