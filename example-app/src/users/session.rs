//! Who is calling: a method that takes a `Session` runs only for a signed-in user.

use actix_controller::extractor;
use actix_web::web::Data;
use sha2::{Digest, Sha256};

use super::model::User;
use super::store;
use crate::database::Database;
use crate::server_error::ServerError;

const LIFETIME_SECONDS: u32 = 30 * 24 * 60 * 60;

/// A signed-in user. It is `Clone`, so the database is asked once for each request.
#[derive(Clone)]
pub struct Session {
    pub user: User,
    token_hash: [u8; 32],
}

impl Session {
    /// Signs a user in, and returns the token.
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

#[extractor]
impl Session {
    /// Signing in gives either of the two, for 30 days.
    async fn signed_in(
        /// The token from `POST /users/tokens`.
        #[credential(bearer)]
        token: Option<&str>,
        /// The cookie from `POST /users/sign-in`.
        #[credential(cookie = "session")]
        cookie: Option<&str>,
        database: Data<Database>,
    ) -> Result<Option<Self>, ServerError> {
        let Some(token_hash) = token.or(cookie).map(hash) else {
            return Ok(None);
        };
        let user = database
            .run(move |db| store::find_by_session(db, &token_hash))
            .await?;
        Ok(user.map(|user| Self { user, token_hash }))
    }
}

fn hash(token: &str) -> [u8; 32] {
    Sha256::digest(token).into()
}
