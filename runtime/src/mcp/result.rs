//! Reads a route's response: as a call's result, or as a refusal that the client has to act on.

use actix_web::body::{BoxBody, MessageBody, to_bytes_limited};
use actix_web::dev::ServiceResponse;
use actix_web::error::InternalError;
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_ENCODING, HeaderMap, SET_COOKIE, WWW_AUTHENTICATE};
use actix_web::web::Bytes;
use actix_web::{Error, HttpRequest, HttpResponse};

use super::message::RpcError;
use super::oauth::with_metadata;
use super::success::{self, ResultMembers, text_content};
use super::tool::Tool;
use crate::describe::Source;
use crate::error::{ApiError, Language, Localized};
use crate::openapi::standalone::Placement;
use crate::request::Media;
use crate::response::{TrueStatus, log_for};
use crate::route::Route;

/// A responder may stream without end, but a result is held whole.
const LARGEST_RESULT: usize = 16 << 20;

/// What a route has answered.
pub(super) struct Outcome {
    /// It is `None` if middleware that has failed has used the request up.
    request: Option<HttpRequest>,
    /// The true status, whatever the envelope sends.
    status: StatusCode,
    head: HttpResponse<()>,
    body: Bytes,
    /// A body that has yet to be [read](Self::read).
    unread: Option<BoxBody>,
}

impl Outcome {
    pub fn of(served: Result<ServiceResponse, Error>) -> Self {
        let (request, response) = match served.map(ServiceResponse::into_parts) {
            Ok((request, response)) => (Some(request), response),
            Err(error) => (None, HttpResponse::from_error(error)),
        };
        let status = true_status(&response);
        let (head, body) = response.into_parts();
        let (body, unread) = match body.try_into_bytes() {
            Ok(bytes) if bytes.len() <= LARGEST_RESULT && !is_packed(head.headers()) => {
                (bytes, None)
            }
            Ok(bytes) => (Bytes::new(), Some(BoxBody::new(bytes))),
            Err(stream) => (Bytes::new(), Some(stream)),
        };
        Self {
            request,
            status,
            head,
            body,
            unread,
        }
    }

    /// Whether the body has to be [read](Self::read) before it is used.
    pub fn is_unread(&self) -> bool {
        self.unread.is_some()
    }

    /// Reads the body to its end. The outcome becomes a 500 if the body is compressed or too large, breaks off, or
    /// streams events.
    pub async fn read(&mut self, route: &Route) {
        let Some(body) = self.unread.take() else {
            return;
        };
        let is_endless = Media::of(self.head.headers()).essence == "text/event-stream";
        let flaw = if is_endless || is_packed(self.head.headers()) {
            "is an event stream, or is compressed".to_owned()
        } else {
            match to_bytes_limited(body, LARGEST_RESULT).await {
                Ok(Ok(body)) => {
                    self.body = body;
                    return;
                }
                Ok(Err(error)) => format!("has broken off: {error}"),
                Err(_) => format!("is larger than {LARGEST_RESULT} bytes"),
            }
        };
        let error = Error::from(ApiError::internal(format!(
            "the reply cannot be a tool's result, because it {flaw}"
        )));
        log_for(&error, &route.method, self.path(route));
        self.status = StatusCode::INTERNAL_SERVER_ERROR;
        self.head = HttpResponse::from_error(error).into_parts().0;
    }

    fn path<'p>(&'p self, route: &'p Route) -> &'p str {
        self.request
            .as_ref()
            .map_or(&route.info.path, HttpRequest::path)
    }

    /// Sends `reply` in place of the route's response, and with that response's cookies.
    pub fn answer_with(self, mut reply: HttpResponse) -> Result<ServiceResponse, Error> {
        for cookie in self.head.headers().get_all(SET_COOKIE) {
            reply.headers_mut().append(SET_COOKIE, cookie.clone());
        }
        match self.request {
            Some(request) => Ok(ServiceResponse::new(request, reply)),
            None => Err(
                InternalError::from_response("the middleware of a tool has failed", reply).into(),
            ),
        }
    }

    /// An error may have any status, as when sign-in fails with a redirect.
    pub fn is_failure(&self) -> bool {
        self.status.as_u16() >= 400 || self.head.error().is_some()
    }

    /// Whether the client has to sign in, or to ask for more scopes. Only an HTTP status makes a client do that.
    pub fn needs_sign_in(&self) -> bool {
        if self.status != StatusCode::FORBIDDEN {
            return self.status == StatusCode::UNAUTHORIZED;
        }
        let mut challenges = self.head.headers().get_all(WWW_AUTHENTICATE);
        self.api_error().and_then(ApiError::kind) == Some("insufficient_scope")
            || challenges.any(|challenge| {
                challenge
                    .to_str()
                    .is_ok_and(|text| text.contains("insufficient_scope"))
            })
    }

