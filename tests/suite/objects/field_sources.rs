//! Fields of a `Validate` type that name their own source or take options.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::HttpRequest;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::{client, faults, ok};
use crate::table::{echo_controller, expect_from_all_text};

#[derive(Deserialize, Serialize, Validate)]
struct Order {
    #[bind(path)]
    shop: String,
    #[bind(query)]
    coupon: Option<String>,
    #[bind(body)]
    note: Option<String>,
    #[bind(header)]
    x_token: String,
    #[bind(cookie)]
    basket: Option<String>,
    #[bind(server)]
    request_method: String,
    #[bind(source = "session")]
    user: Option<String>,
    qty: u32,
}

struct Orders;

#[controller]
impl Orders {
    #[post("/{shop}/orders")]
    fn place(order: Order) -> Order {
        order
    }
}

async fn orders() -> Client {
    let session = |request: &HttpRequest, _: &str| {
        request
            .headers()
            .contains_key("x-signed-in")
            .then(|| "ann".to_owned())
    };
    Client::new(Api::new().controller(Orders).source("session", session)).await
}

#[actix_web::test]
async fn each_field_comes_from_its_own_source_in_both_shapes() {
    let client = orders().await;
    let fields = json!({ "note": "ring", "qty": 2 });
    for body in [json!({ "order": fields }), fields] {
        let request = client
            .post("/york/orders?coupon=SPRING")
            .header("x-token", "t")
            .header("x-signed-in", "1")
            .cookie("basket", "b");
        assert_eq!(
            ok(&request.json(&body).await),
            json!({
                "shop": "york", "coupon": "SPRING", "note": "ring", "x_token": "t",
                "basket": "b", "request_method": "POST", "user": "ann", "qty": 2,
            })
        );
    }
}

#[actix_web::test]
async fn a_field_with_a_source_is_never_filled_from_elsewhere() {
    let client = orders().await;
    let fields = json!({
        "shop": "posted", "coupon": "posted", "x_token": "posted", "basket": "posted",
        "request_method": "posted", "user": "posted", "qty": 2,
    });
    for body in [json!({ "order": fields }), fields] {
        let request = || {
            client
                .post("/york/orders?note=asked&user=asked&x_token=asked")
                .json(&body)
        };
        assert_eq!(faults(&request().await), ["header X-Token missing"]);
        assert_eq!(
            ok(&request().header("x-token", "t").await),
            json!({
                "shop": "york", "coupon": null, "note": null, "x_token": "t",
                "basket": null, "request_method": "POST", "user": null, "qty": 2,
            })
        );
    }
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "camelCase")]
struct Filter {
    #[bind(split)]
    shelf_ids: Vec<u32>,
    #[bind(json)]
    years: Vec<u32>,
    #[bind(timestamp)]
    #[serde(default)]
    since: i64,
    #[bind(raw, hidden)]
    debug: Option<String>,
}

echo_controller!(Filters { "/filter" => filter(Filter), });

#[actix_web::test]
async fn fields_take_options_and_keep_the_names_and_defaults_of_serde() {
    let full = r#"{"shelfIds":[1,2],"years":[1984],"since":86400,"debug":"x"}"#;
    let rows = [
        (
            "/filter?shelfIds=1,2&years=[1984]&since=1970/01/02&debug=x",
            full,
        ),
        (
            "/filter?v.shelfIds=1,2&v.years=[1984]&v.since=86400&v.debug=x",
            full,
        ),
        (
            "/filter?shelf_ids=1,2",
            r#"{"shelfIds":[],"years":[],"since":0,"debug":null}"#,
        ),
        (
            "/filter?shelfIds=1,x&since=soon",
            "400 query shelfIds[1] invalid, query since invalid",
        ),
    ];
    expect_from_all_text(&client(Filters).await, &rows).await;
}
