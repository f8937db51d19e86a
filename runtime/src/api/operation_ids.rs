//! Gives each route the id of its operation, which depends on the names of the other routes.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::describe::names::unique;
use crate::route::{Pattern, Route};

/// A hidden route gets an id too, but changes none that the OpenAPI document shows.
pub(super) fn assign(routes: &mut [Route]) {
    let among_all = operation_ids(&routes.iter().collect::<Vec<_>>());
    let documented: Vec<_> = routes
        .iter()
        .filter(|route| route.is_documented())
        .collect();
    let mut among_documented = operation_ids(&documented).into_iter();
    for (route, id) in routes.iter_mut().zip(among_all) {
        let shown = route
            .is_documented()
            .then(|| among_documented.next())
            .flatten();
        Arc::make_mut(&mut route.info).operation_id = shown.unwrap_or(id);
    }
}

/// The route's `operation_id`, or else its name; where routes share it, with the method, and if need be the path. So no id
/// depends on the order of declaration, or on `prefix`.
fn operation_ids(routes: &[&Route]) -> Vec<String> {
    let choices = |route: &&Route| {
        let name = route.service_name();
        let with_method = format!("{name}.{}", route.info.method.to_ascii_lowercase());
        let path = Pattern::join(&[route.controller.prefix, route.spec().path]).text;
        let words = path.split(|letter: char| !letter.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let with_path = format!("{with_method}.{}", words.join("_"));
        [name, with_method, with_path.trim_end_matches('.').into()]
    };
    let choices: Vec<_> = routes.iter().map(choices).collect();
    let mut uses = HashMap::<_, usize>::new();
    for choice in choices.iter().flat_map(|candidates| &candidates[..2]) {
        *uses.entry(choice).or_default() += 1;
    }
    let mut taken = HashSet::new();
    let choose = |candidates: &[String; 3]| {
        let id = candidates[..2].iter().find(|choice| uses[choice] == 1);
        unique(id.unwrap_or(&candidates[2]), &mut taken)
    };
    let derived = choices.iter().map(choose).zip(routes);
    derived
        .map(|(id, route)| route.spec().operation_id.map_or(id, Into::into))
        .collect()
}
