//! A request's values without types, for filters and rewrites.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::HttpRequest;
use bumpalo::Bump;
use serde_json::{Map, Value};

use super::{Body, Content, Node, ReadSettings, Sources};
use crate::describe::{RouteInfo, names};
use crate::error::ApiError;

/// Everything that a request sent, before binding.
///
/// It is given to [filters](crate::Api::filter) and [rewrites](crate::Api::rewrite), and can be an
/// argument. It knows no aliases, pinned sources or rules, so authorise on bound arguments.
#[derive(Clone)]
pub struct Params(Rc<Inner>);

struct Inner {
    request: HttpRequest,
    read_settings: Arc<ReadSettings>,
    route: Arc<RouteInfo>,
    body: Body,
    values: OnceCell<Table>,
    pairs: OnceCell<Table>,
}

/// Names and texts in one buffer, as a body may hold very many.
#[derive(Default)]
struct Table {
    text: String,
    /// Where each name and its text end. A value that is not text has `false`.
    rows: Vec<(usize, usize, bool)>,
}

impl Table {
    fn push(&mut self, name: &str, text: Option<&str>) {
        self.text.push_str(name);
        let name_end = self.text.len();
        self.text.push_str(text.unwrap_or_default());
        self.rows.push((name_end, self.text.len(), text.is_some()));
    }

    fn iter(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.rows
            .iter()
            .scan(0, |start, &(name_end, end, is_text)| {
                let name = &self.text[std::mem::replace(start, end)..name_end];
                Some((name, is_text.then(|| &self.text[name_end..end])))
            })
    }
}

impl Params {
    pub(crate) fn new(
        request: HttpRequest,
        read_settings: Arc<ReadSettings>,
        route: Arc<RouteInfo>,
        body: Body,
    ) -> Self {
        Self(Rc::new(Inner {
            request,
            read_settings,
            route,
            body,
            values: OnceCell::new(),
            pairs: OnceCell::new(),
        }))
    }

    /// The text of a top-level value from the first source that has the name, in snake or camel
    /// case. It is `None` for `null`, a list, an object or a file, and the first of a repeated key.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&str> {
        let values = self.0.values.get_or_init(|| {
            let mut table = Table::default();
            self.each_value(|name, node| table.push(name, text(node).as_deref()));
            table
        });
        values.iter().find(|(own, _)| names::same(own, name))?.1
    }

    /// One object of all values, each from the first source that has its name. A file shows as its
    /// `file_name`, `content_type` and `size`.
    #[must_use]
    pub fn all(&self) -> Value {
        let mut all = Map::new();
        self.each_value(|name, node| {
            all.entry(name).or_insert_with(|| value(node));
        });
        all.into()
    }

    /// The decoded pairs of the query, then of a form or the text parts of a multipart body, in
    /// the order they were sent. A pair that is not valid text is left out, as nothing can bind it.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.0.pairs.get_or_init(|| {
            let mut table = Table::default();
            let _ = self.read(|sources| {
                for pair in sources.pairs.iter().copied().flatten() {
                    if let Node::Text(text) | Node::Bare(text) | Node::Json(text) = pair.node {
                        table.push(pair.key, Some(text));
                    }
                }
            });
            table
        });
        pairs.iter().filter_map(|(name, text)| Some((name, text?)))
    }

    /// The body's bytes after decompression. Empty for multipart.
    #[must_use]
    pub fn body(&self) -> &[u8] {
        &self.0.body.bytes
    }

    /// The request itself.
    #[must_use]
    pub fn request(&self) -> &HttpRequest {
        &self.0.request
    }

    /// The route that was matched.
    #[must_use]
    pub fn route(&self) -> &RouteInfo {
        &self.0.route
    }

    /// In a [rewrite](crate::Api::rewrite), makes `value` the body that filters and binding see.
    /// The route's limits apply to it.
    #[expect(
        clippy::needless_pass_by_value,
        reason = "callers hand over what they have just made"
    )]
    pub fn replace_body(&mut self, value: Value) {
        let Inner {
            request,
            read_settings,
            route,
            ..
        } = &*self.0;
        *self = Self::new(
            request.clone(),
            Arc::clone(read_settings),
            Arc::clone(route),
            Body::of_value(&value),
        );
    }

    pub(crate) fn received(&self) -> &Body {
        &self.0.body
    }

    /// Shows `reader` as much as can be read, and then tells what kept the rest from it.
    pub(crate) fn read(&self, reader: impl FnOnce(&Sources<'_>)) -> Result<(), ApiError> {
        let arena = Bump::new();
        let mut sources = Sources::new(&self.0.request, &self.0.read_settings, &arena);
        sources.add_path()?;
        let outcome = sources
            .add_query()
            .and_then(|()| match self.0.body.content {
                Content::Unread => Ok(()),
                _ => sources.add_body(&self.0.body),
            });
        reader(&sources);
        outcome
    }

    fn each_value(&self, mut each: impl FnMut(&str, Node<'_>)) {
        // Only a rewrite can meet a request that cannot be read; it is refused right after.
        let _ = self.read(|sources| {
            for source in &sources.read_settings.customizations.precedence {
                sources
                    .entries(*source)
                    .iter()
                    .for_each(|entry| each(entry.key, entry.node));
            }
        });
    }
}

impl fmt::Debug for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Params")
            .field("route", self.route())
            .finish_non_exhaustive()
    }
}

fn text(node: Node<'_>) -> Option<std::borrow::Cow<'_, str>> {
    match node {
        Node::Many(nodes) => text(*nodes.first()?),
        Node::Json(word @ ("true" | "false")) => Some(word.into()),
        node => node.text(),
    }
}

fn value(node: Node<'_>) -> Value {
    match node {
        Node::Absent | Node::Probe | Node::Undecodable | Node::Irregular => Value::Null,
        Node::Text(text) | Node::Bare(text) => text.into(),
        Node::Json(raw) => serde_json::from_str(raw).unwrap_or_default(),
        Node::File(upload) => serde_json::json!({
            "file_name": upload.file_name(),
            "content_type": upload.content_type(),
            "size": upload.size(),
        }),
        Node::Many(nodes) | Node::List(nodes) => nodes.iter().copied().map(value).collect(),
        Node::Map(entries) | Node::Element(entries) => entries
            .iter()
            .map(|entry| (entry.key, value(entry.node)))
            .collect(),
    }
}
