//! The built-in envelopes and one of the user's own, around every kind of reply.

use actix_controller::Member;
use actix_controller::prelude::*;
use actix_controller::testing::{Client, Response};
use actix_web::http::StatusCode;
use actix_web::{HttpResponse, web};
use serde_json::{Value, json};

use crate::support::ok;

struct Shop;

#[controller]
impl Shop {
    #[get("/books/{id}")]
    fn show(id: u32) -> Option<u32> {
        (id > 0).then_some(id)
    }

    #[post("/books", status = 201, body_limit = 16)]
    fn create(id: u32) -> u32 {
        id
    }

    #[post("/saved")]
    fn saved() -> Reply<u32> {
        Reply::new(7).message("Saved")
    }

    #[get("/sold-out")]
    fn sold_out() -> Result<u32, ApiError> {
        Err(ApiError::conflict("Sold out").code(1001))
    }

    #[get("/locked")]
    fn locked() -> Result<u32, ApiError> {
        Err(ApiError::conflict("Locked"))
    }

    #[get("/extractor/{id}")]
    fn extractor(id: web::Path<u32>) -> u32 {
        *id
    }

    #[get("/teapot")]
    fn teapot() -> HttpResponse {
        HttpResponse::ImATeapot().finish()
    }
}

async fn shop(envelope: Envelope) -> Client {
    let closed = |params: Params| async move {
        params
            .get("closed")
            .map_or(Ok(()), |_| Err(ApiError::forbidden("Closed")))
    };
    Client::new(
        Api::new()
            .controller(Shop)
            .envelope(envelope)
            .filter(closed),
    )
    .await
}

fn custom() -> Envelope {
    Envelope::custom(
        [
            ("ok", Member::value(true)),
            ("http", Member::Status),
            ("note", Member::Message),
            ("result", Member::Data),
        ],
        [
            ("ok", Member::value(false)),
            ("http", Member::Status),
            ("code", Member::Code),
            ("kind", Member::Reason),
            ("why", Member::Message),
            ("faults", Member::Errors),
        ],
    )
}

