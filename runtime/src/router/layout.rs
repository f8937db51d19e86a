//! Decides whether a mount's routes are listed one by one in the app, or put in scopes.
//!
//! A list is the quicker way into a few routes, and hides nothing from `match_pattern`: before
//! routing, actix does not look past a scope whose prefix fits. But every request for a later
//! service pays for the whole list, so an app gets only one short list, over all of its mounts.

use std::any::Any;
use std::cell::RefCell;
use std::rc::{Rc, Weak};

use actix_web::dev::AppService;

use super::Table;

/// Up to this many paths, a scope would cost about what it saves.
pub(super) const LONGEST_LIST: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    List,
    Scopes,
}

thread_local! {
    /// The app that this thread is building, and how many paths it has listed.
    static LISTED: RefCell<Option<(Weak<dyn Any>, usize)>> = const { RefCell::new(None) };
}

impl Layout {
    pub fn choose(table: &Table, config: &AppService) -> Self {
        if table.settings.list_routes_only {
            return Self::List;
        }
        // An app has no name, but all of its scopes share its default service.
        let app: Rc<dyn Any> = config.default_service();
        let app = Rc::downgrade(&app);
        LISTED.with_borrow_mut(|listed| {
            let before = match listed {
                Some((last, count)) if last.ptr_eq(&app) => *count,
                _ => 0,
            };
            let after = before + table.paths.len();
            if after > LONGEST_LIST {
                return Self::Scopes;
            }
            *listed = Some((app, after));
            Self::List
        })
    }
}
