//! One reply lists every fault, each named as the client spelled it.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::formats::{FORMATS, echoes, refuses};
use crate::support::{client, faults};

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "camelCase")]
struct Order {
    #[rule(not_blank)]
    customer_name: String,
    #[rule(length = 1..)]
    lines: Vec<Line>,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Line {
    #[rule(min = 1)]
    qty: u32,
    #[rule(min = 0.01)]
    unit_price: f64,
}

#[derive(Deserialize, Serialize)]
struct Point {
    x: i32,
    y: i32,
}

struct Orders;

#[controller]
impl Orders {
    #[post("/orders")]
    fn create(
        #[query(default = 1)]
        #[rule(max = 3)]
        _copies: u8,
        order: Order,
    ) -> Order {
        order
    }

    #[post("/wrapped")]
    fn wrapped(#[body(name = "newOrder")] order: Order) -> Order {
        order
    }

    #[post("/lines")]
    fn lines(lines: Vec<Line>) -> usize {
        lines.len()
    }

    #[post("/points")]
    fn points(points: Vec<Point>, #[rule(min = 1)] scale: usize) -> usize {
        points.len() * scale
    }

    #[post("/sources/{in_path}")]
    fn sources(
        #[rule(min = 1)] in_path: u8,
        #[rule(min = 1)] in_query: u8,
        #[rule(min = 1)] in_body: u8,
        #[header]
        #[rule(min = 1)]
        x_count: u8,
        #[cookie]
        #[rule(min = 1)]
        visits: u8,
        #[server]
        #[rule(one_of("PUT"))]
        request_method: String,
    ) -> String {
        format!("{in_path} {in_query} {in_body} {x_count} {visits} {request_method}")
    }
}

#[actix_web::test]
async fn a_query_value_a_missing_field_a_wrong_type_and_a_broken_rule() {
    let client = client(Orders).await;
    let good = json!({"qty": 1, "unitPrice": 0.01});
    echoes(
        &client,
        "/orders?copies=3",
        json!({"customerName": "Ann", "lines": [good]}),
    )
    .await;

    let order = json!({"lines": [good, {"qty": "two", "unitPrice": 0}]});
    let in_body = [
        "body customerName missing",
        "body lines[1].qty invalid",
        "body lines[1].unitPrice min",
    ];
    for (uri, in_query) in [
        ("/orders?copies=4", "query copies max"),
        ("/orders?copies=x", "query copies invalid"),
    ] {
        refuses(
            &client,
            uri,
            order.clone(),
            &[&in_body[..], &[in_query]].concat(),
        )
        .await;
    }
}

#[actix_web::test]
async fn every_item_reports_every_field() {
    let order = json!({
        "customerName": " ",
        "lines": [{"qty": 0}, {"unitPrice": "free", "colour": "red"}, "none", {"qty": -1, "unitPrice": -1}],
    });
    let expected = [
        "body customerName not_blank",
        "body lines[0].qty min",
        "body lines[0].unitPrice missing",
        "body lines[1].qty missing",
        "body lines[1].unitPrice invalid",
        "body lines[1].colour unknown_field",
        "body lines[2] invalid",
        "body lines[3].qty invalid",
        "body lines[3].unitPrice min",
    ];
    refuses(&client(Orders).await, "/orders", order, &expected).await;
}

#[actix_web::test]
async fn a_wrapped_object_has_its_key_in_each_name() {
    let client = client(Orders).await;
    let order = json!({"lines": [{"qty": 0, "unitPrice": 1}]});
    let expected = [
        "body newOrder.customerName missing",
        "body newOrder.lines[0].qty min",
    ];
    refuses(&client, "/wrapped", json!({"newOrder": order}), &expected).await;
    let expected = [
        "body order.customerName missing",
        "body order.lines[0].qty min",
    ];
    refuses(&client, "/orders", json!({"order": order}), &expected).await;
}

#[actix_web::test]
async fn a_flat_field_is_reported_in_the_source_that_sent_it() {
    let order = json!({"lines": [{"qty": 0, "unitPrice": 1}]});
    let expected = ["query customerName not_blank", "body lines[0].qty min"];
    refuses(
        &client(Orders).await,
        "/orders?customerName=+",
        order,
        &expected,
    )
    .await;
}

#[actix_web::test]
async fn a_bare_array_is_named_from_its_argument() {
    let lines = json!([{"qty": 0, "unitPrice": 1}, {"qty": 1}]);
    let reply = client(Orders).await.post("/lines").json(&lines).await;
    assert_eq!(
        faults(&reply),
        ["body lines[0].qty min", "body lines[1].unitPrice missing"]
    );
}

#[actix_web::test]
async fn every_source_reports_together() {
    let client = client(Orders).await;
    let request = client
        .post("/sources/0?inQuery=0")
        .header("x-count", "0")
        .cookie("visits", "0");
    let expected = [
        "path in_path min",
        "query inQuery min",
        "body in_body min",
        "header X-Count min",
        "cookie visits min",
        "server request_method one_of",
    ];
    assert_eq!(
        faults(&request.json(&json!({"in_body": 0})).await),
        expected
    );
}

#[actix_web::test]
async fn a_plain_type_reports_its_first_fault_beside_other_arguments() {
    let sent = json!({"points": [{"x": "a", "y": "b"}], "scale": 0});
    refuses(
        &client(Orders).await,
        "/points",
        sent,
        &["body points[0].x invalid", "body scale min"],
    )
    .await;
}

#[actix_web::test]
async fn at_most_a_hundred_faults_are_listed() {
    let client = client(Orders).await;
    for line in [
        json!({"qty": 0, "unitPrice": 1}),
        json!({"qty": "x", "unitPrice": 1}),
    ] {
        for (sent, listed) in [(99, 99), (100, 100), (250, 100)] {
            for format in FORMATS {
                let reply = format
                    .post(&client, "/lines", &json!({"lines": vec![&line; sent]}))
                    .await;
                assert_eq!(faults(&reply).len(), listed, "{format:?} {sent} of {line}");
            }
        }
    }
}
