//! Values in the path by name or position, and actions that stay plain methods, as in ThinkPHP.

use actix_controller::prelude::*;
use actix_web::HttpRequest;
use serde_json::json;

use crate::support::{client, faults, ok};

struct News;

#[controller("/index", auto, tail = "pairs")]
impl News {
    pub fn archive(&self, year: u16, #[bind(default = "01")] month: String) -> String {
        format!("{year}-{month}")
    }

    #[get(tail = "positional")]
    pub fn by_position(&self, year: u16, #[bind(default = "01")] month: String) -> String {
        self.archive(year, month)
    }

    pub fn author(author_id: u32) -> u32 {
        author_id
    }

    pub fn request(request: HttpRequest, params: Params) -> [Option<String>; 2] {
        [Some(request.method().as_str()), params.get("name")].map(|text| text.map(str::to_owned))
    }
}

#[actix_web::test]
async fn segments_bind_by_name_or_by_position() {
    let client = client(News).await;
    for (uri, expected) in [
        ("/index/news/archive/year/2020/month/09", "2020-09"),
        ("/index/news/archive/month/09/year/2020", "2020-09"),
        ("/index/news/archive/year/2020", "2020-01"),
        ("/index/news/by_position/2020/09", "2020-09"),
        ("/index/news/by_position/2020", "2020-01"),
    ] {
        assert_eq!(ok(&client.get(uri).await), expected, "{uri}");
    }
    assert_eq!(
        faults(&client.get("/index/news/archive/month/09").await),
        ["query year missing"]
    );
}

#[actix_web::test]
async fn a_name_answers_in_snake_case_and_camel_case() {
    let client = client(News).await;
    for rest in ["/author_id/5", "/authorId/5", "?authorId=5"] {
        assert_eq!(
            ok(&client.get(format!("/index/news/author{rest}")).await),
            5,
            "{rest}"
        );
    }
}

#[actix_web::test]
async fn the_request_is_injected_by_type() {
    assert_eq!(
        ok(&client(News)
            .await
            .post("/index/news/request/name/lin")
            .await),
        json!(["POST", "lin"])
    );
}

#[test]
fn other_code_calls_an_action_directly() {
    assert_eq!(News.archive(2020, "09".into()), "2020-09");
}
