//! Arranges a table's paths as scopes and resources, once for all workers.
//!
//! actix tries the services of one level in turn. A literal costs it a comparison, and a variable
//! a regular expression, so a long list is split into a scope for each literal segment:
//!
//! ```text
//! /books            a scope
//!     ""            GET /books
//!     /{id}         GET /books/{id}
//!     "" or "/"     the same two routes again, for a path that ends in a slash
//!     /{id} or /{id}/
//! /health           a scope
//! /orders           a scope
//! /{page}           GET /{page}
//! ```

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use actix_web::dev::ResourceDef;

use super::Table;
use super::layout::{LONGEST_LIST, Layout};
use super::matcher::{Matcher, Prefix};
use crate::route::{Pattern, Segment, SegmentKind};

/// A table's tree in each layout, made on first need.
#[derive(Default)]
pub(crate) struct Trees {
    list: OnceLock<Arc<Tree>>,
    scopes: OnceLock<Arc<Tree>>,
}

pub(super) struct Tree {
    pub nodes: Vec<Node>,
}

/// One service of an app or a scope. Its patterns hold only what the enclosing scopes leave.
pub(super) enum Node {
    Scope(Scope),
    Route {
        /// The path's place in the table.
        path: usize,
        definition: ResourceDef,
        /// Only one of a path's resources has one, so that a search finds it once.
        matcher: Option<Matcher>,
    },
    /// Takes any method, to answer for a path that no route took.
    Fallback {
        definition: ResourceDef,
        /// The route whose name it carries.
        named_after: Option<usize>,
    },
}

pub(super) struct Scope {
    pub segments: Vec<Segment>,
    pub prefix: Prefix,
    pub nodes: Vec<Node>,
}

impl Trees {
    /// # Panics
    /// On a pattern that `Api::check` refuses.
    pub(super) fn get(&self, table: &Table, layout: Layout) -> &Arc<Tree> {
        let tree = match layout {
            Layout::List => &self.list,
            Layout::Scopes => &self.scopes,
        };
        tree.get_or_init(|| {
            let mut builder = Builder {
                table,
                layout,
                api_prefix: Pattern::join(&[&table.settings.prefix]).segments.len(),
                definitions: HashMap::new(),
            };
            let paths: Vec<usize> = (0..table.paths.len()).collect();
            let nodes = builder.level(&paths, 0);
            Arc::new(Tree { nodes })
        })
    }
}

