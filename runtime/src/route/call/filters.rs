//! Runs the rewrites and the filters of the `Api`, and makes the `Params` that they and the arguments get.

use std::sync::Arc;

use super::state::CallState;
use crate::error::ApiError;
use crate::request::{Body, Content, Params, carries_body};

pub(super) async fn rewrite_and_filter(call: &CallState) -> Result<(), ApiError> {
    let params = params(call).await?;
    for filter in &call.route().filters {
        filter(params.clone()).await?;
    }
    Ok(())
}

/// The whole request, as the rewrites have left it.
pub(super) async fn params(call: &CallState) -> Result<&Params, ApiError> {
    let _turn = match &call.locks {
        Some(locks) => Some(locks.turn_to_parse().await),
        None => None,
    };
    if let Some(params) = call.params.get() {
        return Ok(params);
    }
    let (request, route, settings) = (&call.request, call.route(), &call.route().read_settings);
    let (mut body, mut decoded) = (Body::default(), Ok(()));
    if carries_body(&route.method) {
        let media = call.body.admit(request, route).await?;
        (body, decoded) = call.body.receive(request, route, &media).await?;
    }
    let info = Arc::clone(&route.info);
    let mut params = Params::new(request.clone(), Arc::clone(settings), info, body);
    for rewrite in &route.settings.rewrites {
        rewrite(&mut params)?;
    }
    // A rewrite may have made sense of a body that cannot be decoded as it was sent.
    if matches!(params.received().content, Content::Unread) {
        decoded?;
    } else {
        params.received().check(&settings.limits)?;
    }
    // A filter must never pass a request because it could not see all of it.
    params.read(|_| {})?;
    call.body.keep(params.received().clone());
    Ok(call.params.get_or_init(|| params))
}
