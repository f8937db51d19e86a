//! The compile error for a status in a tuple, which other frameworks take as a reply.

use actix_web::http::StatusCode;

use super::sender::Sender;
use super::{Outbox, Returned};

#[diagnostic::on_unimplemented(
    message = "a tuple cannot give a reply its status",
    label = "return `Reply<T>` in place of this tuple",
    note = "write `Reply::new(value).status(StatusCode::CREATED)`, or put `status = 201` in the route attribute"
)]
pub trait StatusTuple {
    fn refuse() -> actix_web::Result<()>;
}

macro_rules! refusals {
    ($([$($generics:tt)*] $tuple:ty, $level:literal;)*) => {$(
        impl<$($generics)*> Sender<$tuple, $level> {
            /// No type meets its bound.
            ///
            /// # Errors
            /// It is never called.
            pub fn send<O>(&self, _: Returned<$tuple>, _: &Outbox<'_>, _: O) -> actix_web::Result<()>
            where
                $tuple: StatusTuple,
            {
                <$tuple>::refuse()
            }
        }
    )*};
}

refusals! {
    [T] (StatusCode, T), 0;
    [H, T] (StatusCode, H, T), 0;
    // This level comes after that of responders, as actix takes `(impl Responder, StatusCode)`.
    [T] (T, StatusCode), 2;
}