/// Calls `found` with each path under `nodes` that matches, whatever its method, until it breaks.
pub(super) fn search(
    nodes: &[Node],
    sent: &str,
    found: &mut impl FnMut(usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    for node in nodes {
        match node {
            Node::Scope(scope) => {
                if let Some(rest) = scope.prefix.strip(sent) {
                    search(&scope.nodes, rest, found)?;
                }
            }
            Node::Route {
                path,
                matcher: Some(matcher),
                ..
            } if matcher.matches(sent) => found(*path)?,
            Node::Route { .. } | Node::Fallback { .. } => {}
        }
    }
    ControlFlow::Continue(())
}

/// A pattern with or without a trailing slash. `match_pattern` reports it without.
pub(super) fn with_optional_slash(pattern: &str) -> ResourceDef {
    if pattern.ends_with("}*") {
        ResourceDef::new(pattern)
    } else {
        ResourceDef::new([pattern.to_owned(), format!("{pattern}/")])
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slash {
    /// The cheaper to match: one regular expression or none, in place of a set and then one.
    Never,
    Optional,
}

/// What stands at one place of a level.
enum Item {
    Path(usize),
    /// The paths that have the same literal at this segment.
    Group(usize, Vec<usize>),
}

struct Builder<'t> {
    table: &'t Table,
    layout: Layout,
    /// The number of segments in `Api::prefix`.
    api_prefix: usize,
    /// Many routes end alike, and compiling a pattern is most of the work.
    definitions: HashMap<(String, Slash), ResourceDef>,
}

impl<'t> Builder<'t> {
    /// The services for `paths`, whose first `depth` segments the enclosing scopes have taken.
    fn level(&mut self, paths: &[usize], depth: usize) -> Vec<Node> {
        let mut nodes = Vec::new();
        // The forms with a slash wait at the end, where other requests do not pay for them.
        let mut slashed = Vec::new();
        let mut listed = Vec::new();
        for item in self.items(paths, depth) {
            let path = match item {
                Item::Group(at, group) => {
                    nodes.push(Node::Scope(self.scope(&group, depth, at)));
                    continue;
                }
                Item::Path(path) => path,
            };
            listed.push(path);
            let segments = &self.segments(path)[depth..];
            let lenient = self.definition(path, depth, Slash::Optional);
            let matcher = Some(Matcher::new(segments, || lenient.clone()));
            let route = |definition, matcher| Node::Route {
                path,
                definition,
                matcher,
            };
            // A guard must not run twice, and `{rest}*` must not take the slash of a better match.
            if self.table.route_of(path).is_guarded() || !segments.iter().all(|s| s.is_single) {
                nodes.append(&mut slashed);
                nodes.push(route(lenient, matcher));
            } else {
                nodes.push(route(self.definition(path, depth, Slash::Never), matcher));
                slashed.push(route(lenient, None));
            }
        }
        nodes.append(&mut slashed);
        // In a scope of ours, its default service does this.
        if depth == 0 {
            self.add_fallbacks(&listed, &mut nodes);
        }
        self.restore_canonical_names(paths, depth, &mut nodes);
        nodes
    }

    /// Gathers the paths that can share a scope. The order of matching is kept.
    fn items(&self, paths: &[usize], depth: usize) -> Vec<Item> {
        let at = self.first_difference(paths, depth);
        let literal = |path: usize| {
            let segment = self.segments(path).get(at)?;
            (segment.kind == SegmentKind::Literal && segment.is_single).then_some(&segment.text)
        };
        let is_list = if depth == 0 {
            self.layout == Layout::List
        } else {
            // No request leaves a scope again, and only at the top does a guard send one past it.
            // So `/top/{genre}` gets no scope if `/{id}/cover` stands beside it.
            let is_variable =
                |&path: &usize| self.segments(path).len() > at && literal(path).is_none();
            paths.len() <= LONGEST_LIST || paths.iter().any(is_variable)
        };
        if is_list {
            return paths.iter().copied().map(Item::Path).collect();
        }
        let mut groups = HashMap::<_, Vec<_>>::new();
        for &path in paths {
            if let Some(literal) = literal(path) {
                groups.entry(literal).or_default().push(path);
            }
        }
        let item = |&path: &usize| match literal(path) {
            Some(literal) => groups.remove(literal).map(|group| Item::Group(at, group)),
            None => Some(Item::Path(path)),
        };
        paths.iter().filter_map(item).collect()
    }

    /// The segment to group by: the first after `Api::prefix` that is not a variable of them all.
    fn first_difference(&self, paths: &[usize], depth: usize) -> usize {
        let mut at = depth;
        while let Some(shared) = self.shared_segment(paths, at)
            && (at < self.api_prefix || shared.kind != SegmentKind::Literal)
        {
            at += 1;
        }
        at
    }

    /// The segment that all of `paths` have at this place, if a scope can take it.
    fn shared_segment(&self, paths: &[usize], at: usize) -> Option<&'t Segment> {
        let first = self.segments(*paths.first()?).get(at)?;
        let is_shared = paths
            .iter()
            .all(|&path| self.segments(path).get(at) == Some(first));
        (is_shared && first.is_single).then_some(first)
    }

    /// A scope that reaches through the segment `at`, and through any shared literals after it.
    fn scope(&mut self, paths: &[usize], depth: usize, at: usize) -> Scope {
        let mut end = at + 1;
        while self
            .shared_segment(paths, end)
            .is_some_and(|shared| shared.kind == SegmentKind::Literal)
        {
            end += 1;
        }
        let segments = &self.segments(paths[0])[depth..end];
        Scope {
            segments: segments.to_vec(),
            prefix: Prefix::new(segments),
            nodes: self.level(paths, end),
        }
    }

    fn add_fallbacks(&mut self, paths: &[usize], nodes: &mut Vec<Node>) {
        let mut outlines = HashSet::new();
        for &path in paths {
            if outlines.insert(&self.table.paths[path].pattern.outline) {
                nodes.push(Node::Fallback {
                    definition: self.definition(path, 0, Slash::Optional),
                    named_after: None,
                });
            }
        }
    }

    /// Every resource has its method's name, for `match_name`, and `url_for` takes the last of a
    /// name. So a method with several patterns gets its first one listed again, at the end.
    fn restore_canonical_names(&mut self, paths: &[usize], depth: usize, nodes: &mut Vec<Node>) {
        let table = self.table;
        let mut last_patterns = HashMap::new();
        each_named(nodes, &mut |path| {
            let name = &table.route_of(path).info.name;
            last_patterns.insert(name, &table.paths[path].pattern.text);
        });
        for &path in paths.iter().filter(|&&path| table.paths[path].is_canonical) {
            let name = &table.route_of(path).info.name;
            if last_patterns.get(name) != Some(&&table.paths[path].pattern.text) {
                nodes.push(Node::Fallback {
                    definition: self.definition(path, depth, Slash::Never),
                    named_after: Some(path),
                });
            }
        }
    }

    fn segments(&self, path: usize) -> &'t [Segment] {
        &self.table.paths[path].pattern.segments
    }

    fn definition(&mut self, path: usize, depth: usize, slash: Slash) -> ResourceDef {
        let pattern = Segment::join(&self.segments(path)[depth..]);
        self.definitions
            .entry((pattern, slash))
            .or_insert_with_key(|(pattern, slash)| match slash {
                Slash::Never => ResourceDef::new(pattern),
                Slash::Optional => with_optional_slash(pattern),
            })
            .clone()
    }
}

/// Visits the path of each named resource, in the order of registration.
fn each_named(nodes: &[Node], visit: &mut impl FnMut(usize)) {
    for node in nodes {
        match node {
            Node::Scope(scope) => each_named(&scope.nodes, visit),
            Node::Route { path, .. } => visit(*path),
            Node::Fallback { named_after, .. } => named_after.iter().copied().for_each(&mut *visit),
        }
    }
}
