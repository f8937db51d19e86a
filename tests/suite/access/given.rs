//! A test supplies an extractor's value.

use actix_controller::prelude::*;

use super::{Me, OwnOrder, Shelf, ran};
use crate::support::client;

struct Orders;

#[controller]
impl Orders {
    #[get("/{id}")]
    fn show(order: OwnOrder) -> String {
        order.0
    }

    #[delete("/{_id}", require(Me, "admin"))]
    fn cancel(_shelf: Shelf) {}

    #[get("/wrapped")]
    fn wrapped(me: Result<Me, actix_web::Error>) -> actix_web::Result<String> {
        Ok(me?.0)
    }
}

fn me(name: &str) -> Me {
    Me(name.into())
}

#[actix_web::test]
async fn its_function_does_not_run_and_its_credential_is_not_read() {
    let client = client(Orders).await;
    let request = client.get("/7").header("authorization", "Bearer forged");
    assert_eq!(request.given(me("ada")).await.json(), "7 of ada");
    assert_eq!(ran(), "order");
    assert_eq!(
        client.get("/8").given(OwnOrder("any".into())).await.json(),
        "any"
    );
    assert_eq!(client.get("/wrapped").given(me("ada")).await.json(), "ada");
    assert_eq!(ran(), "");
    assert_eq!(client.get("/7").await.status(), 401);
}

#[actix_web::test]
async fn scopes_are_still_checked() {
    let client = client(Orders).await;
    for (name, status) in [("ada", 403), ("admin", 204)] {
        let request = client.delete("/7").given(me(name)).given(Shelf(1));
        assert_eq!(request.await.status(), status);
    }
}

#[actix_web::test]
#[should_panic(expected = "a `Shelf` was given, but the route never asks for one")]
async fn a_value_that_the_route_never_asks_for_is_a_panic() {
    client(Orders).await.get("/7").given(Shelf(1)).await;
}

struct Limited;

async fn too_many(
    _: actix_web::dev::ServiceRequest,
    _: actix_web::middleware::Next<actix_web::body::BoxBody>,
) -> actix_web::Result<actix_web::dev::ServiceResponse> {
    Err(actix_web::error::ErrorTooManyRequests("Slow down"))
}

#[controller(wrap = actix_web::middleware::from_fn(too_many))]
impl Limited {
    #[get("/me")]
    fn me(_me: Me) {}
}

#[actix_web::test]
async fn middleware_may_answer_before_a_value_is_needed() {
    assert_eq!(
        client(Limited)
            .await
            .get("/me")
            .given(me("ada"))
            .await
            .status(),
        429
    );
}
