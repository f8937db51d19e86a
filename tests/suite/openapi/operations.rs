//! Paths, operation ids, texts, and what an app sets.

use actix_controller::prelude::*;
use serde_json::{Value, json};

use super::{document, keys, places};
use crate::support::{client, ok};

struct Books;

/// The catalogue.
#[controller("/books")]
impl Books {
    /// Show one book,
    /// by its id.
    ///
    /// A `Vec<Book>` is <b>not</b> returned.
    #[get("/{id}")]
    #[deprecated]
    fn show(id: u32) -> u32 {
        id
    }

    #[delete("/{number}")]
    fn remove(number: u32) -> u32 {
        number
    }

    #[get("/search")]
    #[get("/find")]
    #[post("/search")]
    fn search() {}

    #[get("/search", guard = actix_web::guard::Header("x-beta", "1"))]
    fn beta() {}

    #[get("/secret", hidden)]
    fn secret() {}
}

struct OrderController;

#[controller("/v1", auto)]
impl OrderController {
    pub fn create(note: String) -> String {
        note
    }
}

struct Archive;

#[controller]
impl Archive {
    #[get("/pairs", tail = "pairs")]
    fn pairs(#[path] year: u16, month: Option<u8>) -> Value {
        json!([year, month])
    }

    #[get("/positional", tail = "positional")]
    fn positional(year: u16, #[path] month: u8) -> Value {
        json!([year, month])
    }

    #[get("/files/{path}*")]
    fn file(path: String) -> String {
        path
    }
}

fn ids(api: &Api) -> Vec<String> {
    let mut ids = Vec::new();
    for (path, item) in api.openapi()["paths"].as_object().unwrap() {
        for (method, operation) in item.as_object().unwrap() {
            ids.push(format!(
                "{method} {path} {}",
                operation["operationId"].as_str().unwrap()
            ));
        }
    }
    ids
}

#[test]
fn ids_are_unique_and_do_not_depend_on_order_or_prefix() {
    let api = Api::new().controller(Books).controller(OrderController);
    assert_eq!(
        ids(&api),
        [
            "get /books/find Books.search.get.books_find",
            "get /books/search Books.search.get.books_search",
            "post /books/search Books.search.post",
            "delete /books/{id} Books.remove",
            "get /books/{id} Books.show",
            "get /v1/order/create Order.create.get",
            "post /v1/order/create Order.create.post",
        ]
    );
    let other = Api::new()
        .controller(OrderController)
        .controller(Books)
        .prefix("/api");
    let prefixed: Vec<_> = ids(&api)
        .iter()
        .map(|id| id.replace(" /", " /api/"))
        .collect();
    assert_eq!(ids(&other), prefixed);
}

#[test]
fn doc_comments_are_summary_description_and_tag() {
    let document = document(Books);
    let show = &document["paths"]["/books/{id}"]["get"];
    assert_eq!(show["summary"], "Show one book, by its id.");
    assert_eq!(show["description"], "A `Vec<Book>` is <b>not</b> returned.");
    assert_eq!(
        (&show["deprecated"], &show["tags"]),
        (&json!(true), &json!(["Books"]))
    );
    assert_eq!(
        document["tags"],
        json!([{"name": "Books", "description": "The catalogue."}])
    );
}

#[test]
fn routes_that_share_a_path_share_its_template() {
    let paths = &document(Books)["paths"];
    assert_eq!(places(&paths["/books/{id}"]["delete"]), ["path id!"]);
    assert_eq!(
        paths["/books/search"]["get"]["description"],
        "Some requests to this path are served by `Books.beta` instead."
    );
}

#[test]
fn an_auto_route_reads_the_query_on_get_and_the_body_on_post() {
    let api = Api::new()
        .service_endpoint("/call")
        .controller(OrderController);
    let item = &super::inlined(&api)["paths"]["/v1/order/create"];
    assert_eq!(places(&item["get"]), ["query note!"]);
    assert_eq!(super::json_body(&item["post"])["required"], json!(["note"]));
    assert_eq!(
        item["get"]["description"],
        "Also served at `/call?s=Order.create`."
    );
}

#[actix_web::test]
async fn a_value_that_only_a_tail_can_hold_is_in_the_path() {
    let paths = &document(Archive)["paths"];
    assert_eq!(
        keys(paths),
        [
            "/files/{path}",
            "/pairs/year/{year}",
            "/positional/{year}/{month}"
        ]
    );
    assert_eq!(
        places(&paths["/pairs/year/{year}"]["get"]),
        ["path year!", "query month"]
    );
    let client = client(Archive).await;
    for uri in ["/pairs/year/2016?month=6", "/positional/2016/6"] {
        assert_eq!(ok(&client.get(uri).await), json!([2016, 6]));
    }
}

#[test]
fn an_app_sets_the_title_version_and_security_and_has_the_last_word() {
    let bearer = json!({"type": "http", "scheme": "bearer"});
    let document = Api::new()
        .edit_openapi(|document| document["info"]["summary"] = document["info"]["title"].clone())
        .title("Shop")
        .version("2.1")
        .security_scheme("token", bearer.clone())
        .openapi();
    assert_eq!(document["openapi"], "3.1.0");
    assert_eq!(
        document["info"],
        json!({"title": "Shop", "version": "2.1", "summary": "Shop"})
    );
    assert_eq!(document["components"]["securitySchemes"]["token"], bearer);
    assert_eq!(document["security"], json!([{"token": []}, {}]));
}

struct Rooms;

#[controller("/rooms")]
impl Rooms {
    #[get(r"/{id:\d+}")]
    fn by_id(id: String) -> Option<bool> {
        Some(id == "7")
    }

    #[get("/{name}")]
    fn by_name(name: String) -> String {
        name
    }

    #[delete("/{rest}*")]
    fn clear(_rest: String) {}
}

#[actix_web::test]
async fn paths_that_differ_only_in_their_patterns_are_one() {
    let paths = &document(Rooms)["paths"];
    assert_eq!(keys(paths), ["/rooms/{id}"]);
    let (get, delete) = (
        &paths["/rooms/{id}"]["get"],
        &paths["/rooms/{id}"]["delete"],
    );
    assert_eq!([places(get), places(delete)], [["path id!"], ["path id!"]]);
    assert_eq!(
        get["description"],
        "Some requests to this path are served by `Rooms.by_name` instead."
    );
    assert_eq!(
        get["parameters"][0]["schema"],
        json!({"anyOf": [{"type": "string", "pattern": r"^(?:\d+)$"}, {"type": "string"}]})
    );
    assert_eq!(
        *super::json_reply(get, "200"),
        json!({"anyOf": [{"type": "boolean"}, {"type": "string"}]})
    );
    let client = client(Rooms).await;
    assert_eq!(ok(&client.get("/rooms/7").await), true);
    assert_eq!(ok(&client.get("/rooms/hall").await), "hall");
}

#[test]
fn a_scheme_name_that_openapi_forbids_is_a_mount_error() {
    let check = |name| {
        let scheme = json!({"type": "http", "scheme": "bearer"});
        Api::new().security_scheme(name, scheme).check()
    };
    for name in ["My Token", "clé", ""] {
        let problem = format!(
            "OpenAPI does not allow {name:?} as the name of a security scheme; use only ASCII letters"
        );
        assert!(check(name).unwrap_err().to_string().contains(&problem));
    }
    check("my-token_2.0").unwrap();
}
