//! A request's values without types, for filters and rewrites.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::HttpRequest;
use bumpalo::Bump;
use serde_json::{Map, Value};

use super::{
    Body, Content, Entry, Items, Node, ReadSettings, Sources, charset, counts_from_zero, keys,
};
use crate::describe::{RouteInfo, names};
use crate::error::ApiError;

/// Everything that a request sent, before binding.
///
/// [Filters](crate::Api::filter) and [rewrites](crate::Api::rewrite) get it, and a method can take it as an
/// argument. It knows nothing of aliases, pinned sources and rules, so authorise in an
/// [extractor](macro@crate::extractor) instead.
///
/// ```
/// use actix_controller::prelude::*;
///
/// async fn current_version(params: Params) -> Result<(), ApiError> {
///     match params.get("version") {
///         Some("2") => Ok(()),
///         _ => Err(ApiError::forbidden("Please update the app")),
///     }
/// }
///
/// let api = Api::new().filter(current_version);
/// ```
#[derive(Clone)]
pub struct Params(Rc<Inner>);

struct Inner {
    request: HttpRequest,
    read_settings: Arc<ReadSettings>,
    route: Arc<RouteInfo>,
    body: Body,
    /// For each source, in the order of precedence.
    values: OnceCell<Vec<TextTable>>,
    /// Holds the texts that `get` looks up in other sources.
    arena: Bump,
    pairs: OnceCell<TextTable>,
}

/// Names and texts in one buffer, as a body may hold very many.
#[derive(Default)]
struct TextTable {
    text: String,
    /// Where each name and its text end. A value that is not text has `false`.
    rows: Vec<(usize, usize, bool)>,
}

impl TextTable {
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
            arena: Bump::new(),
            pairs: OnceCell::new(),
        }))
    }

    /// The text that an argument of this name would get, from the first source that has the name.
    /// It is `None` for `null`, a list, an object or a file, and the first of a repeated key.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&str> {
        let Inner {
            request,
            read_settings,
            arena,
            ..
        } = &*self.0;
        let listed = self.0.values.get_or_init(|| self.list_values());
        for (source, values) in read_settings.customizations.precedence.iter().zip(listed) {
            let is_it = |key: &str| {
                names::same(key, name) || (!keys::is_plain(name) && keys::are_same(key, name))
            };
            if let Some((_, text)) = values.iter().find(|(key, _)| is_it(key)) {
                return text;
            }
            // Headers, cookies and the app's own sources cannot be listed.
            let sources = Sources::new(request, read_settings, arena);
            let mut spellings = [name.to_owned(), names::camel(name)].into_iter();
            if let Some(node) = spellings.find_map(|name| sources.get(*source, &name)) {
                return text(node).map(|text| charset::keep(text, arena));
            }
        }
        None
    }

    /// One object of all values, each from the first source that has its name and as a
    /// `serde_json::Value` argument would get it. Of a JSON key that is repeated it has the first,
    /// and it leaves out what is not valid text. A file shows as its `file_name`, `content_type`
    /// and `size`.
    #[must_use]
    pub fn all(&self) -> Value {
        let mut all = Map::new();
        self.each_source(|entries, arena| {
            for (key, value) in members(entries, arena) {
                all.entry(key).or_insert(value);
            }
        });
        all.into()
    }

    /// The decoded pairs of the query, then of a form or the text parts of a multipart body, in
    /// the order they were sent. A pair that is not valid text is left out, as nothing can bind it.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.0.pairs.get_or_init(|| {
            let mut table = TextTable::default();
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

    /// Whether the source that [`get`](Self::get) reads has different values for this name.
    pub(crate) fn is_repeated(&self, name: &str) -> bool {
        let mut verdict = None;
        self.each_source(|entries, _| {
            let mut sent = entries.iter().filter(|entry| names::same(entry.key, name));
            if let Some(first) = sent.next() {
                let is_many = first.node.single().is_none() && !first.node.is_nested();
                verdict.get_or_insert(is_many || sent.any(|other| !other.node.same(first.node)));
            }
        });
        verdict == Some(true)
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
                _ => sources.add_body(&self.0.body, &|_| true),
            });
        reader(&sources);
        outcome
    }

    /// Visits the sources in the order of precedence.
    fn each_source(&self, mut each: impl for<'r> FnMut(&[Entry<'r>], &'r Bump)) {
        // Only a rewrite can meet a request that cannot be read; it is refused right after.
        let _ = self.read(|sources| {
            for source in &sources.read_settings.customizations.precedence {
                each(sources.entries(*source), sources.arena);
            }
        });
    }

    /// Each source's names, as they were written, and their texts.
    fn list_values(&self) -> Vec<TextTable> {
        let mut tables = Vec::new();
        self.each_source(|entries, arena| {
            let mut table = TextTable::default();
            for entry in entries {
                // `user[name]` makes `user` an object, while `user.name` may be just another name.
                let undotted = entry
                    .node
                    .split_dotted(arena)
                    .map_or(entry.node, |(undotted, _)| undotted);
                if undotted.is_nested() {
                    table.push(entry.key, None);
                }
                for value in keys::unnest(std::slice::from_ref(entry), arena) {
                    table.push(value.key, text(value.node).as_deref());
                }
            }
            tables.push(table);
        });
        tables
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

fn members<'r>(entries: &[Entry<'r>], arena: &'r Bump) -> Map<String, Value> {
    let member = |entry: &Entry<'r>| Some((entry.key.to_owned(), value(entry.node, arena)?));
    entries.iter().filter_map(member).collect()
}

fn value<'r>(node: Node<'r>, arena: &'r Bump) -> Option<Value> {
    let list = || {
        Items::of(node, None, arena)
            .filter_map(|item| value(item, arena))
            .collect()
    };
    match node {
        Node::Absent | Node::Probe | Node::Undecodable | Node::Irregular => None,
        Node::Text(text) | Node::Bare(text) => Some(text.into()),
        Node::File(upload) => Some(serde_json::json!({
            "file_name": upload.file_name(),
            "content_type": upload.content_type(),
            "size": upload.size(),
        })),
        Node::Many([first @ Node::Json(_), Node::Undecodable]) => value(*first, arena),
        Node::Many(_) | Node::List(_) => Some(list()),
        Node::Map(entries) if counts_from_zero(entries) => Some(list()),
        Node::Json(raw) if raw.starts_with('[') => Some(list()),
        Node::Json(raw) if !raw.starts_with('{') => serde_json::from_str(raw).ok(),
        Node::Json(_) | Node::Map(_) | Node::Element(_) => {
            Some(members(&node.entries(arena)?, arena).into())
        }
    }
}
