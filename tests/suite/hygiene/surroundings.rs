//! The same controller under strict lints, shadowed names and no prelude. The lints are checked by
//! compiling this file, and by clippy.

use actix_controller::{Controller, Validate};
use serde_json::json;

use crate::support::{client, faults, ok};

#[deny(warnings, missing_docs, unused, unused_qualifications, unused_results)]
#[deny(
    rust_2018_idioms,
    trivial_casts,
    trivial_numeric_casts,
    let_underscore_drop
)]
#[deny(clippy::pedantic, clippy::nursery)]
#[allow(clippy::missing_const_for_fn)]
mod strict {
    include!("everything.rs");
}

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    struct Option;
    struct Result;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Box;
    struct Vec;
    struct String;
    struct Default;
    struct From;
    struct Send;
    struct Sync;
    struct Ordering;
    struct Controller;
    struct Validate;
    struct bool;
    mod std {}
    mod core {}
    mod diagnostic {}
    mod actix_controller {}
    macro_rules! vec {
        () => {};
    }
    macro_rules! format {
        () => {};
    }

    include!("everything.rs");
}

#[no_implicit_prelude]
mod without_a_prelude {
    include!("everything.rs");
}

/// `forbid` refuses any `allow` of ours. serde's derives have some, so they are not used here.
#[forbid(unused, deprecated, forbidden_lint_groups)]
mod forbidding {
    use actix_controller::prelude::*;

    #[derive(Validate)]
    pub struct Stock(#[rule(max = 9)] pub u32);

    pub struct Shelf;

    #[controller]
    impl Shelf {
        #[get]
        fn show(#[rule(min = 1)] count: u32, plain: bool) -> (u32, bool) {
            (count, plain)
        }
    }
}

async fn serves(shop: impl Controller) {
    let client = client(shop).await;
    let order = json!({"name": " Ada ", "again": "ada", "terms": true});
    let reply = client.post("/shop/7").json(&order).await;
    assert_eq!(reply.text(), r#"["ada",7,[10,9,255],true]"#);

    let order = json!({"name": "ada", "again": "ada", "quantity": 4, "shelves": [2, 3]});
    let reply = client.post("/shop/7?limit=101").json(&order).await;
    let expected = [
        "body quantity not_between",
        "body shelves[1] map",
        "body terms missing",
        "query limit max",
    ];
    let mut found = faults(&reply);
    found.sort();
    assert_eq!(found, expected);

    let reply = client.get("/shop").await;
    assert_eq!(ok(&reply)["total"], 3);
    assert_eq!(reply.header("X-Page"), Some("1"));
    assert_eq!(client.delete("/shop").await.status(), 410);
}

#[actix_web::test]
async fn under_strict_lints() {
    serves(strict::Shop).await;
}

#[actix_web::test]
async fn beside_shadowed_names() {
    serves(shadowed::Shop).await;
}

#[actix_web::test]
async fn with_no_prelude() {
    serves(without_a_prelude::Shop).await;
}

#[actix_web::test]
async fn under_forbidden_lints() {
    let client = client(forbidding::Shelf).await;
    assert_eq!(ok(&client.get("/?count=1&plain").await), json!([1, true]));
    assert!(forbidding::Stock(10).validate().is_err());
}

mod beside_the_attributes_of_actix {
    use actix_controller::prelude::*;
    use actix_web::*;

    #[get("/plain")]
    async fn plain() -> &'static str {
        "plain"
    }

    struct Books;

    #[controller("/books")]
    impl Books {
        #[get]
        fn count() -> u32 {
            3
        }
    }

    #[actix_web::test]
    async fn each_get_keeps_its_meaning() {
        let app = App::new()
            .service(plain)
            .service(Api::new().controller(Books));
        let app = test::init_service(app).await;
        for (uri, body) in [("/plain", "plain"), ("/books", "3")] {
            let request = test::TestRequest::with_uri(uri).to_request();
            assert_eq!(test::call_and_read_body(&app, request).await, body);
        }
    }
}
