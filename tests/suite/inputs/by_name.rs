//! Binding by name, entities, and `&mut` arguments that are never inputs, as in PhpBoot.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::rules::formats::{answers, refuses};
use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize, Validate)]
struct Album {
    id: Option<u32>,
    title: String,
    #[serde(default)]
    #[rule(length = ..=5)]
    blurb: String,
    tracks: Vec<String>,
    label: Option<Label>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Label {
    founded: u16,
}

struct Albums;

#[controller("/albums")]
impl Albums {
    #[get("/")]
    fn list(
        #[bind(default = 0)] offset: u32,
        #[bind(default = 10)] limit: u32,
        total: &mut u32,
    ) -> [u32; 2] {
        *total = 1;
        [offset, limit]
    }

    #[get("/named", returns = "albums")]
    fn named(total: &mut u32) -> [&'static str; 1] {
        *total = 1;
        ["Blue"]
    }

    #[route("/{id}", method = "GET", method = "PUT", method = "DELETE")]
    fn one(id: u32, note: Option<Value>) -> Value {
        json!({"id": id, "note": note})
    }

    #[post("/")]
    fn create(#[body] album: Album) -> Album {
        album
    }

    #[post("/bound")]
    #[allow(clippy::too_many_arguments)]
    fn bound(
        #[query] q: String,
        #[body] b: String,
        #[cookie] c: String,
        #[header] h: String,
        #[file] f: Upload,
        #[out(name = "file.size")] size: &mut u64,
        #[out(header = "X-Echo")] header: &mut String,
        #[out(cookie = "echo")] cookie: &mut String,
    ) -> String {
        (*size, *header, *cookie) = (f.size(), h, c);
        q + &b
    }
}

#[actix_web::test]
async fn the_path_wins_then_the_query_then_the_body() {
    let client = client(Albums).await;
    let body = json!({"id": 3, "note": ["any", 1]});
    assert_eq!(
        ok(&client.put("/albums/1?id=2&note=query").json(&body).await),
        json!({"id": 1, "note": "query"})
    );
    assert_eq!(
        ok(&client.put("/albums/1").json(&body).await),
        json!({"id": 1, "note": ["any", 1]})
    );
    assert_eq!(
        ok(&client.get("/albums/1").json(&body).await),
        json!({"id": 1, "note": null})
    );
    assert_eq!(
        faults(&client.get("/albums/first").await),
        ["path id invalid"]
    );
}

#[actix_web::test]
async fn unlike_phpboot_delete_reads_a_body() {
    let reply = client(Albums)
        .await
        .delete("/albums/1")
        .form(&[("note", "sold")])
        .await;
    assert_eq!(ok(&reply), json!({"id": 1, "note": "sold"}));
}

#[actix_web::test]
async fn a_reference_argument_is_an_output_and_never_an_input() {
    let client = client(Albums).await;
    assert_eq!(
        ok(&client.get("/albums?total=9").await),
        json!({"total": 1, "data": [0, 10]})
    );
    assert_eq!(
        ok(&client.get("/albums/?offset=5&limit=2").await),
        json!({"total": 1, "data": [5, 2]})
    );
    assert_eq!(
        ok(&client.get("/albums/named").await),
        json!({"total": 1, "albums": ["Blue"]})
    );
}

#[actix_web::test]
async fn an_entity_has_required_optional_checked_and_nested_properties() {
    let client = client(Albums).await;
    let expected =
        json!({"id": null, "title": "Blue", "blurb": "", "tracks": [], "label": {"founded": 1960}});
    answers(
        &client,
        "/albums/",
        json!({"title": "Blue", "label": {"founded": "1960"}}),
        expected,
    )
    .await;
    let expected = [
        "body title missing",
        "body blurb length",
        "body label.founded invalid",
    ];
    refuses(
        &client,
        "/albums/",
        json!({"blurb": "abcdef", "label": {"founded": "long ago"}}),
        &expected,
    )
    .await;
}

#[actix_web::test]
async fn each_input_and_output_can_be_bound_explicitly() {
    let client = client(Albums).await;
    let request = client
        .post("/albums/bound?q=1")
        .cookie("c", "3")
        .header("h", "4");
    let reply = request
        .text("b", "2")
        .file("f", "a.txt", "text/plain", b"hello")
        .await;
    assert_eq!(ok(&reply), json!({"file": {"size": 5}, "data": "12"}));
    assert_eq!(reply.header("x-echo"), Some("4"));
    assert!(reply.header("set-cookie").unwrap().starts_with("echo=3;"));
}
