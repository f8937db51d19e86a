//! Flat and named objects, body formats and files.

use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{document, inlined, json_body, keys, places};
use crate::support::{client, ok};

const FORM: &str = "application/x-www-form-urlencoded";
const MULTIPART: &str = "multipart/form-data";

#[derive(Deserialize, Serialize, JsonSchema)]
struct Book {
    id: u32,
    title: String,
    tags: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
struct Scan {
    note: String,
    page: Upload,
}

#[derive(Deserialize, Serialize, JsonSchema)]
#[serde(tag = "op")]
enum Step {
    Move { to: u32 },
    Stop,
}

struct Desk;

#[controller]
impl Desk {
    #[post("/flat")]
    fn flat(book: Book, #[query] dry: Option<bool>, copies: u8) -> Value {
        json!([book, dry, copies])
    }

    #[post("/named")]
    fn named(#[body(name = "item")] book: Book) -> Book {
        book
    }

    #[post("/optional")]
    fn optional(book: Option<Book>) -> bool {
        book.is_some()
    }

    #[put("/books/{id}")]
    fn replace(book: Book) -> Book {
        book
    }

    #[post("/users/{id}/books")]
    fn give(id: u32, book: Book) -> [u32; 2] {
        [id, book.id]
    }

    #[post("/step")]
    fn step(step: Step, speed: u8) -> Value {
        json!([step, speed])
    }

    #[patch("/lend")]
    fn lend(lent: Option<bool>) -> bool {
        lent.is_some()
    }

    #[post("/json", consumes = "json")]
    fn only_json(title: String) -> String {
        title
    }

    #[post("/cover")]
    fn cover(title: String, cover: Option<Upload>, pages: Vec<Upload>) -> Value {
        json!([title, cover.is_some(), pages.len()])
    }

    #[post("/file")]
    fn file(#[rule(ext("png"))] image: Upload) -> u64 {
        image.size()
    }

