//! What can go wrong on our side.

use actix_controller::ApiError;
use actix_web::error::BlockingError;

/// No variant has a status, so each is a 500 whose text is logged and not sent.
#[derive(Debug, thiserror::Error, ApiError)]
pub enum ServerError {
    #[error(transparent)]
    Database(#[from] rusqlite::Error),
    #[error(transparent)]
    BlockingPool(#[from] BlockingError),
    #[error("an upload cannot be read: {0}")]
    Upload(#[from] std::io::Error),
    #[error("there are no random numbers: {0}")]
    Random(#[from] getrandom::Error),
    #[error("a password cannot be hashed: {0}")]
    Password(#[from] argon2::password_hash::Error),
}
