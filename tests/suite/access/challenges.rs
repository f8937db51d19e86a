//! The challenge of a 401 that does not come from signing in.

use actix_controller::prelude::*;
use actix_web::HttpResponse;

use super::Me;
use crate::support::client;

struct Key;

#[extractor]
impl Key {
    fn check(#[credential(header = "x-key")] _key: &str) -> Self {
        Self
    }
}

struct Vault;

#[controller]
impl Vault {
    #[get("/error", require(Me))]
    fn error() -> Result<(), ApiError> {
        Err(ApiError::unauthorized("Sign in again"))
    }

    #[get("/foreign")]
    fn foreign(_me: Option<Me>) -> actix_web::Result<()> {
        Err(actix_web::error::ErrorUnauthorized("Sign in again"))
    }

    #[get("/response", require(Me))]
    fn response() -> HttpResponse {
        HttpResponse::Unauthorized().finish()
    }

    #[get("/own", require(Me))]
    fn own() -> Result<(), ApiError> {
        Err(ApiError::unauthorized("Sign in again").with_header("www-authenticate", "Passkey"))
    }

    #[get("/key", require(Me), require(Key))]
    fn key() {}

    #[get("/public")]
    fn public() -> Result<(), ApiError> {
        Err(ApiError::unauthorized("Wrong password"))
    }
}

#[actix_web::test]
async fn a_401_of_the_method_has_the_challenge_of_its_route() {
    let client = client(Vault).await;
    for (uri, challenge) in [
        ("/error", Some("Bearer")),
        ("/foreign", Some("Bearer")),
        ("/response", Some("Bearer")),
        ("/own", Some("Passkey")),
        ("/key", None),
        ("/public", None),
    ] {
        let reply = client.get(uri).header("authorization", "Bearer ada").await;
        assert_eq!(
            (reply.status().as_u16(), reply.header("www-authenticate")),
            (401, challenge),
            "{uri}"
        );
    }
}
