//! One attribute for each source, checked structs, and escaped text, as in Viswoole.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::rules::formats::{answers, refuses};
use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize, Validate)]
struct Buyer {
    #[rule(chinese, length = 2..=10, message = "请用中文填写姓名")]
    name: String,
    #[rule(regex = r"^\w+@\w+\.\w+$")]
    email: String,
    #[rule(alpha, one_of("new", "regular"))]
    kind: String,
    age: Option<u8>,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "camelCase")]
struct Ticket {
    #[rule(min = 1)]
    show_id: u32,
    #[rule(min = 0.01)]
    price: f64,
    buyer: Buyer,
}

struct TicketController;

#[controller("/api/v1", auto, rename_all = "camelCase", envelope = Envelope::code())]
impl TicketController {
    pub fn search(
        #[query] keyword: String,
        #[query(default = 1)] page: u32,
        #[query(default = "date")] sort: String,
        #[query] max_price: Option<f64>,
        #[query] on_sale: Option<bool>,
    ) -> Value {
        json!([keyword, page, sort, max_price, on_sale])
    }

    pub fn whoami(
        #[header] authorization: String,
        #[header] x_request_id: String,
        #[header(default = "zh-CN")] accept_language: String,
    ) -> [String; 3] {
        [authorization, x_request_id, accept_language]
    }

    #[post]
    pub fn cancel(
        #[body] ids: Vec<u32>,
        #[body] reason: String,
        #[body(raw)] html: Option<String>,
    ) -> Value {
        json!([ids, reason, html])
    }

    #[post]
    pub fn check(#[body] ticket: Ticket) -> Ticket {
        ticket
    }

    #[post]
    pub async fn create(
        #[query] coupon_code: Option<String>,
        #[header] x_request_id: String,
        #[body] ticket: Ticket,
        #[file] receipt: Upload,
    ) -> std::io::Result<actix_web::HttpResponse> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("receipt");
        receipt.save(&path).await?;
        let body = json!([
            coupon_code,
            x_request_id,
            ticket.show_id,
            receipt.file_name(),
            std::fs::read_to_string(path)?
        ]);
        Ok(actix_web::HttpResponse::Ok().json(body))
    }
}

fn success(data: Value) -> Value {
    json!({"code": 200, "message": "OK", "data": data})
}

fn buyer() -> Value {
    json!({"name": "李雷", "email": "lei@example.com", "kind": "new", "age": 30})
}

#[actix_web::test]
async fn query_values_convert_and_have_defaults() {
    let client = client(TicketController).await;
    let reply = client.get("/api/v1/ticket/search?keyword=jazz").await;
    assert_eq!(ok(&reply), success(json!(["jazz", 1, "date", null, null])));
    for flag in ["1", "true", "on"] {
        let reply = client
            .get(format!(
                "/api/v1/ticket/search?keyword=jazz&page=2&maxPrice=19.99&onSale={flag}"
            ))
            .await;
        assert_eq!(ok(&reply), success(json!(["jazz", 2, "date", 19.99, true])));
    }
}

#[actix_web::test]
async fn a_missing_value_is_a_400_in_the_code_envelope() {
    let reply = client(TicketController)
        .await
        .get("/api/v1/ticket/search")
        .await;
    let fault = json!({"in": "query", "name": "keyword", "code": "missing", "message": "keyword is required"});
    assert_eq!(reply.status(), 400);
    assert_eq!(
        reply.json(),
        json!({"code": 400, "message": "keyword is required", "error": "Bad Request", "errors": [fault]})
    );
}

#[actix_web::test]
async fn unlike_viswoole_empty_text_is_a_value_and_an_odd_boolean_is_refused() {
    let client = client(TicketController).await;
    assert_eq!(
        ok(&client.get("/api/v1/ticket/search?keyword=").await)["data"][0],
        ""
    );
    assert_eq!(
        faults(
            &client
                .get("/api/v1/ticket/search?keyword=a&onSale=maybe")
                .await
        ),
        ["query onSale invalid"]
    );
}

#[actix_web::test]
async fn headers_are_found_from_the_arguments_name() {
    let client = client(TicketController).await;
    let reply = client
        .get("/api/v1/ticket/whoami")
        .header("Authorization", "Bearer t")
        .header("X-REQUEST-ID", "r1")
        .await;
    assert_eq!(ok(&reply), success(json!(["Bearer t", "r1", "zh-CN"])));
}

#[actix_web::test]
async fn text_is_escaped_only_when_the_api_asks() {
    let sent = json!({"ids": [1, 2], "reason": "<i>", "html": "<i>"});
    for (api, reason) in [(Api::new(), "<i>"), (Api::new().escape_html(), "&lt;i&gt;")] {
        let client = Client::new(api.controller(TicketController)).await;
        answers(
            &client,
            "/api/v1/ticket/cancel",
            sent.clone(),
            success(json!([[1, 2], reason, "<i>"])),
        )
        .await;
    }
}

#[actix_web::test]
async fn a_nested_dto_is_checked() {
    let client = client(TicketController).await;
    let ticket = json!({"showId": 1, "price": 0.01, "buyer": buyer()});
    answers(
        &client,
        "/api/v1/ticket/check",
        ticket.clone(),
        success(ticket),
    )
    .await;

    let ticket =
        json!({"showId": 0, "price": 0, "buyer": {"name": "Lei", "email": "lei", "kind": "vip"}});
    let expected = [
        "body showId min",
        "body price min",
        "body buyer.name chinese",
        "body buyer.email regex",
        "body buyer.kind one_of",
    ];
    refuses(&client, "/api/v1/ticket/check", ticket.clone(), &expected).await;
    assert!(
        client
            .post("/api/v1/ticket/check")
            .json(&ticket)
            .await
            .text()
            .contains("请用中文填写姓名")
    );
}

#[actix_web::test]
async fn one_method_takes_a_query_a_header_a_dto_and_a_file() {
    let client = client(TicketController).await;
    let ticket = json!({"showId": 7, "price": 20, "buyer": buyer()}).to_string();
    let request = client
        .post("/api/v1/ticket/create?couponCode=HALF")
        .header("x-request-id", "r1");
    let reply = request
        .text("ticket", &ticket)
        .file("receipt", "r.txt", "text/plain", b"paid")
        .await;
    assert_eq!(ok(&reply), json!(["HALF", "r1", 7, "r.txt", "paid"]));
    assert_eq!(client.get("/api/v1/ticket/create").await.status(), 405);
}