    #[post("/scan")]
    fn scan(#[body(name = "scan")] scan: Scan) -> Value {
        json!([scan.note, scan.page.size()])
    }
}

#[actix_web::test]
async fn a_flat_object_shares_the_body_with_named_arguments() {
    let operation = &document(Desk)["paths"]["/flat"]["post"];
    assert_eq!(places(operation), ["query dry"]);
    assert_eq!(operation["requestBody"]["required"], true);
    let body = json_body(operation);
    assert_eq!(keys(&body["properties"]), ["copies", "id", "tags", "title"]);
    assert_eq!(body["required"], json!(["id", "title", "copies"]));
    let least = json!({"id": 1, "title": "Emma", "copies": 2});
    ok(&client(Desk).await.post("/flat").json(&least).await);
}

#[actix_web::test]
async fn a_named_object_is_under_its_key_and_is_json_text_in_a_form() {
    let operation = &document(Desk)["paths"]["/named"]["post"];
    assert_eq!(keys(&json_body(operation)["properties"]), ["item"]);
    let form = &operation["requestBody"]["content"][FORM];
    assert_eq!(
        form["encoding"],
        json!({"item": {"contentType": "application/json"}})
    );
    let sent = [("item", r#"{"id":1,"title":"Emma"}"#)];
    assert_eq!(
        form["schema"]["properties"]["item"]["required"],
        json!(["id", "title"])
    );
    assert_eq!(
        ok(&client(Desk).await.post("/named").form(&sent).await)["title"],
        "Emma"
    );
}

#[test]
fn an_optional_object_makes_the_body_optional() {
    let operation = &document(Desk)["paths"]["/optional"]["post"];
    assert_eq!(operation["requestBody"]["required"], false);
    assert_eq!(json_body(operation).get("required"), None);
}

#[test]
fn a_field_that_the_path_fills_is_not_in_the_body() {
    let paths = &document(Desk)["paths"];
    let (replace, give) = (
        &paths["/books/{id}"]["put"],
        &paths["/users/{id}/books"]["post"],
    );
    assert_eq!(places(replace), ["path id!"]);
    assert_eq!(replace["parameters"][0]["schema"]["type"], "integer");
    assert_eq!(keys(&json_body(replace)["properties"]), ["tags", "title"]);
    assert_eq!(
        keys(&json_body(give)["properties"]),
        ["id", "tags", "title"]
    );
}

#[test]
fn only_json_can_send_null() {
    let content = &document(Desk)["paths"]["/lend"]["patch"]["requestBody"]["content"];
    let kind = |format: &str| &content[format]["schema"]["properties"]["lent"]["type"];
    assert_eq!(*kind("application/json"), json!(["boolean", "null"]));
    assert_eq!([kind(FORM), kind(MULTIPART)], ["boolean", "boolean"]);
}

#[test]
fn a_tagged_enum_is_flat() {
    let operation = &document(Desk)["paths"]["/step"]["post"];
    let body = json_body(operation);
    assert_eq!(keys(&body["properties"]), ["speed"]);
    assert_eq!(
        keys(&body["allOf"][0]["oneOf"][0]["properties"]),
        ["op", "to"]
    );
}

#[test]
fn every_accepted_format_is_listed() {
    let api = Api::new().decoder("application/msgpack", |_, _| Ok(json!({})));
    let paths = &inlined(&api.controller(Desk))["paths"];
    let formats = |path: &str| keys(&paths[path]["post"]["requestBody"]["content"]);
    assert_eq!(
        formats("/flat"),
        [
            "application/json",
            "application/msgpack",
            FORM,
            "application/xml",
            MULTIPART
        ]
    );
    assert_eq!(formats("/json"), ["application/json"]);
    assert_eq!(formats("/file"), [MULTIPART]);
}

#[test]
fn files_are_only_in_multipart() {
    let paths = &document(Desk)["paths"];
    let cover = &paths["/cover"]["post"];
    assert_eq!(keys(&json_body(cover)["properties"]), ["title"]);
    let parts = &cover["requestBody"]["content"][MULTIPART]["schema"];
    let file = json!({"type": "string", "format": "binary", "contentMediaType": "application/octet-stream"});
    assert_eq!(parts["properties"]["cover"], file);
    assert_eq!(parts["properties"]["pages"]["items"], file);
    assert_eq!(parts["required"], json!(["title"]));
    let parts = &paths["/file"]["post"]["requestBody"]["content"][MULTIPART]["schema"];
    assert_eq!(
        parts["properties"]["image"]["description"],
        "It must have one of these extensions: png."
    );
}

#[actix_web::test]
async fn a_file_inside_an_object_is_a_part_of_its_own() {
    let content = &document(Desk)["paths"]["/scan"]["post"]["requestBody"]["content"];
    assert_eq!(keys(content), [MULTIPART]);
    assert_eq!(
        content[MULTIPART]["schema"]["required"],
        json!(["scan[note]", "scan[page]"])
    );
    let client = client(Desk).await;
    let request = client.post("/scan").text("scan[note]", "hi");
    let reply = request
        .file("scan[page]", "a.txt", "text/plain", "abc")
        .await;
    assert_eq!(ok(&reply), json!(["hi", 3]));
}

#[derive(Deserialize, Serialize, JsonSchema)]
enum Pay {
    Card { last: bool },
    Voucher(String),
}

#[derive(Deserialize, Serialize, JsonSchema)]
enum Ship {
    Collect,
    Post(String),
}

#[derive(Deserialize, Serialize, JsonSchema)]
#[serde(tag = "by", deny_unknown_fields)]
enum Wrap {
    Paper { red: bool },
}

struct Till;

#[controller(consumes = "json")]
impl Till {
    #[post("/pay")]
    fn pay(pay: Pay, note: String) -> Value {
        json!([pay, note])
    }

    #[post("/ship")]
    fn ship(#[body(flat)] ship: Ship, note: String) -> Value {
        json!([ship, note])
    }

    #[post("/wrap")]
    fn wrap(wrap: Wrap, note: String) -> Value {
        json!([wrap, note])
    }

    #[post("/alone")]
    fn alone(_pay: Pay) {}
}

#[actix_web::test]
async fn an_enum_allows_the_keys_of_the_arguments_beside_it() {
    let (paths, client) = (&document(Till)["paths"], client(Till).await);
    let one_key = |name: &str, schema: Value| json!({"type": "object", "properties": {name: schema}, "required": [name]});
    let text = json!({"type": "string"});
    let paper = json!({
        "type": "object",
        "properties": {"by": {"type": "string", "const": "Paper"}, "red": {"type": "boolean"}},
        "required": ["by", "red"],
    });
    let mut card = one_key("Card", one_key("last", json!({"type": "boolean"})));
    let mut voucher = one_key("Voucher", text.clone());
    card["propertyNames"] = json!({"not": {"enum": ["Voucher"]}});
    voucher["propertyNames"] = json!({"not": {"enum": ["Card"]}});
    let collect = json!({"type": "string", "enum": ["Collect"]});
    for (path, branches, variant) in [
        ("/pay", json!([card, voucher]), json!({"Voucher": "x"})),
        (
            "/ship",
            json!([collect, one_key("Post", text.clone())]),
            json!({"Post": "x"}),
        ),
        ("/wrap", json!([paper]), json!({"by": "Paper", "red": true})),
    ] {
        let mut expected = one_key("note", text.clone());
        expected["allOf"] = json!([{"oneOf": branches}]);
        assert_eq!(*json_body(&paths[path]["post"]), expected, "{path}");
        let mut body = variant.clone();
        body["note"] = "hi".into();
        assert_eq!(
            ok(&client.post(path).json(&body).await),
            json!([variant, "hi"])
        );
    }
    let alone = json_body(&paths["/alone"]["post"]);
    assert_eq!(alone["oneOf"][0]["additionalProperties"], false);
}
