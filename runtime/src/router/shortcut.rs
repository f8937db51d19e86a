//! A trie in front of actix's router, which tries its resources one by one.
//!
//! It takes a request only if it is sure of what the real resources would do with it.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::Error;
use actix_web::dev::{RequestHead, ResourceDef, ServiceRequest, ServiceResponse, Url};
use futures_util::future::Either;
use percent_encoding::percent_decode_str;

use super::identity::Identities;
use super::table::Table;
use super::worker::Worker;
use crate::route::Segment;

/// The numbers in it are places in the table's paths, where a lower one matches first.
#[derive(Default)]
struct Trie {
    /// Sorted by length, then text.
    literals: Vec<(Box<str>, Trie)>,
    variable: Option<Box<Trie>>,
    /// The paths that end here.
    ends: Vec<usize>,
    /// The paths that go on in a way that only their regular expression can judge.
    complex: Vec<(usize, ResourceDef)>,
}

pub(super) struct Shortcut {
    table: Arc<Table>,
    trie: Trie,
    /// For each path, its definition if it is complex.
    definitions: Vec<Option<ResourceDef>>,
    /// actix calls a service right after its guard, so the choice is handed over here.
    chosen: Cell<usize>,
    pub identities: Rc<Identities>,
}

impl Trie {
    fn position(&self, text: &str) -> Result<usize, usize> {
        self.literals
            .binary_search_by(|(own, _)| own.len().cmp(&text.len()).then_with(|| (**own).cmp(text)))
    }

    /// The node that the plain start of a pattern leads to, and whether that was all of it.
    fn grow(&mut self, segments: &[Segment]) -> (&mut Self, bool) {
        match segments {
            [Segment::Literal(text), rest @ ..] => {
                let at = self.position(text).unwrap_or_else(|at| {
                    self.literals
                        .insert(at, (text.as_str().into(), Self::default()));
                    at
                });
                self.literals[at].1.grow(rest)
            }
            [Segment::Variable(_), rest @ ..] => self.variable.get_or_insert_default().grow(rest),
            rest => (self, rest.is_empty()),
        }
    }

    /// Calls `found` with every path that matches. `rest` is what is left of `whole`.
    fn search(&self, rest: &str, whole: &str, found: &mut impl FnMut(usize)) {
        self.complex
            .iter()
            .filter(|(_, definition)| definition.is_match(whole))
            .for_each(|(path, _)| found(*path));
        if matches!(rest, "" | "/") {
            return self.ends.iter().copied().for_each(found);
        }
        let Some(rest) = rest.strip_prefix('/') else {
            return;
        };
        let (segment, rest) = rest.split_at(
            rest.bytes()
                .position(|byte| byte == b'/')
                .unwrap_or(rest.len()),
        );
        if let Ok(at) = self.position(segment) {
            self.literals[at].1.search(rest, whole, found);
        }
        if let Some(variable) = self.variable.as_ref().filter(|_| !segment.is_empty()) {
            variable.search(rest, whole, found);
        }
    }
}

impl Shortcut {
    pub fn new(table: &Arc<Table>) -> Self {
        let (mut trie, mut definitions) = (Trie::default(), Vec::new());
        for (index, path) in table.paths.iter().enumerate() {
            let (node, is_plain) = trie.grow(&path.pattern.segments);
            let definition = (!is_plain).then(|| table.definition(path, true));
            match &definition {
                Some(definition) => node.complex.push((index, definition.clone())),
                None => node.ends.push(index),
            }
            definitions.push(definition);
        }
        Self {
            table: Arc::clone(table),
            trie,
            definitions,
            chosen: Cell::new(0),
            identities: Identities::new(table.paths.len()),
        }
    }

    pub fn choose(&self, head: &RequestHead) -> bool {
        let sent = head.uri.path();
        if !sent.as_bytes().contains(&b'%') {
            return self.choose_by(sent, head);
        }
        // actix matches the decoded path. Only a real resource keeps the place that a damaged
        // value came from, which decoding it exactly once needs.
        let is_escape = |after: &str| {
            after
                .as_bytes()
                .get(..2)
                .is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
        };
        sent.split('%').skip(1).all(is_escape)
            && percent_decode_str(sent).decode_utf8().is_ok()
            && self.choose_by(Url::new(head.uri.clone()).path(), head)
    }

    fn choose_by(&self, sent: &str, head: &RequestHead) -> bool {
        let Table { paths, routes, .. } = &*self.table;
        if !sent.starts_with('/') {
            return false;
        }
        let mut taker = usize::MAX;
        self.trie.search(sent, sent, &mut |index| {
            if index < taker && routes[paths[index].route].answers(&head.method) {
                taker = index;
            }
        });
        self.chosen.set(taker);
        paths
            .get(taker)
            .is_some_and(|path| !routes[path.route].is_guarded())
    }

    pub fn follow(
        &self,
        worker: &Worker,
        mut request: ServiceRequest,
    ) -> impl Future<Output = Result<ServiceResponse, Error>> + use<> {
        let index = self.chosen.get();
        self.capture(index, &mut request);
        match self.identities.note(index, request) {
            Ok(request) => worker.call(self.table.paths[index].route, request),
            Err(answer) => Either::Right(answer),
        }
    }

    /// Fills `match_info` as the real resource would.
    fn capture(&self, index: usize, request: &mut ServiceRequest) {
        let path = &self.table.paths[index];
        let variables = request.match_info_mut();
        variables.reset();
        if let Some(definition) = &self.definitions[index] {
            definition.capture_match_info(variables);
            return;
        }
        let mut start = 0;
        for segment in &path.pattern.segments {
            start += 1;
            start += match segment {
                Segment::Variable(name) => {
                    let rest = variables.as_str().get(start..).unwrap_or_default();
                    let value = rest[..rest
                        .bytes()
                        .position(|byte| byte == b'/')
                        .unwrap_or(rest.len())]
                        .to_owned();
                    let length = value.len();
                    variables.add_static(*name, value);
                    length
                }
                Segment::Literal(text) => text.len(),
                _ => 0,
            };
        }
        variables.skip_bytes(variables.as_str().len());
    }
}
