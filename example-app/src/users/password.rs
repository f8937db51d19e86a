//! Argon2id password hashes. They are slow on purpose, so they run on the blocking pool.

use actix_web::web;
use argon2::Argon2;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};

use crate::server_error::ServerError;

/// Hashes a password with a new random salt.
pub async fn hash(password: String) -> Result<String, ServerError> {
    let hash = web::block(move || Argon2::default().hash_password(password.as_bytes())).await??;
    Ok(hash.to_string())
}

/// Whether `hash` was made from `password`.
pub async fn matches(password: String, hash: String) -> Result<bool, ServerError> {
    let verify = move || Argon2::default().verify_password(password.as_bytes(), hash.as_str());
    Ok(web::block(verify).await?.is_ok())
}
