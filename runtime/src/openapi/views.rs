//! One type can be read in several ways, and each way gets its own copy of the type's schema.
//!
//! `Note` is the schema that plain serde reads, as in `web::Json<Note>`, and it never changes.
//! `Note!bound` is what the binder reads, and `Note!bound!rules3` has the rules of the type numbered 3
//! as well. Copies that turn out equal become one component.

use serde_json::Value;

use super::schemas::{Schemas, members, referent, set_required};
use super::walk::each_reference;

const SEPARATOR: char = '!';
const BOUND: &str = "bound";
const RULES: &str = "rules";

/// The key of the schema that this one is a copy of, or its own key.
pub(super) fn original(key: &str) -> &str {
    key.split(SEPARATOR).next().unwrap_or(key)
}

fn views(key: &str) -> impl Iterator<Item = &str> {
    key.split(SEPARATOR).skip(1)
}

pub(super) fn has_rules(key: &str) -> bool {
    views(key).any(|view| view.starts_with(RULES))
}

/// The view in which the shape of the type `identity` lies over a schema.
pub(super) fn of_shape(identity: &'static str, runs_rules: bool, schemas: &mut Schemas) -> String {
    let kind = if runs_rules { RULES } else { "shape" };
    let next = schemas.shapes.len();
    format!("{kind}{}", schemas.shapes.entry(identity).or_insert(next))
}

/// Points `reference` to its target's copy for `view`, which `edit` changes on first need.
pub(super) fn switch(
    reference: &mut String,
    view: &str,
    schemas: &mut Schemas,
    edit: impl FnOnce(&mut Value, &mut Schemas),
) {
    let Some((_, key)) = referent(reference) else {
        return;
    };
    let all = schemas.generator.definitions_mut();
    let is_switched = views(&key).any(|listed| listed == view);
    let Some(mut copy) = all.get(&key).filter(|_| !is_switched).cloned() else {
        return;
    };
    let suffix = format!("{SEPARATOR}{view}");
    reference.push_str(&suffix);
    let key = key + &suffix;
    if !all.contains_key(&key) {
        // A recursive type finds this entry, and so is not copied again.
        all.insert(key.clone(), copy.clone());
        edit(&mut copy, schemas);
        schemas.generator.definitions_mut().insert(key, copy);
    }
}

/// The binder reads an absent list as an empty one, so no struct requires a list by its type.
pub(super) fn excuse_lists(schema: &mut Value, schemas: &mut Schemas) {
    each_reference(schema, &mut |reference| {
        switch(reference, BOUND, schemas, |copy, schemas| {
            for (name, field) in members(&copy["properties"].clone()) {
                if field["type"] == "array" && field.get("minItems").is_none() {
                    set_required(copy, name, false);
                }
            }
            excuse_lists(copy, schemas);
        });
    });
}
