//! The protected resource metadata (RFC 9728), and the challenges that name it.

use std::rc::Rc;

use actix_web::HttpResponse;
use actix_web::http::header::{ALLOW, HeaderValue};
use actix_web::http::{Method, Uri};
use serde_json::json;

use crate::route::Route;
use crate::router::Endpoint;

const WELL_KNOWN: &str = "/.well-known/oauth-protected-resource";

#[derive(Debug, Clone)]
pub(super) struct OAuth {
    pub resource: String,
    pub issuer: String,
}

/// The scheme and the host of a URL, and its path.
fn split(url: &str) -> Option<(&str, &str)> {
    let uri: Uri = url
        .parse()
        .ok()
        .filter(|_| !url.contains(['?', '#', '"', '\\']))?;
    let start = uri.scheme_str()?.len() + "://".len() + uri.authority()?.as_str().len();
    url.split_at_checked(start)
}

impl OAuth {
    pub fn problems(&self) -> impl Iterator<Item = String> {
        let urls = [&self.resource, &self.issuer].into_iter();
        urls.filter(|url| split(url).is_none())
            .map(|url| format!("`Mcp::oauth` takes whole URLs without a query, as in \"https://shop.example/mcp\", and not {url:?}"))
    }

    /// The endpoint that serves the metadata, and its public URL. `pattern` is that of the MCP endpoint.
    ///
    /// The RFC's own place is outside every scope, and outside what a proxy that adds a prefix passes on. In those
    /// cases the metadata stands under the MCP endpoint, where a client finds it through the challenge.
    pub fn metadata(&self, pattern: &str, is_root: bool, scopes: &[&str]) -> (Endpoint, String) {
        let resource = self.resource.trim_end_matches('/');
        let (pattern, url) = match split(resource) {
            Some((origin, path)) if is_root && path == pattern => (
                format!("{WELL_KNOWN}{path}"),
                format!("{origin}{WELL_KNOWN}{path}"),
            ),
            _ => (
                format!("{pattern}{WELL_KNOWN}"),
                format!("{resource}{WELL_KNOWN}"),
            ),
        };
        let mut metadata = json!({
            "resource": self.resource,
            "authorization_servers": [self.issuer],
            "bearer_methods_supported": ["header"],
        });
        if !scopes.is_empty() {
            metadata["scopes_supported"] = scopes.into();
        }
        let endpoint = Endpoint {
            pattern,
            name: None,
            serve: Rc::new(move |_, request| {
                let response = match *request.method() {
                    Method::GET | Method::HEAD => HttpResponse::Ok().json(&metadata),
                    _ => HttpResponse::MethodNotAllowed()
                        .insert_header((ALLOW, "GET, HEAD"))
                        .finish(),
                };
                Box::pin(async { Ok(request.into_response(response)) })
            }),
        };
        (endpoint, url)
    }
}

/// The scopes that these routes require, each once.
pub(super) fn scopes_of<'r>(routes: impl IntoIterator<Item = &'r Route>) -> Vec<&'static str> {
    let extractors = routes.into_iter().flat_map(|route| &route.extractors.all);
    let requirements = extractors.flat_map(|extractor| &extractor.scoped);
    let mut scopes: Vec<_> = requirements
        .flat_map(|(_, requirement)| requirement.scopes)
        .copied()
        .collect();
    scopes.sort_unstable();
    scopes.dedup();
    scopes
}

/// The route's challenges, of which that for a bearer token also names the metadata, and the scopes to ask for.
pub(super) fn with_metadata(
    mut challenges: Vec<HeaderValue>,
    url: &str,
    route: &Route,
) -> Vec<HeaderValue> {
    let is_bearer = |challenge: &HeaderValue| {
        challenge
            .as_bytes()
            .get(..6)
            .is_some_and(|scheme| scheme.eq_ignore_ascii_case(b"Bearer"))
    };
    let sent = challenges
        .iter()
        .position(is_bearer)
        .map(|place| challenges.remove(place));
    let sent = sent
        .as_ref()
        .and_then(|challenge| challenge.to_str().ok()?.get(6..))
        .unwrap_or_default()
        .trim();
    let scopes = scopes_of([route]).join(" ").replace(['"', '\\'], "");
    let parameters = [
        (!sent.is_empty()).then(|| sent.to_owned()),
        (!scopes.is_empty() && !sent.contains("scope=\"")).then(|| format!("scope=\"{scopes}\"")),
        (!sent.contains("resource_metadata=")).then(|| format!("resource_metadata=\"{url}\"")),
    ];
    let parameters: Vec<_> = parameters.into_iter().flatten().collect();
    // Clients read only the first challenge.
    let bearer = HeaderValue::try_from(format!("Bearer {}", parameters.join(", ")));
    bearer.into_iter().chain(challenges).collect()
}
