//! Extractors, credentials and scopes.

mod auth;
mod challenges;
mod credentials;
mod documented;
mod extracted_early;
mod given;
mod inputs;
mod intercepted;
mod libraries;
mod lifetimes;
mod one_value;
mod order;
mod origin;
mod plain_handlers;
mod runs;
mod sharing;
mod through_mcp;
mod ways_in;
mod wrappers;

use std::cell::RefCell;

use actix_controller::Scopes;
use actix_controller::prelude::*;
use actix_controller::testing::Response;

thread_local! {
    static RAN: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

fn note(function: &'static str) {
    RAN.with_borrow_mut(|ran| ran.push(function));
}

/// The functions that have run since the last call, joined by spaces.
fn ran() -> String {
    RAN.take().join(" ")
}

#[derive(Debug, thiserror::Error, ApiError)]
enum AuthError {
    /// The token is too old.
    #[error("The token has expired")]
    #[api_error(status = 401)]
    Expired,
    #[error("the database is down")]
    Down,
}

/// The token is the user's name, and also their only scope.
#[derive(Clone)]
struct Me(String);

#[extractor]
impl Me {
    /// The token from signing in.
    async fn signed_in(#[credential(bearer)] token: &str) -> Result<Option<Self>, AuthError> {
        note("me");
        actix_web::rt::task::yield_now().await;
        match token {
            "expired" => Err(AuthError::Expired),
            "down" => Err(AuthError::Down),
            "forged" => Ok(None),
            name => Ok(Some(Self(name.into()))),
        }
    }
}

impl Scopes for Me {
    fn allows(&self, scope: &str) -> bool {
        self.0 == scope
    }
}

/// There is only the order 7.
struct OwnOrder(String);

#[extractor]
impl OwnOrder {
    fn load(#[path] id: u8, me: Me) -> Option<Self> {
        note("order");
        (id == 7).then(|| Self(format!("{id} of {}", me.0)))
    }
}

/// Has no credential, and is not `Clone`.
struct Shelf(u8);

#[extractor]
impl Shelf {
    fn load(
        #[query(default = 1)]
        #[rule(max = 9)]
        shelf: u8,
    ) -> Option<Self> {
        note("shelf");
        (shelf > 0).then_some(Self(shelf))
    }
}

/// The body of a 200, or else the status and any kind.
fn summary(reply: &Response) -> String {
    let status = reply.status().as_u16();
    if status == 200 {
        return reply.text().into();
    }
    match reply.json()["kind"].as_str() {
        Some(kind) => format!("{status} {kind}"),
        None => status.to_string(),
    }
}

/// The row of a table for [`AuthError::Down`].
const DOWN: &str = "500: the database is down";
