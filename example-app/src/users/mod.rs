//! Accounts and sign-in, in the `status` envelope.

mod error;
mod model;
mod password;
mod session;
mod store;

use actix_controller::prelude::*;

use self::error::UserError;
use self::model::{Login, NewUser, Token, User};
pub use self::session::Session;
use crate::database::Database;
use crate::server_error::ServerError;

pub struct Users {
    database: Database,
}

/// Accounts and sign-in.
#[controller("/users", envelope = Envelope::status())]
impl Users {
    pub fn new(database: Database) -> Self {
        Self { database }
    }

    /// Open an account.
    #[post(status = 201, errors(409))]
    async fn register(&self, #[body] user: NewUser) -> Result<User, UserError> {
        let hash = password::hash(user.password).await?;
        self.database
            .run(move |db| store::insert(db, &user.email, &user.name, &hash))
            .await?
            .ok_or(UserError::EmailTaken)
    }

    /// Sign in, and get the `session` cookie.
    #[post("/sign-in", status = 200, errors(401))]
    async fn sign_in(
        &self,
        /// The account's email address.
        #[body]
        #[rule(trim, lowercase, length = ..=254)]
        email: String,
        /// The account's password.
        #[body]
        #[rule(length = ..=128)]
        password: String,
        /// A token that is good for 30 days.
        #[out(cookie = "session")]
        token: &mut String,
    ) -> Result<Reply<User>, UserError> {
        let user = self.verify(Login { email, password }).await?;
        *token = Session::start(&self.database, user.id).await?;
        Ok(Reply::new(user).message("Signed in"))
    }

    /// Sign in, and get a bearer token.
    #[post("/tokens", status = 201, errors(401))]
    async fn create_token(&self, #[body] login: Login) -> Result<Token, UserError> {
        let user = self.verify(login).await?;
        let token = Session::start(&self.database, user.id).await?;
        Ok(Token { token })
    }

    async fn verify(&self, Login { email, password }: Login) -> Result<User, UserError> {
        let (user, hash) = self
            .database
            .run(move |db| store::find_with_password_hash(db, &email))
            .await?
            .ok_or(UserError::WrongCredentials)?;
        let is_right = password::matches(password, hash).await?;
        is_right.then_some(user).ok_or(UserError::WrongCredentials)
    }

    /// Show who is signed in.
    #[get("/me")]
    fn me(session: Session) -> User {
        session.user
    }

    /// Sign out. The cookie or token stops working at once.
    #[post("/sign-out", status = 200)]
    async fn sign_out(&self, session: Session) -> Result<Reply<()>, ServerError> {
        session.end(&self.database).await?;
        Ok(Reply::new(())
            .message("Signed out")
            .cookie("session=; Path=/; Max-Age=0"))
    }
}
