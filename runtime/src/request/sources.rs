//! All that a request holds, by source and name.

use actix_web::HttpRequest;
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

use super::format::json::{self, MemberReader};
use super::format::keys;
use super::format::urlencoded::{self, Encoded, looks_like_json};
use super::{Body, Content, Entry, KeyFilter, Media, Node, Origin, ReadSettings, head, path};
use crate::describe::Source;
use crate::error::{ApiError, Message};

pub(crate) struct Sources<'r> {
    /// `None` for JSON that is bound outside a request.
    request: Option<&'r HttpRequest>,
    pub read_settings: &'r ReadSettings,
    pub arena: &'r Bump,
    path: &'r [Entry<'r>],
    query: &'r [Entry<'r>],
    body: &'r [Entry<'r>],
    /// A JSON body that is not an object.
    pub whole_body: Option<Node<'r>>,
    /// The text of a JSON body.
    json: Option<&'r str>,
    /// An XML body's root element, which answers to its name.
    root: Option<Entry<'r>>,
    /// The pairs of the query, and of a form or multipart body, as they were sent.
    pub pairs: [&'r [Entry<'r>]; 2],
}

impl<'r> Sources<'r> {
    /// The path, the query and the body are empty until they are added.
    pub fn new(request: &'r HttpRequest, read_settings: &'r ReadSettings, arena: &'r Bump) -> Self {
        Self {
            request: Some(request),
            ..Self::without_request(read_settings, arena)
        }
    }

    /// Sources that can have only a body.
    pub fn without_request(read_settings: &'r ReadSettings, arena: &'r Bump) -> Self {
        Self {
            request: None,
            read_settings,
            arena,
            path: &[],
            query: &[],
            body: &[],
            whole_body: None,
            json: None,
            root: None,
            pairs: [&[], &[]],
        }
    }

    /// The same request, of which nothing has been added.
    pub fn without_entries(&self) -> Self {
        Self {
            request: self.request,
            ..Self::without_request(self.read_settings, self.arena)
        }
    }

    /// The path's variables, with their values as actix has them.
    pub fn variables(&self) -> impl Iterator<Item = (&'r str, &'r str)> + use<'r> {
        self.request
            .into_iter()
            .flat_map(|request| request.match_info().iter())
    }

    pub fn query_string(&self) -> Option<&'r str> {
        self.request?.uri().query()
    }

    pub fn add_path(&mut self) -> Result<(), ApiError> {
        if let Some(request) = self.request {
            self.path = path::entries(request, self.read_settings, self.arena)?;
        }
        Ok(())
    }

    pub fn add_query(&mut self) -> Result<(), ApiError> {
        if let Some(query) = self.query_string() {
            let limits = &self.read_settings.limits;
            let pairs = Encoded::query(query)
                .with_encoding(urlencoded::encoding(query.as_bytes(), None))
                .pairs(self.arena, limits.fields)?;
            self.query = keys::nest(pairs, self.arena, limits.depth)?;
            self.pairs[0] = pairs;
        }
        Ok(())
    }

    /// Adds a JSON body, and offers the members of an object to `read_member` as they are passed.
    /// Returns whether that was all of them, under plain and distinct keys.
    ///
    /// A member whose key is not `wanted` may be left out, which spares the memory of a very wide object.
    pub fn add_json(
        &mut self,
        text: &'r str,
        read_member: MemberReader<'_, 'r>,
        wanted: KeyFilter<'_>,
    ) -> Result<bool, ApiError> {
        let depth_limit = self.read_settings.limits.depth;
        self.json = Some(text);
        if let Some(entries) = json::clean_members(text, self.arena, depth_limit, read_member) {
            self.body = entries;
            return Ok(true);
        }
        self.list_json(text, wanted).map(|()| false)
    }

    fn list_json(&mut self, text: &'r str, wanted: KeyFilter<'_>) -> Result<(), ApiError> {
        self.json = Some(text);
        match json::document(text, self.arena, self.read_settings.limits.depth, wanted)? {
            Node::Map(entries) => self.body = entries,
            other => self.whole_body = Some(other).filter(|node| !node.is_null()),
        }
        Ok(())
    }

    pub fn add_body(&mut self, body: &'r Body, wanted: KeyFilter<'_>) -> Result<(), ApiError> {
        let (arena, limits) = (self.arena, &self.read_settings.limits);
        let pairs = match &body.content {
            Content::Empty => return Ok(()),
            Content::Unread => return Err(Media::refusal(self.read_settings)),
            Content::Json(text) => return self.list_json(text, wanted),
            #[cfg(feature = "xml")]
            Content::Xml(text) => {
                let root = super::format::xml::document(text, arena, limits.depth)?;
                match root.node {
                    Node::Element(element) => {
                        self.body = element.members;
                        self.root = Some(root);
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
        self.body = keys::nest(pairs, arena, limits.depth)?;
        self.pairs[1] = pairs;
        Ok(())
    }

    /// A JSON body that has been added, as one value.
    pub fn json(&self) -> Option<Node<'r>> {
        self.json.map(|text| Node::Json(text.trim_ascii()))
    }

    pub fn body_is_json(&self) -> bool {
        self.json.is_some()
    }

    /// The body's own text in place of a `flat` object that has just the members of a JSON body.
    pub fn verbatim(&self, flat: Node<'r>) -> Node<'r> {
        let is_member =
            |entry: &Entry<'r>| entry.origin == Origin::Body && matches!(entry.node, Node::Json(_));
        match (flat, self.json.map(str::trim)) {
            (Node::Map(entries), Some(text))
                if text.starts_with('{')
                    && entries.len() == self.body.len()
                    && entries.iter().all(is_member) =>
            {
                Node::Json(text)
            }
            _ => flat,
        }
    }

    /// The top-level entries of a source. Only the path, the query and the body can be listed.
    pub fn entries(&self, source: Source) -> &'r [Entry<'r>] {
        match source {
            Source::Path => self.path,
            Source::Query => self.query,
            Source::Body => self.body,
            _ => &[],
        }
    }

    /// Whether it is a source that can be listed, and has nothing.
    pub fn is_empty(&self, source: Source) -> bool {
        matches!(source, Source::Path | Source::Query | Source::Body)
            && self.entries(source).is_empty()
    }

    /// Whether the body may be an argument's value as a whole.
    pub fn has_unnamed_body(&self) -> bool {
        self.whole_body.is_some() || self.root.is_some()
    }

    /// The value of one exact name in one source.
    pub fn get(&self, source: Source, name: &str) -> Option<Node<'r>> {
        match source {
            Source::Path | Source::Query | Source::Body => keys::find(self.entries(source), name),
            _ => self.look_up(source, name),
        }
    }

    fn look_up(&self, source: Source, name: &str) -> Option<Node<'r>> {
        let request = self.request?;
        match source {
            Source::Path | Source::Query | Source::Body => None,
            Source::Header => head::header(request, name, self.arena),
            Source::Cookie => head::cookie(request, name, self.arena),
            Source::Server => head::server(request, name, self.arena),
            Source::Custom(source) => {
                let text = self.read_settings.customizations.source(source)?(request, name)?;
                Some(Node::Text(self.arena.alloc_str(&text)))
            }
        }
    }

    /// An XML root element that is called `name`.
    pub fn root(&self, name: &str) -> Option<Node<'r>> {
        self.root
            .filter(|root| root.key == name)
            .map(|root| root.node)
    }
}
