//! `not_null`: a value may be left out, but not cleared.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};

use crate::both_paths::clients;
use crate::openapi::{document, json_body};
use crate::table::{echo_controller, expect};

#[derive(Deserialize, Serialize, Validate)]
struct Changes {
    #[rule(not_null, length = 2..)]
    title: Option<String>,
    #[rule(not_null, message = "cannot be cleared")]
    #[serde(default)]
    year: u16,
    note: Option<String>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Flat {
    #[serde(flatten)]
    changes: Changes,
}

echo_controller!(Patches {
    "/argument" => argument(#[rule(not_null)] Option<Vec<Option<u8>>>),
    "/fields" => fields(Changes),
    "/flat" => flat(Flat),
    "/list" => list(Vec<Changes>),
});

#[actix_web::test]
async fn null_is_refused_wherever_the_rule_stands() {
    for client in clients(Api::new().controller(Patches)).await {
        #[rustfmt::skip]
        expect(&client, &[
            (r#"POST /argument {"v":null}"#, "400 body v not_null"),
            (r#"POST /argument {"v":[null]}"#, "[null]"),
            ("POST /argument {}", "null"),
            (r#"POST /fields {"note":null}"#, r#"{"title":null,"year":0,"note":null}"#),
            (r#"POST /fields {"title":null,"year":null}"#, "400 body title not_null, body year not_null"),
            (r#"POST /fields {"title":"a","year":null}"#, "400 body title length, body year not_null"),
            (r#"POST /flat {"title":null,"year":null}"#, "400 body title not_null, body year not_null"),
            (r#"POST /list [{},{"title":null}]"#, "400 body v[1].title not_null"),
        ])
        .await;
        let reply = client.post("/fields").body(tests::JSON, r#"{"year":null}"#);
        assert_eq!(reply.await.json()["detail"], "cannot be cleared");
    }
}

#[test]
fn the_document_does_not_allow_null() {
    let document = document(Patches);
    let fields = &json_body(&document["paths"]["/fields"]["post"])["properties"];
    assert_eq!(fields["title"]["type"], "string");
    assert_eq!(fields["note"]["type"][1], "null");
}