    /// The failure with its own HTTP status. `metadata_url` is that of the OAuth metadata, if the endpoint has any.
    pub fn refusal(
        &self,
        route: &Route,
        language: &Language<'_>,
        metadata_url: Option<&str>,
    ) -> RpcError {
        let mut challenges: Vec<_> = self
            .head
            .headers()
            .get_all(WWW_AUTHENTICATE)
            .cloned()
            .collect();
        if let Some(url) = metadata_url.filter(|_| self.needs_sign_in()) {
            challenges = with_metadata(challenges, url, route);
        }
        let told = self.told(language, &|_, name| name.into());
        // A client could make nothing of a redirect to a page.
        let status = match self.status.as_u16() {
            400.. => self.status,
            _ => StatusCode::FORBIDDEN,
        };
        // The codes from -32768 to -32000 are reserved, so this one is the status.
        let error = RpcError::new(status, status.as_u16().into(), &told.message);
        let error = error.with_data(serde_json::to_value(&told).unwrap_or_default());
        challenges.into_iter().fold(error, |error, challenge| {
            error.with_header(WWW_AUTHENTICATE, challenge)
        })
    }

    /// With `renames`, faults get the names that the tool has for their values.
    pub fn result(&self, tool: &Tool, language: &Language<'_>, renames: bool) -> ResultMembers {
        if !self.is_failure() {
            return tool.success.content(
                self.status,
                self.head.headers(),
                &self.body,
                self.path(&tool.route),
            );
        }
        let problem = self.told(language, &|source, name| {
            if renames {
                argument_name(tool, source, name)
            } else {
                name.into()
            }
        });
        // Text, numbers and JSON values always serialise.
        let mut members = text_content(&serde_json::to_string(&problem).unwrap_or_default());
        members.push(("isError", "true".into()));
        members
    }

    fn api_error(&self) -> Option<&ApiError> {
        self.head.error()?.as_error()
    }

    /// The failure without its envelope. `rename` gives each fault its name.
    fn told(&self, language: &Language<'_>, rename: &dyn Fn(Source, &str) -> String) -> Localized {
        if let Some(error) = self.api_error() {
            return error.localize_renamed(language, rename);
        }
        let own_text = self
            .head
            .error()
            .map(Error::to_string)
            .filter(|text| is_wrapped(&self.body, text));
        Localized::new(
            self.status,
            own_text
                .or_else(|| body_text(self.head.headers(), &self.body))
                .unwrap_or_default(),
        )
    }
}

fn is_packed(headers: &HeaderMap) -> bool {
    headers
        .get(CONTENT_ENCODING)
        .is_some_and(|coding| coding != "identity")
}

/// Whether the body has the error's own text. If it does not, the error has chosen to keep that text from clients.
fn is_wrapped(body: &[u8], text: &str) -> bool {
    let quoted = super::members::quoted(text);
    !text.is_empty() && memchr::memmem::find(body, quoted.as_bytes()).is_some()
}

fn body_text(headers: &HeaderMap, body: &[u8]) -> Option<String> {
    success::text(&Media::of(headers), body).or_else(|| String::from_utf8(body.into()).ok())
}

fn true_status(response: &HttpResponse) -> StatusCode {
    let of_error = response
        .error()
        .and_then(Error::as_error)
        .map(ApiError::status);
    let marked = response
        .extensions()
        .get()
        .map(|TrueStatus(status)| *status);
    match response.status() {
        StatusCode::OK => of_error.or(marked).unwrap_or(StatusCode::OK),
        status => status,
    }
}

/// The name that the tool has for a fault of its route.
fn argument_name(tool: &Tool, source: Source, name: &str) -> String {
    let in_source = || {
        tool.arguments
            .all
            .iter()
            .filter(|argument| argument.source == source)
    };
    let is_under = |start: &str| {
        name.strip_prefix(start)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    };
    let is_named = in_source()
        .any(|argument| argument.placement == Placement::Named && is_under(&argument.name));
    let owner = in_source().find(|argument| argument.placement != Placement::Named);
    match owner.or_else(|| in_source().find(|argument| argument.may_be_flat)) {
        Some(owner) if !is_named && (name.is_empty() || name.starts_with('[')) => {
            format!("{}{name}", owner.name)
        }
        Some(owner) if !is_named => format!("{}.{name}", owner.name),
        _ => name.into(),
    }
}
