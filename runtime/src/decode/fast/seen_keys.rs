//! Finds a key that an object has twice.

use std::collections::HashSet;

/// Up to so many keys are compared with each other, which needs no memory.
const FEW: usize = 12;

#[derive(Default)]
pub(super) struct SeenKeys<'r> {
    first: [Option<&'r str>; FEW],
    rest: Option<HashSet<&'r str>>,
}

impl<'r> SeenKeys<'r> {
    /// Returns whether `key` is new.
    pub fn insert(&mut self, key: &'r str) -> bool {
        for place in &mut self.first {
            match place {
                Some(seen) if *seen == key => return false,
                Some(_) => {}
                None => return place.replace(key).is_none(),
            }
        }
        self.rest.get_or_insert_default().insert(key)
    }
}
