//! Lets an extractor that is `Clone` run once, though code that no plan shows asks for it too.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::rc::Rc;

use actix_web::{HttpMessage, HttpRequest};
use futures_util::lock::Mutex;

use super::spec::Cloner;
use crate::route::handler::Stop;

/// actix polls a handler's extractors together, so the second has to wait for the first.
type Cell = Rc<Mutex<Option<Box<dyn Any>>>>;

/// A private type, so that nothing else can put a value here.
#[derive(Default)]
struct Memory(HashMap<TypeId, Cell>);

/// Drops what middleware has extracted, which came before rewrites and without the route's settings.
#[inline]
pub(in crate::route) fn forget(request: &HttpRequest) {
    request.extensions_mut().remove::<Memory>();
}

/// The value that the request has for this type, or else that of `run`.
pub(in crate::route) async fn once(
    request: &HttpRequest,
    (id, cloner): (TypeId, Cloner),
    run: impl Future<Output = Result<Option<Box<dyn Any>>, Stop>>,
) -> Result<Option<Box<dyn Any>>, Stop> {
    let cell = {
        let mut extensions = request.extensions_mut();
        let Memory(cells) = extensions.get_or_insert_with(Memory::default);
        Rc::clone(cells.entry(id).or_default())
    };
    let mut known = cell.lock().await;
    if known.is_none() {
        *known = run.await?;
    }
    Ok(known.as_deref().and_then(cloner))
}