#[actix_web::test]
async fn each_envelope_shapes_a_success() {
    for (envelope, expected) in [
        (Envelope::bare(), "7"),
        (
            Envelope::status(),
            r#"{"status":200,"success":true,"message":"OK","data":7}"#,
        ),
        (Envelope::ret(), r#"{"ret":200,"data":7,"msg":""}"#),
        (Envelope::code(), r#"{"code":200,"message":"OK","data":7}"#),
        (
            custom().default_message("Done"),
            r#"{"ok":true,"http":200,"note":"Done","result":7}"#,
        ),
    ] {
        let reply = shop(envelope).await.get("/books/7").await;
        assert_eq!((reply.status(), reply.text()), (StatusCode::OK, expected));
        assert_eq!(reply.header("content-type"), Some("application/json"));
    }
}

#[actix_web::test]
async fn a_success_carries_its_true_status_and_its_message() {
    let client = shop(Envelope::status()).await;
    let reply = client.post("/books?id=7").await;
    assert_eq!(reply.status(), 201);
    assert_eq!(
        reply.json(),
        json!({ "status": 201, "success": true, "message": "OK", "data": 7 })
    );
    assert_eq!(ok(&client.post("/saved").await)["message"], "Saved");
    assert_eq!(
        ok(&shop(Envelope::ret()).await.post("/saved").await)["msg"],
        "Saved"
    );
}

/// Each envelope, with its content type and the body it must give to one failure.
fn failure_shapes(
    status: StatusCode,
    message: &Value,
    errors: &Value,
) -> [(Envelope, &'static str, Value); 5] {
    let (reason, status) = (status.canonical_reason(), status.as_u16());
    let plain = "application/json";
    [
        (
            Envelope::bare(),
            "application/problem+json",
            json!({ "type": "about:blank", "title": reason, "status": status, "detail": message, "errors": errors }),
        ),
        (
            Envelope::status(),
            plain,
            json!({ "status": status, "success": false, "message": message, "errors": errors }),
        ),
        (
            Envelope::ret(),
            plain,
            json!({ "ret": status, "data": {}, "msg": message, "errors": errors }),
        ),
        (
            Envelope::code(),
            plain,
            json!({ "code": status, "message": message, "error": reason, "errors": errors }),
        ),
        (
            custom(),
            plain,
            json!({ "ok": false, "http": status, "code": status, "kind": reason, "why": message, "faults": errors }),
        ),
    ]
}

/// Every kind of failure, with its status.
const FAILURES: [(&str, u16); 9] = [
    ("binding", 400),
    ("malformed body", 400),
    ("none", 404),
    ("http method", 405),
    ("too large", 413),
    ("media type", 415),
    ("extractor", 404),
    ("filter", 403),
    ("method", 409),
];

async fn provoke(client: &Client, failure: &str) -> Response {
    let post = |content_type, body: &str| client.post("/books").body(content_type, body);
    match failure {
        "binding" => client.post("/books").await,
        "malformed body" => post("application/json", "{").await,
        "none" => client.get("/books/0").await,
        "http method" => client.delete("/books/7").await,
        "too large" => post("application/json", r#"{"id":7,"note":"too long"}"#).await,
        "media type" => post("text/plain", "7").await,
        "extractor" => client.get("/extractor/x").await,
        "filter" => client.get("/books/7?closed=1").await,
        "method" => client.get("/locked").await,
        other => panic!("no such failure: {other}"),
    }
}

#[actix_web::test]
async fn each_envelope_shapes_every_failure() {
    let bare = shop(Envelope::bare()).await;
    for (failure, status) in FAILURES {
        let problem = provoke(&bare, failure).await.json();
        assert!(
            problem["detail"]
                .as_str()
                .is_some_and(|detail| !detail.is_empty()),
            "{failure}"
        );
        assert!(problem["errors"].is_array(), "{failure}");

        let status = StatusCode::from_u16(status).unwrap();
        for (envelope, content_type, body) in
            failure_shapes(status, &problem["detail"], &problem["errors"])
        {
            let reply = provoke(&shop(envelope).await, failure).await;
            let got = (reply.status(), reply.header("content-type"), reply.json());
            assert_eq!(got, (status, Some(content_type), body), "{failure}");
        }
    }
}

#[actix_web::test]
async fn the_default_failure_is_a_problem_with_its_faults() {
    let client = Client::new(Api::new().controller(Shop)).await;
    assert_eq!(
        client.post("/books").await.json(),
        json!({
            "type": "about:blank", "title": "Bad Request", "status": 400, "detail": "id is required",
            "errors": [{ "in": "body", "name": "id", "code": "missing", "message": "id is required" }],
        })
    );
}

#[actix_web::test]
async fn a_business_code_takes_the_place_of_the_status_in_the_body_only() {
    for (envelope, key) in [
        (Envelope::bare(), "code"),
        (Envelope::status(), "status"),
        (Envelope::ret(), "ret"),
        (Envelope::code(), "code"),
        (custom(), "code"),
    ] {
        let reply = shop(envelope).await.get("/sold-out").await;
        assert_eq!(reply.status(), 409);
        assert_eq!(reply.json()[key], 1001, "{}", reply.text());
    }
    assert_eq!(
        shop(Envelope::bare()).await.get("/sold-out").await.json()["status"],
        409
    );
    assert_eq!(
        shop(custom()).await.get("/sold-out").await.json()["http"],
        409
    );
}

#[actix_web::test]
async fn always_ok_moves_the_status_into_the_body() {
    let client = shop(Envelope::ret().always_ok()).await;
    for (failure, status) in FAILURES {
        assert_eq!(
            ok(&provoke(&client, failure).await)["ret"],
            status,
            "{failure}"
        );
    }
    assert_eq!(ok(&client.post("/books?id=7").await)["ret"], 201);
    assert_eq!(client.get("/teapot").await.status(), 418);
}

struct Legacy;

#[controller("/legacy", envelope = Envelope::ret())]
impl Legacy {
    #[get]
    fn inherited(n: u32) -> u32 {
        n
    }

    #[get("/bare", envelope = Envelope::bare())]
    fn overridden(n: u32) -> u32 {
        n
    }
}

#[actix_web::test]
async fn the_nearest_envelope_wins() {
    let api = Api::new()
        .envelope(Envelope::code())
        .controller(Shop)
        .controller(Legacy);
    let client = Client::new(api).await;
    assert_eq!(ok(&client.get("/books/7").await)["code"], 200);
    assert_eq!(ok(&client.get("/legacy?n=7").await)["ret"], 200);
    assert_eq!(client.get("/legacy").await.json()["ret"], 400);
    assert_eq!(client.put("/legacy").await.json()["ret"], 405);
    assert_eq!(ok(&client.get("/legacy/bare?n=7").await), 7);
    assert_eq!(
        client.get("/legacy/bare").await.json()["title"],
        "Bad Request"
    );
}
