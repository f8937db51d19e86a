//! The methods of `Api` that concern its OpenAPI document.

use std::sync::Arc;

use serde_json::Value;

use super::Api;
use crate::openapi::{document, downgrade};

impl Api {
    /// Sets the title of the OpenAPI document and of its page, and the name of its MCP server. The default is `API`.
    ///
    /// This needs the feature `openapi`.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.docs_mut().title = Some(title.into());
        self
    }

    /// Sets the version of your API that the OpenAPI document states. The default is `0.1.0`.
    ///
    /// This needs the feature `openapi`.
    pub fn version(mut self, version: impl Into<String>) -> Self {
        self.docs_mut().version = Some(version.into());
        self
    }

    /// Adds an OpenAPI security scheme object, for `#[extractor(security = "…")]` to name. One that
    /// no extractor names is an option of every operation. It only documents, and checks nothing.
    /// A name with anything but ASCII letters, digits, `.`, `-` and `_` is a mount error.
    ///
    /// This needs the feature `openapi`.
    pub fn security_scheme(mut self, name: impl Into<String>, scheme: Value) -> Self {
        self.docs_mut().security_schemes.insert(name.into(), scheme);
        self
    }

    /// Adds a change to the finished OpenAPI document. Changes run in the order in which they were added.
    ///
    /// This needs the feature `openapi`.
    pub fn edit_openapi(mut self, edit: impl Fn(&mut Value) + Send + Sync + 'static) -> Self {
        self.docs_mut().edits.push(Arc::new(edit));
        self
    }

    /// Serves an interactive page at `path`, and the OpenAPI document at `{path}/openapi.json`. Both are
    /// under the [`prefix`](Self::prefix), and outside the filters and controllers' middleware.
    ///
    /// This needs the feature `docs-ui`.
    #[cfg(feature = "docs-ui")]
    pub fn docs(mut self, path: impl Into<String>) -> Self {
        self.docs_mut().path = Some(path.into());
        self
    }

    /// The OpenAPI 3.1 document. See the [manual](crate::manual::openapi).
    ///
    /// This needs the feature `openapi`.
    #[must_use]
    pub fn openapi(&self) -> Value {
        document(&self.table().routes, &self.docs)
    }

    /// The same document as OpenAPI 3.0.3, which progenitor and several gateways need.
    ///
    /// This needs the feature `openapi`.
    #[must_use]
    pub fn openapi_3_0(&self) -> Value {
        downgrade(self.openapi())
    }

    /// The AsyncAPI 3.0 document of all [WebSockets](crate::ws), with their parameters, their security and their messages.
    ///
    /// This needs the features `openapi` and `ws`.
    #[cfg(feature = "ws")]
    #[must_use]
    pub fn asyncapi(&self) -> Value {
        crate::openapi::asyncapi(self.openapi())
    }

    fn docs_mut(&mut self) -> &mut crate::openapi::Docs {
        Arc::make_mut(&mut self.docs)
    }
}
