//! The auth extractor: a method that takes a `Session` runs only for a signed-in user.

use std::pin::Pin;

use actix_controller::ApiError;
use actix_web::dev::Payload;
use actix_web::web::Data;
use actix_web::{FromRequest, HttpRequest};
use sha2::{Digest, Sha256};

use super::model::User;
use super::store;
use crate::database::Database;
use crate::server_error::ServerError;

const LIFETIME_SECONDS: u32 = 30 * 24 * 60 * 60;

/// A signed-in user. It is `FromRequest`, so it is injected and never read from client data.
pub struct Session {
    pub user: User,
    token_hash: [u8; 32],
}

impl Session {
    /// Signs a user in, and returns the token for the cookie.
    pub(super) async fn start(database: &Database, user_id: i64) -> Result<String, ServerError> {
        let mut random = [0; 32];
        getrandom::fill(&mut random)?;
        let token = hex::encode(random);
        let token_hash = hash(&token);
        database
            .run(move |db| store::insert_session(db, &token_hash, user_id, LIFETIME_SECONDS))
            .await?;
        Ok(token)
    }

    pub(super) async fn end(self, database: &Database) -> Result<(), ServerError> {
        database
            .run(move |db| store::delete_session(db, &self.token_hash))
            .await
    }
}

impl FromRequest for Session {
    type Error = actix_web::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self, Self::Error>>>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let request = request.clone();
        Box::pin(async move {
            let refusal = || ApiError::unauthorized("Sign in first");
            let token_hash = hash(request.cookie("session").ok_or_else(refusal)?.value());
            let user = Data::<Database>::extract(&request)
                .await?
                .run(move |db| store::find_by_session(db, &token_hash))
                .await?
                .ok_or_else(refusal)?;
            Ok(Self { user, token_hash })
        })
    }
}

fn hash(token: &str) -> [u8; 32] {
    Sha256::digest(token).into()
}
