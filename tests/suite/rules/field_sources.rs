//! `#[bind]` on the fields of a `Validate` type.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::HttpRequest;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::formats::{FORMATS, answers, refuses};
use crate::support::{faults, ok};

#[derive(Deserialize, Serialize, Validate)]
struct Everywhere {
    #[bind(path)]
    id: u8,
    #[bind(query)]
    page: Option<u8>,
    #[bind(body)]
    note: Option<String>,
    #[bind(header)]
    #[rule(length = 3)]
    x_token: Option<String>,
    #[bind(cookie)]
    theme: Option<String>,
    #[bind(server)]
    request_method: String,
    #[bind(source = "session")]
    #[rule(min = 1)]
    user: Option<u8>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Traced {
    #[bind(header)]
    x_request_id: String,
    #[bind(header)]
    #[serde(rename = "Accept-Charset", default)]
    charset: String,
    name: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct Converted {
    #[bind(split)]
    #[rule(each(min = 1))]
    ids: Vec<u8>,
    #[bind(split = "|")]
    tags: Vec<String>,
    #[bind(json)]
    extra: BTreeMap<String, u8>,
}

#[derive(Deserialize, Validate)]
struct Holder {
    traced: Traced,
}

struct Fields;

#[controller]
impl Fields {
    #[post("/everywhere/{id}")]
    fn everywhere(all: Everywhere) -> Everywhere {
        all
    }

    #[post("/traced")]
    fn traced(traced: Traced) -> Traced {
        traced
    }

    #[post("/converted")]
    fn converted(converted: Converted) -> Converted {
        converted
    }
}

async fn fields() -> Client {
    let session = |request: &HttpRequest, name: &str| {
        Some(
            request
                .headers()
                .get(format!("x-session-{name}"))?
                .to_str()
                .ok()?
                .to_owned(),
        )
    };
    Client::new(Api::new().source("session", session).controller(Fields)).await
}

#[actix_web::test]
async fn each_field_reads_its_own_source() {
    let client = fields().await;
    let send = |token, user| {
        let request = client
            .post("/everywhere/1?page=2")
            .header("x-token", token)
            .header("x-session-user", user);
        request.cookie("theme", "dark").json(&json!({"note": "hi"}))
    };
    let expected = json!({
        "id": 1, "page": 2, "note": "hi", "x_token": "abc", "theme": "dark", "request_method": "POST", "user": 7,
    });
    assert_eq!(ok(&send("abc", "7").await), expected);
    assert_eq!(
        faults(&send("ab", "0").await),
        ["header X-Token length", "session user min"]
    );
}

#[actix_web::test]
async fn a_pinned_field_is_never_filled_from_elsewhere() {
    let client = fields().await;
    let others = json!({"id": 9, "page": 9, "x_token": "bad", "X-Token": "bad", "theme": "x", "request_method": "x", "user": 9});
    let expected = json!({
        "id": 1, "page": null, "note": null, "x_token": null, "theme": null, "request_method": "POST", "user": null,
    });
    for uri in [
        "/everywhere/1",
        "/everywhere/1?id=9&note=x&x_token=bad&theme=x&request_method=x&user=9",
    ] {
        answers(&client, uri, others.clone(), expected.clone()).await;
        answers(&client, uri, json!({"all": others}), expected.clone()).await;
    }
}

#[actix_web::test]
async fn a_header_field_is_required_in_both_shapes() {
    let client = fields().await;
    let flat = json!({"name": "Ann", "x_request_id": "from the body"});
    for body in [json!({"traced": flat}), flat] {
        for format in FORMATS {
            assert_eq!(
                faults(&format.post(&client, "/traced", &body).await),
                ["header X-Request-Id missing"]
            );
        }
        let reply = client
            .post("/traced")
            .header("x-request-id", "r1")
            .header("accept-charset", "utf-8")
            .json(&body)
            .await;
        assert_eq!(
            ok(&reply),
            json!({"x_request_id": "r1", "Accept-Charset": "utf-8", "name": "Ann"})
        );
    }
}

#[actix_web::test]
async fn fields_take_split_and_json() {
    let client = fields().await;
    let sent = json!({"ids": "1,2", "tags": "a,b|c", "extra": r#"{"k":1}"#});
    answers(
        &client,
        "/converted",
        sent,
        json!({"ids": [1, 2], "tags": ["a,b", "c"], "extra": {"k": 1}}),
    )
    .await;
    refuses(
        &client,
        "/converted",
        json!({"ids": "1,0", "extra": "{"}),
        &["body ids[1] min", "body extra invalid"],
    )
    .await;
}

#[test]
fn a_pinned_field_below_the_top_level_is_refused_at_mount() {
    struct Deep;

    #[controller]
    impl Deep {
        #[post("/field")]
        fn in_field(holder: Holder) -> Traced {
            holder.traced
        }

        #[post("/list")]
        fn in_list(all: Vec<Traced>) -> usize {
            all.len()
        }
    }

    let problems = Api::new().controller(Deep).check().unwrap_err().to_string();
    assert!(
        problems.contains("Deep::in_field") && problems.contains("Deep::in_list"),
        "{problems}"
    );
}

#[test]
fn a_fields_unknown_source_is_refused_at_mount() {
    let problems = Api::new()
        .controller(Fields)
        .check()
        .unwrap_err()
        .to_string();
    assert!(
        problems.contains("Fields::everywhere") && problems.contains("session"),
        "{problems}"
    );
}
