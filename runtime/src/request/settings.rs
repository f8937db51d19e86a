//! What reading a request needs to know of its route.

use std::path::PathBuf;
use std::sync::Arc;

use actix_web::HttpRequest;
use serde_json::Value;

use crate::describe::{Format, Limits, Source};
use crate::error::ApiError;

pub(crate) type Lookup = dyn Fn(&HttpRequest, &str) -> Option<String> + Send + Sync;
pub(crate) type Decoder = dyn Fn(&[u8], &HttpRequest) -> Result<Value, ApiError> + Send + Sync;

/// The app's own ways to read a request.
#[derive(Clone)]
pub(crate) struct Customizations {
    pub precedence: Vec<Source>,
    pub sources: Vec<(&'static str, Arc<Lookup>)>,
    /// By lowercase media type.
    pub decoders: Vec<(String, Arc<Decoder>)>,
    pub upload_dir: Option<PathBuf>,
}

impl Default for Customizations {
    fn default() -> Self {
        Self {
            precedence: vec![Source::Path, Source::Query, Source::Body],
            sources: Vec::new(),
            decoders: Vec::new(),
            upload_dir: None,
        }
    }
}

impl Customizations {
    pub fn decoder(&self, media_type: &str) -> Option<&Decoder> {
        let found = self
            .decoders
            .iter()
            .rfind(|(name, _)| name.eq_ignore_ascii_case(media_type));
        found.map(|(_, decoder)| &**decoder)
    }

    pub fn source(&self, name: &str) -> Option<&Lookup> {
        let found = self
            .sources
            .iter()
            .rfind(|(source_name, _)| *source_name == name);
        found.map(|(_, lookup)| &**lookup)
    }
}

/// How the segments after a route's own path are read.
#[derive(Debug, Clone)]
pub(crate) enum Tail {
    Pairs,
    /// The names that the segments fill, in order.
    Positional(Vec<String>),
}

#[derive(Clone, Default)]
pub(crate) struct ReadSettings {
    pub limits: Limits,
    /// Empty when the route takes every format.
    pub consumes: Vec<Format>,
    /// The body has to be JSON, or in the format of a decoder, because an argument takes it whole.
    pub needs_json: bool,
    pub tail: Option<Tail>,
    pub customizations: Arc<Customizations>,
}

impl ReadSettings {
    /// The media types that the route can bind.
    pub fn media_types(&self) -> Vec<&str> {
        if !self.consumes.is_empty() {
            return self
                .consumes
                .iter()
                .map(|format| format.media_type())
                .collect();
        }
        let built_in = if self.needs_json {
            &[Format::Json]
        } else {
            Format::BUILT_IN
        };
        let built_in = built_in.iter().map(|format| format.media_type());
        let custom = self
            .customizations
            .decoders
            .iter()
            .map(|(name, _)| name.as_str());
        built_in.chain(custom).collect()
    }
}
