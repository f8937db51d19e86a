//! The options of a route attribute, and those that a controller shares with it.

use std::sync::Arc;

use actix_web::guard::Guard;

use super::interceptor::{Interceptor, SharedInterceptor};
use super::middleware::Wrap;
use super::requirement::Requirement;
use crate::bind::setters;
use crate::describe::{Format, Operation};
use crate::response::Envelope;

/// `tail = "…"`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TailStyle {
    /// Names and values.
    Pairs,
    /// The arguments' values in order.
    Positional,
}

/// The options that controllers and routes share.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) wraps: Vec<Wrap>,
    pub(crate) guards: Vec<fn() -> Box<dyn Guard>>,
    pub(crate) interceptors: Vec<SharedInterceptor>,
    pub(crate) envelope: Option<Envelope>,
    pub(crate) consumes: Vec<Format>,
    pub(crate) body_limit: Option<usize>,
    pub(crate) upload_limit: Option<usize>,
    pub(crate) describers: Vec<fn(&mut Operation)>,
    pub(crate) hidden: bool,
    pub(crate) tags: Vec<&'static str>,
    pub(crate) open: bool,
    pub(crate) requirements: Vec<Requirement>,
    pub(crate) public: bool,
    pub(crate) any_origin: bool,
    pub(crate) strict: Option<bool>,
    pub(crate) skip: Vec<&'static str>,
    pub(crate) tail: Option<TailStyle>,
}

impl Options {
    /// No option set.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// `wrap = …`.
        wrap(self, wrap: Wrap) self.wraps.push(wrap);
        /// `guard = …`.
        guard(self, guard: fn() -> Box<dyn Guard>) self.guards.push(guard);
        /// `intercept = …`.
        intercept(self, interceptor: impl Interceptor) self.interceptors.push(Arc::new(interceptor));
        /// `envelope = …`.
        envelope(self, envelope: Envelope) self.envelope = Some(envelope);
        /// `consumes = "…"`.
        consumes(self, format: Format) self.consumes.push(format);
        /// `body_limit = …`.
        body_limit(self, bytes: usize) self.body_limit = Some(bytes);
        /// `upload_limit = …`.
        upload_limit(self, bytes: usize) self.upload_limit = Some(bytes);
        /// `describe = …`.
        describe(self, describe: fn(&mut Operation)) self.describers.push(describe);
        /// `hidden`.
        hidden(self) self.hidden = true;
        /// `tag = "…"`.
        tag(self, tag: &'static str) self.tags.push(tag);
        /// `open`.
        open(self) self.open = true;
        /// `require(…)`.
        require(self, requirement: Requirement) self.requirements.push(requirement);
        /// `public`.
        public(self) self.public = true;
        /// `any_origin`.
        any_origin(self) self.any_origin = true;
        /// `strict`, or `strict = false`.
        strict(self, is_strict: bool) self.strict = Some(is_strict);
        /// One name of `skip(…)`.
        skip(self, name: &'static str) self.skip.push(name);
        /// `tail = "…"`.
        tail(self, style: TailStyle) self.tail = Some(style);
    }
}

/// One route attribute.
#[derive(Clone)]
pub struct RouteSpec {
    pub(crate) methods: &'static [&'static str],
    pub(crate) path: &'static str,
    pub(crate) options: Options,
    pub(crate) status: Option<u16>,
    pub(crate) returns: Option<&'static str>,
    pub(crate) operation_id: Option<&'static str>,
    /// `tool`, with its name if it has one.
    #[cfg(feature = "mcp")]
    pub(crate) tool: Option<Option<&'static str>>,
    pub(crate) produces: Vec<&'static str>,
    pub(crate) errors: Option<&'static [u16]>,
}

impl RouteSpec {
    /// A route for some HTTP methods.
    #[must_use]
    pub fn new(methods: &'static [&'static str], path: &'static str) -> Self {
        Self {
            methods,
            path,
            options: Options::new(),
            status: None,
            returns: None,
            operation_id: None,
            #[cfg(feature = "mcp")]
            tool: None,
            produces: Vec::new(),
            errors: None,
        }
    }

    setters! {
        /// The options shared with controllers.
        options(self, options: Options) self.options = options;
        /// `status = …`.
        status(self, status: u16) self.status = Some(status);
        /// `returns = "…"`.
        returns(self, name: &'static str) self.returns = Some(name);
        /// `produces = "…"`.
        produces(self, media_type: &'static str) self.produces.push(media_type);
        /// `operation_id = "…"`.
        operation_id(self, id: &'static str) self.operation_id = Some(id);
        /// `tool`, or `tool = "…"`.
        #[cfg(feature = "mcp")]
        tool(self, name: Option<&'static str>) self.tool = Some(name);
        /// `errors(…)`.
        errors(self, statuses: &'static [u16]) self.errors = Some(statuses);
    }
}
