//! A form empties an optional list, which a query string leaves out.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};

use crate::support::client;
use crate::table::{echo_controller, expect};

#[derive(Deserialize, Serialize, Validate)]
struct Changes {
    sizes: Option<Vec<u8>>,
    names: Option<Vec<String>>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Outer {
    #[serde(flatten)]
    changes: Changes,
}

#[derive(Deserialize, Serialize)]
struct WithoutValidate {
    #[serde(flatten)]
    changes: Changes,
}

echo_controller!(Lists {
    "/unknown" => unknown(WithoutValidate),
    "/sizes" => sizes(Option<Vec<u8>>),
    "/split" => split(#[bind(split)] Option<Vec<String>>),
    "/null" => null(#[bind(empty_as_null)] Option<Vec<u8>>),
    "/pair" => pair(#[bind] Option<(u8, u8)>),
    "/default" => default(#[bind(default = "7")] Vec<u8>),
    "/changes" => changes(Changes),
    "/flattened" => flattened(Outer),
});

#[actix_web::test]
async fn empty_text_in_a_body_is_an_empty_list() {
    let client = client(Lists).await;
    #[rustfmt::skip]
    expect(&client, &[
        ("POST /sizes v=", "[]"),
        ("POST /split v=", "[]"),
        ("POST /changes sizes=&names=", r#"{"sizes":[],"names":[]}"#),
        ("POST /changes v[names]=", r#"{"sizes":null,"names":[]}"#),
        ("POST /flattened sizes=", r#"{"sizes":[],"names":null}"#),
    ])
    .await;
    assert_eq!(client.post("/sizes").text("v", "").await.text(), "[]");
}

#[actix_web::test]
async fn other_empty_text_still_counts_as_not_sent() {
    #[rustfmt::skip]
    expect(&client(Lists).await, &[
        ("GET /sizes?v=", "null"),
        ("POST /changes?sizes= names=", r#"{"sizes":null,"names":[]}"#),
        ("POST /flattened?sizes= names=", r#"{"sizes":null,"names":[]}"#),
        (r#"POST /sizes {"v":""}"#, "null"),
        ("POST /unknown sizes=", r#"{"sizes":null,"names":null}"#),
        ("POST /null v=", "null"),
        ("POST /pair v=", "null"),
        ("POST /default v=", "[7]"),
    ])
    .await;
}
