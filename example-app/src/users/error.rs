//! How opening an account and signing in can fail.

use actix_controller::ApiError;

use crate::server_error::ServerError;

#[derive(Debug, thiserror::Error, ApiError)]
pub enum UserError {
    /// The address already has an account.
    #[error("This email address already has an account")]
    #[api_error(status = 409)]
    EmailTaken,

    /// No account has this address and password.
    #[error("Wrong email address or password")]
    #[api_error(status = 401)]
    WrongCredentials,

    #[error(transparent)]
    Server(#[from] ServerError),
}
