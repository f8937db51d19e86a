//! `Api::mcp`, and its options.

use std::sync::Arc;

use super::oauth::OAuth;
use super::plan::EndpointPlan;
use super::server::endpoints;
use crate::api::Api;

/// The options of an MCP endpoint, for [`Api::mcp`]. This needs the feature `mcp`.
///
/// ```
/// use actix_controller::{Api, Mcp};
///
/// let mcp = Mcp::at("/mcp")
///     .instructions("Search before you add a book.")
///     .oauth("https://shop.example/mcp", "https://issuer.example");
/// let api = Api::new().title("Bookshop").mcp(mcp);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Mcp {
    path: String,
    instructions: Option<String>,
    oauth: Option<OAuth>,
}

impl Mcp {
    /// An endpoint at `path`, under the prefix of the `Api`.
    pub fn at(path: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            instructions: None,
            oauth: None,
        }
    }

    /// Tells a model how to use the tools as a whole.
    pub fn instructions(mut self, text: impl Into<String>) -> Self {
        self.instructions = Some(text.into());
        self
    }

    /// Serves the protected resource metadata of RFC 9728, and names it in each challenge, so that a client can find
    /// where to sign in. `resource` is the endpoint's public URL, and `issuer` is that of the authorization server.
    ///
    /// It verifies nothing. Your extractor has to check each token, and that the token was issued for `resource`.
    pub fn oauth(mut self, resource: impl Into<String>, issuer: impl Into<String>) -> Self {
        self.oauth = Some(OAuth {
            resource: resource.into(),
            issuer: issuer.into(),
        });
        self
    }
}

impl From<&str> for Mcp {
    fn from(path: &str) -> Self {
        Self::at(path)
    }
}

impl From<String> for Mcp {
    fn from(path: String) -> Self {
        Self::at(path)
    }
}

impl Api {
    /// Serves the routes that have the option `tool` to models, at a path or as an [`Mcp`] says. See the
    /// [manual](crate::manual::mcp).
    ///
    /// This needs the feature `mcp`.
    pub fn mcp(self, endpoint: impl Into<Mcp>) -> Self {
        let Mcp {
            path,
            instructions,
            oauth,
        } = endpoint.into();
        self.extend(Arc::new(move |table, problems| {
            let plan = Arc::new(EndpointPlan::new(
                table,
                &path,
                instructions.clone(),
                oauth.clone(),
                problems,
            ));
            Box::new(move |mounting| endpoints(&plan, mounting))
        }))
    }
}
