//! A `RawValue` binds wherever a `Value` does.

use actix_controller::prelude::*;
use serde_json::value::RawValue;

use crate::both_paths::clients;
use crate::table::expect;

struct Documents;

#[controller]
impl Documents {
    #[post("/body")]
    fn body(#[body] doc: Box<RawValue>) -> Box<RawValue> {
        doc
    }

    #[post("/any")]
    fn any(doc: Box<RawValue>) -> Box<RawValue> {
        doc
    }
}

#[actix_web::test]
async fn it_keeps_the_text_of_json_and_gathers_other_keys() {
    for client in clients(Api::new().controller(Documents)).await {
        #[rustfmt::skip]
        expect(&client, &[
            (r#"POST /body {"k": 1.50, "a": [ ]}"#, r#"{"k": 1.50, "a": [ ]}"#),
            (r#"POST /any {"k": 1.50}"#, r#"{"k": 1.50}"#),
            (r#"POST /body {"doc": {"k": 1}}"#, r#"{"k": 1}"#),
            ("POST /body [1, 2]", "[1, 2]"),
            ("POST /body k[a]=1", r#"{"k":{"a":"1"}}"#),
            (r#"POST /any?a=b {"k": 1}"#, r#"{"a":"b","k":1}"#),
        ])
        .await;
    }
}
