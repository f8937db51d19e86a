//! Sources, defaults, list styles and common parameters.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_web::HttpRequest;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{document, inlined, json_body, keys, parameter, places};
use crate::support::{client, ok};

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "camelCase")]
struct Filter {
    /// Words in the title.
    search_text: String,
    #[serde(default)]
    page: u32,
    #[bind(split)]
    tags: Vec<String>,
    #[bind(header)]
    x_tenant: Option<String>,
    #[bind(hidden)]
    debug: Option<bool>,
}

#[derive(Deserialize, Serialize)]
struct Point {
    x: i32,
}

struct Shelf;

#[controller(rename_all = "camelCase")]
impl Shelf {
    #[get("/sources/{shelf_id}/{_rest:[a-z]+}")]
    #[allow(clippy::too_many_arguments)]
    fn sources(
        /// Which shelf.
        shelf_id: u32,
        sort_by: &str,
        #[header] x_request_id: Option<String>,
        #[cookie] lang: String,
        #[query(name = "P")] page: Option<u8>,
        #[query(hidden)] debug: Option<bool>,
        #[server] request_method: String,
        _request: HttpRequest,
    ) -> Value {
        json!([
            shelf_id,
            sort_by,
            x_request_id,
            lang,
            page,
            debug,
            request_method
        ])
    }

    #[get("/defaults")]
    fn defaults(
        #[query(default = 10)] limit: u32,
        #[query(default = "new")] sort: String,
        #[query(split, default = "4,5")] ids: Vec<u32>,
        #[query(default)] exact: bool,
        #[query(default = 0)]
        #[rule(min = 1)]
        year: u32,
    ) -> Value {
        json!([limit, sort, ids, exact, year])
    }

    #[get("/lists")]
    #[allow(clippy::too_many_arguments)]
    fn lists(
        repeated: Vec<u32>,
        #[query(split)] commas: Vec<u32>,
        #[query(split = "|")] pipes: Vec<u32>,
        #[query(split = " ")] spaces: Vec<u32>,
        #[query(split = ";")] others: Vec<u32>,
        #[header(split)] x_ids: Vec<u32>,
        #[query(name = "at")] point: Point,
        #[query(json)] corner: Point,
    ) -> Value {
        json!([
            repeated, commas, pipes, spaces, others, x_ids, point, corner
        ])
    }

    #[get("/flat")]
    fn flat(filter: Filter) -> Filter {
        filter
    }

    #[get("/two")]
    fn two(from: Point, to: Point) -> [Point; 2] {
        [from, to]
    }

    #[get("/map")]
    fn map(#[query] counts: BTreeMap<String, u32>) -> BTreeMap<String, u32> {
        counts
    }

    #[get("/converted")]
    fn converted(
        #[query(timestamp = "Asia/Shanghai")] since: i64,
        #[query(parse = |text| u32::from_str_radix(text, 16))] colour: u32,
    ) -> Value {
        json!([since, colour])
    }
}

#[test]
fn each_input_is_shown_in_its_source_under_its_shown_name() {
    let document = document(Shelf);
    let operation = &document["paths"]["/sources/{shelf_id}/{_rest}"]["get"];
    assert_eq!(
        places(operation),
        [
            "path shelf_id!",
            "query sortBy!",
            "header X-Request-Id",
            "cookie lang!",
            "query P",
            "path _rest!"
        ]
    );
    assert_eq!(
        parameter(operation, "shelf_id")["description"],
        "Which shelf."
    );
    assert_eq!(parameter(operation, "P")["schema"]["type"], "integer");
    assert_eq!(
        parameter(operation, "_rest")["schema"]["pattern"],
        "^(?:[a-z]+)$"
    );
}

#[actix_web::test]
async fn defaults_are_those_that_bind() {
    let operation = &document(Shelf)["paths"]["/defaults"]["get"];
    let bound = ok(&client(Shelf).await.get("/defaults").await);
    for (at, name) in ["limit", "sort", "ids"].into_iter().enumerate() {
        assert_eq!(parameter(operation, name)["schema"]["default"], bound[at]);
    }
    assert!(places(operation).iter().all(|place| !place.ends_with('!')));
    let year = parameter(operation, "year");
    assert_eq!(year["description"], "The default is `0`.");
    assert_eq!(year["schema"].get("default"), None);
}

