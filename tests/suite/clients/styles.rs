//! The parameter styles of OpenAPI, as generated clients send them.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::outcome::Outcome::{Binds, Fault};
use crate::outcome::assert_text;
use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize)]
struct Size {
    w: u32,
    h: u32,
}

struct Styles;

#[controller]
impl Styles {
    #[route("/exploded", method = "GET", method = "POST")]
    fn exploded(ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[route("/commas", method = "GET", method = "POST")]
    #[get("/simple/{ids}")]
    fn commas(#[bind(split)] ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[route("/spaces", method = "GET", method = "POST")]
    fn spaces(#[bind(split = " ")] ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[route("/pipes", method = "GET", method = "POST")]
    fn pipes(#[bind(split = "|")] ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[get("/label/.{ids}")]
    #[get("/matrix/;ids={ids}")]
    fn prefixed(#[path(split)] ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[get("/head")]
    fn head(#[header(split)] x_ids: Vec<u32>, #[cookie(split)] ids: Vec<u32>) -> [Vec<u32>; 2] {
        [x_ids, ids]
    }

    #[route("/object", method = "GET", method = "POST")]
    fn object(size: Size) -> Size {
        size
    }

    #[route("/content", method = "GET", method = "POST")]
    fn content(#[bind(json)] size: Size) -> Size {
        size
    }
}

#[actix_web::test]
async fn form_space_and_pipe_delimited_lists() {
    let client = client(Styles).await;
    let rows = [
        ("/exploded", "ids=3&ids=4"),
        ("/commas", "ids=3,4"),
        ("/commas", "ids=3%2C4"),
        ("/spaces", "ids=3%204"),
        ("/spaces", "ids=3+4"),
        ("/pipes", "ids=3|4"),
        ("/pipes", "ids=3%7C4"),
    ];
    for (path, pairs) in rows {
        assert_text(
            &client,
            path,
            &[(pairs, Binds(json!([3, 4]))), ("ids=", Binds(json!([])))],
        )
        .await;
    }
}

#[actix_web::test]
async fn simple_label_and_matrix_lists() {
    let client = client(Styles).await;
    for uri in ["/simple/3,4", "/label/.3,4", "/matrix/;ids=3,4"] {
        assert_eq!(ok(&client.get(uri).await), json!([3, 4]), "{uri}");
    }
    let request = client
        .get("/head")
        .header("x-ids", "3, 4")
        .header("x-ids", "5");
    assert_eq!(
        ok(&request.header("cookie", "ids=6,7").await),
        json!([[3, 4, 5], [6, 7]])
    );
}

#[actix_web::test]
async fn exploded_deep_and_json_objects() {
    let client = client(Styles).await;
    let size = || Binds(json!({"w": 3, "h": 4}));
    let spellings = [
        "w=3&h=4",
        "size[w]=3&size[h]=4",
        "size%5Bw%5D=3&size%5Bh%5D=4",
    ];
    assert_text(&client, "/object", &spellings.map(|pairs| (pairs, size()))).await;
    assert_text(
        &client,
        "/content",
        &[("size=%7B%22w%22%3A3%2C%22h%22%3A4%7D", size())],
    )
    .await;
}

#[actix_web::test]
async fn a_style_that_the_method_does_not_take_is_a_fault() {
    let client = client(Styles).await;
    assert_text(
        &client,
        "/object",
        &[("size=w,3,h,4", Fault("size invalid"))],
    )
    .await;
    assert_text(
        &client,
        "/commas",
        &[("ids=3,4|5", Fault("ids[1] invalid"))],
    )
    .await;
    assert_eq!(faults(&client.get("/exploded?ids=3,4").await).len(), 1);
}
