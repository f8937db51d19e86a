//! Names the schemas that the document uses.
//!
//! A type has one component if it reads and writes alike. Otherwise requests get `{Name}Input`.
//! If its rules run in some requests and not in others, those others get `{Name}Plain`.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde_json::{Map, Value};

use super::schemas::{OWN, Schemas, plain_name, referent};
use super::views::{has_rules, original};
use super::walk;
use crate::describe::names::unique;

pub(super) const REQUESTS: &str = "requests";
pub(super) const RESPONSES: &str = "responses";

/// The folder and the key of a schema.
type Place = (String, String);

/// Points every reference in `paths` to a component, and returns the components.
pub(super) fn name_schemas(
    paths: &mut Value,
    requests: &Schemas,
    responses: &Schemas,
) -> Map<String, Value> {
    let mut used = BTreeMap::<Place, Value>::new();
    let mut waiting = referents(paths);
    while let Some(place) = waiting.pop() {
        let side = if place.0 == REQUESTS {
            requests
        } else {
            responses
        };
        if let Some(schema) = side.generator.definitions().get(&place.1)
            && used.insert(place, schema.clone()).is_none()
        {
            waiting.extend(referents(&mut schema.clone()));
        }
    }
    let names = names(&used);
    let repoint = |schema: &mut Value| {
        each_reference(schema, &mut |reference, place| {
            if let Some(name) = names.get(&place) {
                *reference = format!("#/components/schemas/{name}");
            }
        });
    };
    repoint(paths);
    used.values_mut().for_each(repoint);
    used.into_iter()
        .map(|(place, schema)| (names[&place].clone(), schema))
        .collect()
}

/// Those of a finished document's `components` that `start` refers to, directly or not.
#[cfg(any(feature = "mcp", feature = "ws"))]
pub(super) fn reachable(start: &Value, components: &Value) -> Map<String, Value> {
    let (mut found, mut waiting) = (Map::new(), vec![start.clone()]);
    while let Some(mut value) = waiting.pop() {
        walk::each_reference(&mut value, &mut |reference| {
            if let Some(name) = reference.strip_prefix("#/components/schemas/")
                && let Some(schema) = components.get(name)
                && found.insert(name.into(), schema.clone()).is_none()
            {
                waiting.push(schema.clone());
            }
        });
    }
    found
}

fn each_reference(value: &mut Value, visit: &mut dyn FnMut(&mut String, Place)) {
    walk::each_reference(value, &mut |reference| {
        if let Some((folder, key)) = referent(reference) {
            let place = (folder.to_owned(), key);
            visit(reference, place);
        }
    });
}

fn referents(value: &mut Value) -> Vec<Place> {
    let mut places = Vec::new();
    each_reference(value, &mut |_, place| places.push(place));
    places
}

fn wanted_name(key: &str) -> String {
    plain_name(original(key).split(OWN).next().unwrap_or(key))
}

fn names(used: &BTreeMap<Place, Value>) -> BTreeMap<Place, String> {
    let twins = twins(used);
    let (mut names, mut taken) = (BTreeMap::<Place, String>::new(), HashSet::new());
    let (mut read, written): (Vec<_>, Vec<_>) = used.keys().partition(|place| place.0 == REQUESTS);
    // Of the copies of one schema, the one that says most gets the type's own name.
    read.sort_by_key(|(_, key)| (original(key), !has_rules(key), original(key) == key));
    let written_names: HashSet<_> = written.iter().map(|place| wanted_name(&place.1)).collect();
    let mut originals = HashSet::new();
    for place in written.into_iter().chain(read) {
        let is_further_copy = !originals.insert((&place.0, original(&place.1)));
        let mut own_twins = twins.iter().filter(|(read, _)| *read == place);
        if let Some(name) = own_twins.find_map(|(_, twin)| names.get(*twin)) {
            names.insert(place.clone(), name.clone());
            continue;
        }
        let mut wanted = wanted_name(&place.1);
        if is_further_copy && !has_rules(&place.1) {
            wanted.push_str("Plain");
        } else if place.0 == REQUESTS && written_names.contains(&wanted) {
            wanted.push_str("Input");
        }
        names.insert(place.clone(), unique(&wanted, &mut taken));
    }
    names
}

/// Pairs each request's schema with those that are the same at every depth: a response's of that name,
/// and the copies of its own original, among which it is itself.
fn twins(used: &BTreeMap<Place, Value>) -> BTreeSet<(&Place, &Place)> {
    let apart = |place: &Place| {
        let (mut schema, mut inner) = (used[place].clone(), Vec::new());
        each_reference(&mut schema, &mut |reference, place| {
            reference.clear();
            inner.push(place);
        });
        (schema, inner)
    };
    let mut alike = Vec::new();
    for read in used.keys().filter(|place| place.0 == REQUESTS) {
        let name = wanted_name(&read.1);
        let may_be_twin = |(folder, key): &&Place| match folder.as_str() {
            REQUESTS => original(key) == original(&read.1),
            _ => wanted_name(key) == name,
        };
        for twin in used.keys().filter(may_be_twin) {
            let (one, other) = (apart(read), apart(twin));
            if one.0 == other.0 {
                alike.push(((read, twin), one.1, other.1));
            }
        }
    }
    // A pair that refers to schemas that differ differs too, which may part further pairs.
    loop {
        let twins: BTreeSet<_> = alike.iter().map(|(pair, ..)| *pair).collect();
        alike.retain(|(_, one, other)| one.iter().zip(other).all(|pair| twins.contains(&pair)));
        if alike.len() == twins.len() {
            return twins;
        }
    }
}
