//! Further path segments as values.

use actix_controller::prelude::*;
use actix_web::HttpRequest;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize)]
struct Period {
    year: u16,
    month: u8,
}

struct Archive;

#[controller(tail = "pairs")]
impl Archive {
    #[get("/pairs")]
    fn pairs(#[rule(min = 2000)] year: u16, #[bind(default = "01")] month: String) -> Value {
        json!([year, month])
    }

    #[get("/pairs/latest")]
    fn latest() -> &'static str {
        "latest"
    }

    #[get("/period")]
    fn period(period: Period) -> Period {
        period
    }

    #[get("/users/{id}/pairs")]
    fn user_pairs(
        id: u8,
        #[path] tag: Option<String>,
        #[query] page: Option<u8>,
        #[header] x_role: Option<String>,
    ) -> Value {
        json!([id, tag, page, x_role])
    }

    #[get("/positional", tail = "positional")]
    fn positional(#[rule(min = 2000)] year: u16, #[bind(default = "01")] month: String) -> Value {
        json!([year, month])
    }

    #[get("/users/{id}/positional", tail = "positional")]
    fn user_positional(
        _request: HttpRequest,
        id: u8,
        #[header] x_role: Option<String>,
        tag: String,
    ) -> Value {
        json!([id, x_role, tag])
    }
}

#[actix_web::test]
async fn segments_fill_arguments_as_path_values() {
    let client = client(Archive).await;
    for (uri, month) in [
        ("/pairs/year/2016/month/06", "06"),
        ("/pairs/month/06/year/2016/", "06"),
        ("/pairs/year/2016/other/x", "01"),
        ("/pairs/year/2016?year=2020&month=07", "07"),
        ("/pairs?year=2016", "01"),
        ("/pairs/year/2016/m%6Fnth/a%2Fb%252F+%E4%BA%AC", "a/b%2F+京"),
        ("/positional/2016/06", "06"),
        ("/positional/2016/", "01"),
        ("/positional/2016?year=2020&month=07", "07"),
        ("/positional?year=2016", "01"),
        ("/positional/2016/a%2Fb%252F+%E4%BA%AC", "a/b%2F+京"),
    ] {
        assert_eq!(client.get(uri).await.json(), json!([2016, month]), "{uri}");
    }
    assert_eq!(
        ok(&client.get("/period/year/2016/month/06").await),
        json!({"year": 2016, "month": 6})
    );
}

#[actix_web::test]
async fn their_faults_are_in_the_path() {
    let client = client(Archive).await;
    for (uri, fault) in [
        ("/pairs/year/1999", "path year min"),
        ("/pairs/year/x", "path year invalid"),
        ("/pairs/year/2016/year/2017", "path year duplicate"),
        ("/pairs/year/2016/month/%E8", "path month invalid"),
        ("/positional/1999", "path year min"),
        ("/positional", "query year missing"),
    ] {
        assert_eq!(faults(&client.get(uri).await), [fault], "{uri}");
    }
}

#[actix_web::test]
async fn a_tail_of_the_wrong_length_is_refused() {
    let client = client(Archive).await;
    assert_eq!(client.get("/pairs/year/2016/month").await.status(), 400);
    assert_eq!(client.get("/positional/2016/06/30").await.status(), 404);
    assert_eq!(client.get("/pairsyear/2016").await.status(), 404);
}

#[actix_web::test]
async fn a_literal_route_beats_a_tail() {
    assert_eq!(
        ok(&client(Archive).await.get("/pairs/latest").await),
        "latest"
    );
}

#[actix_web::test]
async fn a_tail_never_fills_a_variable_or_another_source() {
    let client = client(Archive).await;
    let reply = client
        .get("/users/1/pairs/id/2/tag/a/page/3/x_role/admin")
        .await;
    assert_eq!(ok(&reply), json!([1, "a", null, null]));
    assert_eq!(
        ok(&client.get("/users/1/positional/a").await),
        json!([1, null, "a"])
    );
}
