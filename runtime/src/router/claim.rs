//! The guard of an outermost scope: is this request ours, or does it pass by?
//!
//! A request never leaves a scope again, so `/books/7/reviews` has to stay out of our `/books` if it
//! is to reach a plain handler that was registered later. The guard decides only that. Inside,
//! actix chooses the route.
//!
//! A guard sees the URI, and not how much of it the enclosing scopes took. With
//! `scope("/v1").service(api)` and a request for `/en/v1/books/7`, whose `/en` middleware has
//! stripped from `match_info`, it looks for the first `/v1/books` and judges the `/7` after it.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::{ResourceDef, ResourceMap, Url};
use actix_web::guard::{Guard, GuardContext};

use super::Table;
use super::matcher::{Prefix, first_segment};
use super::tree::{Node, Scope, Tree, search};
use super::worker::Guards;
use crate::route::{Pattern, Segment};

pub(super) struct Claim {
    pub table: Arc<Table>,
    pub tree: Arc<Tree>,
    pub guards: Rc<Guards>,
    /// The scope's place among the tree's nodes.
    pub place: usize,
    /// The first of the tree's nodes that is a route beside the scopes, such as `/{page}`.
    pub first_rival: Option<usize>,
    pub enclosing: Rc<Enclosing>,
}

impl Guard for Claim {
    fn check(&self, request: &GuardContext<'_>) -> bool {
        let uri = &request.head().uri;
        if uri.path().contains('%') {
            self.is_ours(Url::new(uri.clone()).path(), request)
        } else {
            self.is_ours(uri.path(), request)
        }
    }
}

impl Claim {
    fn is_ours(&self, path: &str, request: &GuardContext<'_>) -> bool {
        let Node::Scope(scope) = &self.tree.nodes[self.place] else {
            return false;
        };
        let Some((api_path, rest)) = self.locate(path, scope) else {
            // Middleware has changed the URI apart from `match_info`, which did match the prefix.
            return true;
        };
        let has = |nodes: &[Node], sent: &str, wanted: &dyn Fn(usize) -> bool| {
            let mut found = |path| match wanted(path) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
            search(nodes, sent, &mut found).is_break()
        };
        let answers = |path| self.table.route_of(path).answers(&request.head().method);
        let takes = |path| answers(path) && self.guards.pass(self.table.paths[path].route, request);
        match self.first_rival {
            // A literal route that lacks the method, or whose guard fails, yields to a variable.
            Some(first) if has(&self.tree.nodes[first..], api_path, &answers) => {
                has(&scope.nodes, rest, &takes)
            }
            _ => has(&scope.nodes, rest, &|_| true),
        }
    }

    /// The part of `path` that is the `Api`'s, and what is left of that inside the scope.
    fn locate<'p>(&self, mut path: &'p str, scope: &Scope) -> Option<(&'p str, &'p str)> {
        let enclosing = self.enclosing.prefix();
        loop {
            if let Some(api_path) = enclosing.strip(path)
                && let Some(rest) = scope.prefix.strip(api_path)
            {
                return Some((api_path, rest));
            }
            path = first_segment(path)?.1;
        }
    }
}

/// The prefix of the scopes that the `Api` is mounted in.
///
/// actix tells a service nothing of them. But `ResourceMap::match_pattern` gives the full pattern,
/// from the app's root, so a map of our own can be asked once the app is built.
#[derive(Default)]
pub(super) struct Enclosing {
    /// The map, with the part of its pattern that is our own.
    map: OnceCell<(Rc<ResourceMap>, String)>,
    prefix: OnceCell<Prefix>,
}

impl Enclosing {
    /// The key that we ask the map for. It is not a path, so lookups of requests never end here.
    const KEY: &str = "mount";

    /// A map to register, under the empty prefix, in the scope that has these segments.
    /// One for each mount is enough.
    pub fn map_for(&self, scope: &[Segment]) -> Option<Rc<ResourceMap>> {
        let mut key = ResourceDef::new(Self::KEY);
        let mut asked = ResourceMap::new(key.clone());
        asked.add(&mut ResourceDef::new(""), None);
        let asked = Rc::new(asked);
        let suffix = Segment::join(scope) + Self::KEY;
        self.map.set((Rc::clone(&asked), suffix)).ok()?;
        let mut registered = ResourceMap::new(ResourceDef::prefix(""));
        registered.add(&mut key, Some(asked));
        Some(Rc::new(registered))
    }

    fn prefix(&self) -> &Prefix {
        self.prefix.get_or_init(|| {
            let pattern = self.map.get().and_then(|(map, suffix)| {
                let full = map.match_pattern(Self::KEY)?;
                Some(Pattern::new(full.strip_suffix(suffix)?.to_owned()))
            });
            Prefix::new(pattern.as_ref().map_or(&[], |pattern| &pattern.segments))
        })
    }
}
