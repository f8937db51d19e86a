//! All that a request holds, by source and name.

use actix_web::HttpRequest;
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

use crate::describe::Source;
use crate::error::{ApiError, Message};
use crate::request::Body;
use crate::request::Content;
use crate::request::Entry;
use crate::request::Media;
use crate::request::Node;
use crate::request::Origin;
use crate::request::ReadSettings;
use crate::request::format::json::{self, Taker};
use crate::request::format::keys;
use crate::request::format::urlencoded::{Encoded, looks_like_json};
use crate::request::head;
use crate::request::listing::{Listing, Sieve};
use crate::request::path;

pub(crate) struct Sources<'r> {
    pub request: &'r HttpRequest,
    pub read_settings: &'r ReadSettings,
    pub arena: &'r Bump,
    path: Listing<'r>,
    query: Listing<'r>,
    body: Listing<'r>,
    /// A JSON body that is not an object.
    pub whole_body: Option<Node<'r>>,
    pub body_is_json: bool,
    /// An XML body's root element, which answers to its name.
    root: Option<Entry<'r>>,
    /// The pairs of the query, and of a form or multipart body, as they were sent.
    pub pairs: [&'r [Entry<'r>]; 2],
}

impl<'r> Sources<'r> {
    /// The path, the query and the body are empty until they are added.
    #[inline]
    pub fn new(request: &'r HttpRequest, read_settings: &'r ReadSettings, arena: &'r Bump) -> Self {
        Self {
            request,
            read_settings,
            arena,
            path: Listing::default(),
            query: Listing::default(),
            body: Listing::default(),
            whole_body: None,
            body_is_json: false,
            root: None,
            pairs: [&[], &[]],
        }
    }

    pub fn add_path(&mut self) -> Result<(), ApiError> {
        self.path = Listing::new(path::entries(self.request, self.read_settings, self.arena)?);
        Ok(())
    }

    pub fn add_query(&mut self) -> Result<(), ApiError> {
        if let Some(query) = self.request.uri().query() {
            let limits = &self.read_settings.limits;
            let pairs = Encoded::query(query).pairs(self.arena, limits.fields)?;
            (self.pairs[0], self.query) = (pairs, keys::nest(pairs, self.arena, limits.depth)?);
        }
        Ok(())
    }

    /// Adds a body. `take` is offered the members of a JSON object as they are passed.
    pub fn add_body(&mut self, body: &'r Body, take: Taker<'_, 'r>) -> Result<(), ApiError> {
        let (arena, limits) = (self.arena, &self.read_settings.limits);
        let pairs = match &body.content {
            Content::Empty => return Ok(()),
            Content::Unread => return Err(Media::refusal(self.read_settings)),
            Content::Json(text) => {
                self.body_is_json = true;
                match json::document(text, arena, limits.depth, take)? {
                    Node::Map(entries) => self.body = Listing::new(entries),
                    other => self.whole_body = Some(other).filter(|node| !node.is_null()),
                }
                return Ok(());
            }
            #[cfg(feature = "xml")]
            Content::Xml(text) => {
                let root = crate::request::format::xml::document(text, arena, limits.depth)?;
                match root.node {
                    Node::Element(entries) => {
                        (self.body, self.root) = (Listing::new(entries), Some(root))
                    }
                    other => self.whole_body = Some(other).filter(|node| !node.is_blank()),
                }
                return Ok(());
            }
            Content::Form(bytes, _) if looks_like_json(bytes) => {
                return Err(ApiError::malformed(Message::new("malformed.form")));
            }
            Content::Form(bytes, encoding) => {
                Encoded::form(bytes, encoding).pairs(arena, limits.fields)?
            }
            Content::Multipart(parts) => {
                let entries = parts
                    .parts
                    .iter()
                    .map(|(name, part)| Entry::new(name, part.node(limits.depth), Origin::Body));
                let sent = entries.filter(|entry| !matches!(entry.node, Node::Absent));
                ArenaVec::from_iter_in(sent, arena).into_bump_slice()
            }
        };
        (self.pairs[1], self.body) = (pairs, keys::nest(pairs, arena, limits.depth)?);
        Ok(())
    }

    /// The top-level entries of a source. Only the path, the query and the body can be listed.
    #[inline]
    pub fn entries(&self, source: Source) -> &'r [Entry<'r>] {
        match source {
            Source::Path => self.path.entries,
            Source::Query => self.query.entries,
            Source::Body => self.body.entries,
            _ => &[],
        }
    }

    /// False if the source surely has none of the names.
    #[inline]
    pub fn may_have(&self, source: Source, names: Sieve) -> bool {
        match source {
            Source::Path => self.path.keys.meets(names),
            Source::Query => self.query.keys.meets(names),
            Source::Body => self.body.keys.meets(names),
            _ => true,
        }
    }

    /// The value of one exact name in one source.
    #[inline]
    pub fn get(&self, source: Source, name: &str) -> Option<Node<'r>> {
        match source {
            Source::Path | Source::Query | Source::Body => keys::find(self.entries(source), name),
            _ => self.look_up(source, name),
        }
    }

    #[inline(never)]
    fn look_up(&self, source: Source, name: &str) -> Option<Node<'r>> {
        match source {
            Source::Path | Source::Query | Source::Body => None,
            Source::Header => head::header(self.request, name, self.arena),
            Source::Cookie => head::cookie(self.request, name, self.arena),
            Source::Server => head::server(self.request, name, self.arena),
            Source::Custom(source) => {
                let text = self.read_settings.customizations.source(source)?(self.request, name)?;
                Some(Node::Text(self.arena.alloc_str(&text)))
            }
        }
    }

    /// Whether the body as a whole may be an argument's value.
    pub fn has_whole_body(&self) -> bool {
        self.whole_body.is_some() || self.root.is_some()
    }

    /// An XML root element that is called `name`.
    pub fn root(&self, name: &str) -> Option<Node<'r>> {
        self.root
            .filter(|root| root.key == name)
            .map(|root| root.node)
    }
}
