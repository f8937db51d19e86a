//! The user's `Deserialize` code has the last word, and may do what serde allows.

use std::fmt;

use actix_controller::prelude::*;
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;

use crate::both_paths::clients;
use crate::table::{echo_controller, expect};

fn never_null<'de, D: Deserializer<'de>>(value: D) -> Result<Option<String>, D::Error> {
    match Option::deserialize(value)? {
        None => Err(D::Error::custom("leave it out instead")),
        text => Ok(text),
    }
}

fn present<'de, D: Deserializer<'de>>(value: D) -> Result<Option<u32>, D::Error> {
    u32::deserialize(value).map(Some)
}

fn never_blank<'de, D: Deserializer<'de>>(value: D) -> Result<Option<String>, D::Error> {
    let text = String::deserialize(value)?;
    if text.is_empty() {
        return Err(D::Error::custom("say something"));
    }
    Ok(Some(text))
}

macro_rules! profile {
    ($name:ident $($derive:ident)?) => {
        #[derive(Deserialize, Serialize, $($derive)?)]
        struct $name {
            #[serde(default, deserialize_with = "never_null")]
            nick: Option<String>,
            #[serde(default, deserialize_with = "present")]
            age: Option<u32>,
            #[serde(default, deserialize_with = "never_blank")]
            motto: Option<String>,
        }
    };
}
profile!(Profile);
profile!(Checked Validate);

#[derive(Deserialize, Serialize)]
struct Flattened {
    #[serde(flatten)]
    profile: Profile,
}

/// Keeps the items that are numbers.
#[derive(Serialize)]
struct Numbers(Vec<u8>);

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        struct Skipping;

        impl<'de> Visitor<'de> for Skipping {
            type Value = Numbers;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a list")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Numbers, A::Error> {
                let mut numbers = Vec::new();
                loop {
                    match items.next_element() {
                        Ok(Some(number)) => numbers.push(number),
                        Ok(None) => return Ok(Numbers(numbers)),
                        Err(_) => {}
                    }
                }
            }
        }
        value.deserialize_seq(Skipping)
    }
}

echo_controller!(Profiles {
    "/plain" => plain(Profile),
    "/checked" => checked(Checked),
    "/flattened" => flattened(Flattened),
    "/list" => list(Vec<Profile>),
    "/numbers" => numbers(Numbers),
});

#[actix_web::test]
async fn a_refusal_by_a_with_function_stands() {
    let nothing = r#"{"nick":null,"age":null,"motto":null}"#;
    for client in clients(Api::new().controller(Profiles)).await {
        #[rustfmt::skip]
        expect(&client, &[
            (r#"POST /plain {"nick":null}"#, "400 body nick invalid"),
            (r#"POST /plain {"age":null}"#, "400 body age invalid"),
            (r#"POST /plain {"motto":""}"#, "400 body motto invalid"),
            ("GET /plain?motto=", "400 query motto invalid"),
            (r#"POST /checked {"nick":null}"#, "400 body nick invalid"),
            (r#"POST /checked {"age":null,"motto":""}"#, "400 body age invalid, body motto invalid"),
            (r#"POST /flattened {"nick":null}"#, "400 body  invalid"),
            (r#"POST /flattened {"age":null}"#, "400 body  invalid"),
            (r#"POST /list [{},{"nick":null}]"#, "400 body v[1].nick invalid"),
            ("POST /plain {}", nothing),
            ("POST /checked {}", nothing),
            ("GET /plain?age=", nothing),
            (r#"POST /plain {"age":"7"}"#, r#"{"nick":null,"age":7,"motto":null}"#),
        ])
        .await;
        let reply = client.post("/plain").json(&json!({"nick": null})).await;
        assert_eq!(
            reply.json()["detail"],
            "nick is not valid: leave it out instead"
        );
    }
}

#[actix_web::test]
async fn a_visitor_that_skips_bad_items_mounts_and_binds() {
    let api = Api::new().controller(Profiles);
    assert!(api.openapi()["paths"]["/numbers"].is_object());
    for client in clients(api).await {
        let rows = [
            (r#"POST /numbers {"v":[1,"x",{},3]}"#, "[1,3]"),
            ("GET /numbers?v=1&v=x&v=3", "[1,3]"),
        ];
        expect(&client, &rows).await;
    }
}