#[actix_web::test]
async fn lists_and_objects_bind_in_the_style_that_is_shown() {
    let operation = &document(Shelf)["paths"]["/lists"]["get"];
    for (name, style, explode) in [
        ("repeated", "form", true),
        ("commas", "form", false),
        ("pipes", "pipeDelimited", false),
        ("spaces", "spaceDelimited", false),
        ("others", "form", true),
        ("X-Ids", "simple", false),
        ("at", "deepObject", true),
    ] {
        let shown = parameter(operation, name);
        assert_eq!(
            (&shown["style"], &shown["explode"]),
            (&json!(style), &json!(explode)),
            "{name}"
        );
    }
    assert_eq!(
        keys(&parameter(operation, "corner")["content"]),
        ["application/json"]
    );

    let uri = "/lists?repeated=1&repeated=2&commas=1,2&pipes=1%7C2&spaces=1%202&others=1&others=2\
               &at[x]=3&corner=%7B%22x%22:4%7D";
    let reply = client(Shelf).await.get(uri).header("X-Ids", "1,2").await;
    assert_eq!(
        ok(&reply),
        json!([[1, 2], [1, 2], [1, 2], [1, 2], [1, 2], [1, 2], {"x": 3}, {"x": 4}])
    );
}

#[test]
fn a_flat_object_is_a_parameter_for_each_field() {
    let document = document(Shelf);
    let operation = &document["paths"]["/flat"]["get"];
    assert_eq!(
        places(operation),
        [
            "query searchText!",
            "query page",
            "query tags",
            "header X-Tenant"
        ]
    );
    assert_eq!(
        parameter(operation, "searchText")["description"],
        "Words in the title."
    );
    assert_eq!(parameter(operation, "tags")["explode"], false);
    let counts = parameter(&document["paths"]["/map"]["get"], "counts");
    assert_eq!(
        (&counts["style"], &counts["explode"]),
        (&json!("form"), &json!(true))
    );
}

#[test]
fn objects_that_share_a_field_are_shown_under_their_names() {
    let operation = &document(Shelf)["paths"]["/two"]["get"];
    assert_eq!(places(operation), ["query from!", "query to!"]);
    assert_eq!(parameter(operation, "to")["style"], "deepObject");
}

#[test]
fn a_converted_value_is_shown_as_it_is_sent() {
    let operation = &document(Shelf)["paths"]["/converted"]["get"];
    let since = parameter(operation, "since");
    assert_eq!(since["schema"], json!({"type": ["integer", "string"]}));
    assert!(
        since["description"]
            .as_str()
            .unwrap()
            .contains("Asia/Shanghai")
    );
    assert_eq!(
        parameter(operation, "colour")["schema"],
        json!({"type": "string"})
    );
}

#[derive(Deserialize, Validate)]
struct Caller {
    /// The caller's signature.
    #[rule(length = 4)]
    sign: String,
    #[bind(header)]
    x_version: u32,
}

struct Signed;

#[controller]
impl Signed {
    #[post("/plain")]
    fn plain(#[common] caller: Caller, note: String) -> Value {
        json!([caller.sign, caller.x_version, note])
    }

    #[get("/skipped", skip(sign))]
    fn skipped() {}

    #[get("/replaced")]
    fn replaced(sign: Option<u8>) -> Option<u8> {
        sign
    }

    #[get("/open", open)]
    fn open() {}
}

#[test]
fn common_parameters_follow_skip_override_and_open() {
    let paths = &inlined(&Api::new().common::<Caller>().controller(Signed))["paths"];
    let plain = &paths["/plain"]["post"];
    assert_eq!(places(plain), ["query sign!", "header X-Version!"]);
    assert_eq!(
        parameter(plain, "sign")["description"],
        "The caller's signature."
    );
    assert_eq!(parameter(plain, "sign")["schema"]["maxLength"], 4);
    assert_eq!(keys(&json_body(plain)["properties"]), ["note"]);
    assert_eq!(places(&paths["/skipped"]["get"]), ["header X-Version!"]);
    let replaced = &paths["/replaced"]["get"];
    assert_eq!(places(replaced), ["query sign", "header X-Version!"]);
    assert_eq!(parameter(replaced, "sign")["schema"]["type"], "integer");
    assert_eq!(
        places(&paths["/open"]["get"]),
        ["query sign", "header X-Version"]
    );
}

#[test]
fn precedence_decides_where_an_argument_is_shown() {
    let api = Api::new().precedence([Source::Query]).common::<Caller>();
    let plain = &inlined(&api.controller(Signed))["paths"]["/plain"]["post"];
    assert_eq!(
        places(plain),
        ["query note!", "query sign!", "header X-Version!"]
    );
    assert_eq!(plain.get("requestBody"), None);
}
