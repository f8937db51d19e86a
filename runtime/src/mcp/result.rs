//! Reads a route's response: as a call's result, or as a refusal that the client has to act on.

use actix_web::body::{BoxBody, MessageBody, to_bytes_limited};
use actix_web::http::StatusCode;
use actix_web::http::header::{
    CONTENT_ENCODING, HeaderMap, HeaderValue, SET_COOKIE, WWW_AUTHENTICATE,
};
use actix_web::web::Bytes;
use actix_web::{Error, HttpResponse};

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

/// A route's response, which has been read to its end.
pub(super) struct Outcome {
    /// The true status, whatever the envelope sends.
    status: StatusCode,
    head: HttpResponse<()>,
    body: Bytes,
}

impl Outcome {
    /// `path` is that of the route's request, for the log.
    pub async fn read(response: HttpResponse, route: &Route, path: &str) -> Self {
        let status = true_status(&response);
        let (head, body) = response.into_parts();
        let is_endless = Media::of(head.headers()).essence == "text/event-stream";
        let is_packed = head
            .headers()
            .get(CONTENT_ENCODING)
            .is_some_and(|coding| coding != "identity");
        if is_endless || is_packed {
            return Self::unusable("is an event stream, or is compressed", route, path);
        }
        let body = match body.try_into_bytes() {
            Ok(bytes) if bytes.len() <= LARGEST_RESULT => Ok(bytes),
            Ok(_) => Err(too_large()),
            Err(stream) => Box::pin(collect(stream)).await,
        };
        match body {
            Ok(body) => Self { status, head, body },
            Err(flaw) => Self::unusable(&flaw, route, path),
        }
    }

    fn unusable(flaw: &str, route: &Route, path: &str) -> Self {
        let error = Error::from(ApiError::internal(format!(
            "the reply cannot be a tool's result, because it {flaw}"
        )));
        log_for(&error, &route.method, path);
        Self {
            status: StatusCode::INTERNAL_SERVER_ERROR,
            head: HttpResponse::from_error(error).into_parts().0,
            body: Bytes::new(),
        }
    }

    /// An error may have any status, as when sign-in fails with a redirect.
    pub fn is_failure(&self) -> bool {
        self.status.as_u16() >= 400 || self.head.error().is_some()
    }

    pub fn cookies(&self) -> Vec<HeaderValue> {
        self.head.headers().get_all(SET_COOKIE).cloned().collect()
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
    pub fn result(
        self,
        tool: &Tool,
        language: &Language<'_>,
        path: &str,
        renames: bool,
    ) -> ResultMembers {
        if !self.is_failure() {
            return tool
                .success
                .content(self.status, self.head.headers(), self.body, path);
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

/// The whole of a streamed body, or what is wrong with it.
async fn collect(stream: BoxBody) -> Result<Bytes, String> {
    let read = to_bytes_limited(stream, LARGEST_RESULT).await;
    read.map_err(|_| too_large())?
        .map_err(|error| format!("has broken off: {error}"))
}

fn too_large() -> String {
    format!("is larger than {LARGEST_RESULT} bytes")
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
