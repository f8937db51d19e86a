//! Why a well-formed order is not placed.

use actix_controller::ApiError;

use crate::server_error::ServerError;

#[derive(Debug, thiserror::Error, ApiError)]
pub enum OrderError {
    /// An earlier order has this `X-Request-Id`.
    #[error("Order {order_id} was already placed with this X-Request-Id")]
    #[api_error(status = 409)]
    AlreadyPlaced { order_id: i64 },

    /// No coupon has this code.
    #[error("There is no such coupon")]
    #[api_error(status = 422)]
    UnknownCoupon,

    /// A line names a book that the catalogue does not have.
    #[error("There is no book {book_id}")]
    #[api_error(status = 422)]
    UnknownBook { book_id: i64 },

    #[error(transparent)]
    Server(#[from] ServerError),
}
