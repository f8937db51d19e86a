//! `#[cfg]` and `#[cfg_attr]`, wherever they can stand. `test` is on, and `not(test)` off.

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::json;

use crate::support::{client, faults, ok};

#[derive(Deserialize, Validate)]
struct Filter {
    #[cfg(not(test))]
    #[rule(min = 1)]
    absent: NoSuchType,
    #[cfg_attr(test, rule(max = 5))]
    #[cfg_attr(not(test), rule(max = 1))]
    stars: u8,
}

struct Books;

#[cfg_attr(test, controller("/books"))]
impl Books {
    #[cfg(test)]
    #[get("/edition")]
    fn edition() -> &'static str {
        "test"
    }

    #[cfg(not(test))]
    #[get("/edition")]
    fn edition(value: NoSuchType) -> &'static str {
        "other"
    }

    /// A rule may need a feature that is on only together with its method.
    #[cfg(not(test))]
    #[get("/mistaken")]
    fn mistaken(#[rule(no_such_rule)] value: u32) {}

    #[cfg_attr(test, get("/on"), inline)]
    #[cfg_attr(not(test), get("/off"))]
    fn routed(filter: Filter) -> u8 {
        filter.stars
    }

    #[cfg_attr(not(test), get("/unrouted"))]
    fn unrouted(#[query] page: u32) -> u32 {
        page
    }

    #[cfg_attr(test, cfg(not(test)))]
    #[get("/removed")]
    fn removed() {}

    #[get("/arguments")]
    fn arguments(
        #[cfg(not(test))] absent: NoSuchType,
        #[cfg(test)] present: u32,
        #[cfg_attr(test, query(default = 3), cfg_attr(debug_assertions, rule(max = 5)))]
        #[cfg_attr(not(debug_assertions), rule(max = 5))]
        #[cfg_attr(not(test), rule(max = 1))]
        stars: u8,
    ) -> (u32, u8) {
        (present, stars)
    }
}

#[actix_web::test]
async fn routes_follow_their_conditions() {
    let client = client(Books).await;
    assert_eq!(ok(&client.get("/books/edition").await), "test");
    assert_eq!(ok(&client.get("/books/on?stars=5").await), 5);
    for path in ["off", "mistaken", "unrouted", "removed"] {
        let reply = client.get(format!("/books/{path}")).await;
        assert_eq!(reply.status(), 404, "{path}");
    }
    assert_eq!(Books::unrouted(2), 2);
}

#[actix_web::test]
async fn arguments_fields_and_rules_follow_their_conditions() {
    let client = client(Books).await;
    let reply = client.get("/books/arguments?present=1").await;
    assert_eq!(ok(&reply), json!([1, 3]));
    let reply = client.get("/books/arguments?present=1&stars=5").await;
    assert_eq!(ok(&reply), json!([1, 5]));
    for uri in ["/books/arguments?present=1&stars=6", "/books/on?stars=6"] {
        assert_eq!(faults(&client.get(uri).await), ["query stars max"]);
    }
}
