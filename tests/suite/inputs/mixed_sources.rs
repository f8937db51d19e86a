//! URL and body values side by side, objects, and a status envelope, as in Lune.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::rules::formats::answers;
use crate::support::ok;

#[derive(Deserialize, Serialize)]
struct MemberInfo {
    name: String,
    phone: String,
}

struct Members;

#[controller("/member")]
impl Members {
    #[get]
    #[post("/{id}")]
    fn greet(id: u32, name: String) -> String {
        format!("{id}: {name}")
    }

    #[get("/{id}")]
    fn several(#[bind(split, merge)] id: Vec<String>) -> Vec<String> {
        id
    }

    #[post("/add", envelope = Envelope::status())]
    fn add(member_info: MemberInfo, id: Option<u32>) -> Reply<Value> {
        Reply::new(json!({"id": id, "memberInfo": member_info})).message("已保存")
    }

    #[post("/photo")]
    fn photo(name: String, photo: Upload) -> String {
        format!("{name}: {}", photo.size())
    }
}

fn api() -> Api {
    Api::new().prefix("/api").controller(Members)
}

#[actix_web::test]
async fn url_and_body_values_mix_and_a_string_comes_back_as_json() {
    let client = Client::new(api()).await;
    assert_eq!(
        client.get("/api/member?name=mei&id=1").await.text(),
        r#""1: mei""#
    );
    answers(
        &client,
        "/api/member/1",
        json!({"name": "mei"}),
        json!("1: mei"),
    )
    .await;
    let upload = client.post("/api/member/photo").text("name", "mei").file(
        "photo",
        "a.png",
        "image/png",
        vec![0; 3],
    );
    assert_eq!(ok(&upload.await), "mei: 3");
}

#[actix_web::test]
async fn unlike_lune_the_body_wins_only_when_precedence_says_so() {
    let body_first = api().precedence([Source::Body, Source::Path, Source::Query]);
    for (api, expected) in [(api(), "1: url"), (body_first, "2: body")] {
        let client = Client::new(api).await;
        answers(
            &client,
            "/api/member/1?name=url",
            json!({"id": 2, "name": "body"}),
            json!(expected),
        )
        .await;
    }
}

#[actix_web::test]
async fn merge_joins_the_path_and_the_query() {
    assert_eq!(
        ok(&Client::new(api()).await.get("/api/member/1?id=2,3").await),
        json!(["1", "2", "3"])
    );
}

#[actix_web::test]
async fn an_object_is_read_flat_or_from_its_own_key() {
    let client = Client::new(api()).await;
    let info = json!({"name": "mei", "phone": "0123"});
    let saved = |id: Value| json!({"status": 200, "success": true, "message": "已保存", "data": {"id": id, "memberInfo": info}});
    answers(&client, "/api/member/add", info.clone(), saved(Value::Null)).await;
    answers(
        &client,
        "/api/member/add",
        json!({"id": 1, "memberInfo": info}),
        saved(json!(1)),
    )
    .await;
}
