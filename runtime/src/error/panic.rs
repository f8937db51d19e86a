//! Turns a panic in the app's code into a 500.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::task::{Context, Poll};

use super::ApiError;

/// Runs `work`. What it leaves half done belongs to one request, which then fails.
pub(crate) fn catching<T>(work: impl FnOnce() -> T) -> Result<T, ApiError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| panicked(&*payload))
}

/// Polls `future`, which ends with a 500 if it panics.
pub(crate) fn poll_catching<T, E: From<ApiError>>(
    future: Pin<&mut (impl Future<Output = Result<T, E>> + ?Sized)>,
    context: &mut Context<'_>,
) -> Poll<Result<T, E>> {
    catching(|| future.poll(context)).unwrap_or_else(|error| Poll::Ready(Err(error.into())))
}

fn panicked(payload: &(dyn Any + Send)) -> ApiError {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let text = owned.or(payload.downcast_ref::<&str>().copied());
    ApiError::internal(format!("panicked: {}", text.unwrap_or("without a message")))
}
