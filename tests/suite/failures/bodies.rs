//! `Envelope::failure`: any error format is one function, which every failure goes through.

use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_controller::{Failure, Fault};
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::error::ErrorForbidden;
use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderName, HeaderValue};
use actix_web::middleware::{Next, from_fn};
use actix_web::{App, web};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::site::Site;

#[derive(Debug, thiserror::Error, ApiError)]
enum UserError {
    #[error("has already been taken")]
    #[api_error(status = 422, field = "email")]
    EmailTaken,
}

#[derive(Deserialize, Validate)]
struct User {
    #[rule(not_blank, message = "can't be blank")]
    email: String,
    #[rule(each(length = 2..))]
    tags: Vec<String>,
}

/// Changes a header first, which actix allows only if nothing else holds the request.
async fn refuse(
    mut request: ServiceRequest,
    _: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    let header = (HeaderName::from_static("x-seen"), HeaderValue::from(1));
    request.headers_mut().insert(header.0, header.1);
    Err(match request.query_string() {
        "plain" => ErrorForbidden("Keep out"),
        _ => ApiError::forbidden("Keep out").into(),
    })
}

struct Users;

#[controller]
impl Users {
    #[post("/users", body_limit = 100)]
    fn register(user: User) -> Result<usize, UserError> {
        match &*user.email {
            "ada" => Err(UserError::EmailTaken),
            _ => Ok(user.tags.len()),
        }
    }

    #[get("/wrapped", wrap = from_fn(refuse))]
    fn wrapped() {}

    #[get("/extracted")]
    fn extracted(_pair: web::Query<(u8, u8)>) {}

    #[get("/panic")]
    fn panic() {
        panic!("on purpose")
    }
}

async fn client(envelope: Envelope) -> Client {
    Client::new(Api::new().envelope(envelope).controller(Users)).await
}

#[actix_web::test]
async fn realworlds_format() {
    let by_field = |failure: &Failure| {
        let mut errors = BTreeMap::<_, Vec<_>>::new();
        for fault in failure.faults() {
            let messages = errors.entry(fault.field().to_owned()).or_default();
            messages.push(fault.message().to_owned());
        }
        json!({ "errors": errors })
    };
    let envelope = Envelope::bare().fault_status(StatusCode::UNPROCESSABLE_ENTITY);
    let client = client(envelope.failure(by_field)).await;
    let rows = [
        (
            json!({"email": "ada"}),
            json!({"email": ["has already been taken"]}),
        ),
        (
            json!({"email": "", "tags": ["a"]}),
            json!({"email": ["can't be blank"], "tags": ["user.tags[0] must have a length of at least 2"]}),
        ),
    ];
    for (user, errors) in rows {
        let reply = client.post("/users").json(&json!({ "user": user })).await;
        assert_eq!(reply.status(), 422);
        assert_eq!(reply.header("content-type"), Some("application/json"));
        assert_eq!(reply.json(), json!({ "errors": errors }));
    }
    assert_eq!(
        client.post("/users").body(tests::JSON, "{").await.status(),
        400
    );
    assert_eq!(client.post("/users?email=eve").await.text(), "0");
}

#[actix_web::test]
async fn json_apis_format() {
    let list = |failure: &Failure| {
        let error = |fault: &Fault| {
            json!({"status": failure.status().as_str(), "code": fault.code(), "detail": fault.message(),
                   "source": {"pointer": format!("/data/attributes/{}", fault.field())}})
        };
        json!({ "errors": failure.faults().iter().map(error).collect::<Value>() })
    };
    let client = client(Envelope::bare().failure(list)).await;
    assert_eq!(
        client
            .post("/users")
            .header("accept-language", "zh")
            .await
            .json(),
        json!({"errors": [{"status": "400", "code": "missing", "detail": "email 为必填项",
                           "source": {"pointer": "/data/attributes/email"}}]})
    );
}

fn nested(failure: &Failure) -> Value {
    let id = failure.request().headers().get("x-request-id");
    json!({"error": {
        "code": failure.status().as_u16(),
        "details": failure.faults().iter().map(Fault::name).collect::<Value>(),
        "requestId": id.and_then(|id| id.to_str().ok()),
    }})
}

#[actix_web::test]
async fn every_failure_takes_a_nested_format_with_a_request_id() {
    let api = Api::new().envelope(Envelope::status().failure(nested));
    let filter = async |params: Params| match params.get("filter") {
        Some(_) => Err(ApiError::unauthorized("No")),
        None => Ok(()),
    };
    let client = Client::new(api.filter(filter).controller(Users)).await;
    let rows = [
        (client.post("/users"), 400, json!(["email"])),
        (client.post("/users?email=ada"), 422, json!(["email"])),
        (client.post("/users?filter=1"), 401, json!([])),
        (client.post("/users").json(&[0; 100][..]), 413, json!([])),
        (client.get("/users"), 405, json!([])),
        (client.get("/wrapped"), 403, json!([])),
        (client.get("/wrapped?plain"), 403, json!([])),
        (client.get("/extracted"), 400, json!([])),
        (client.get("/panic"), 500, json!([])),
    ];
    for (request, status, details) in rows {
        let reply = request.header("x-request-id", "r1").await;
        assert_eq!(reply.status(), status);
        let error = json!({"code": status, "details": details, "requestId": "r1"});
        assert_eq!(reply.json(), json!({ "error": error }));
    }
    assert_eq!(
        client.get("/users").await.header("allow"),
        Some("POST, OPTIONS")
    );
}

#[actix_web::test]
async fn an_unknown_path_gets_the_apis_404() {
    let api = Api::new().envelope(Envelope::ret()).controller(Users);
    let site = Site::new(
        App::new()
            .service(api.clone())
            .default_service(api.not_found()),
    )
    .await;
    let reply = site.get("/nowhere").await;
    assert_eq!(reply.status, 404);
    assert_eq!(
        reply.text(),
        r#"{"ret":404,"data":{},"msg":"Not Found","errors":[]}"#
    );
}

#[actix_web::test]
async fn a_function_that_fails_gives_a_plain_500() {
    let panics = Envelope::bare().failure(|_| -> u8 { panic!("on purpose") });
    let is_no_json = Envelope::bare().failure(|_| BTreeMap::from([([1], 2)]));
    for envelope in [panics, is_no_json] {
        let reply = client(envelope).await.post("/users").await;
        assert_eq!(reply.status(), 500);
        assert_eq!(reply.json()["detail"], "Internal Server Error");
    }
}

#[test]
fn an_envelope_keeps_its_traits_and_compares_functions_by_pointer() {
    fn kept<T: Clone + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    let envelope = kept(Envelope::bare().failure(nested));
    assert_eq!(envelope, envelope.clone());
    assert_ne!(envelope, Envelope::bare().failure(nested));
}

#[test]
fn a_fault_status_is_a_4xx() {
    let api = Api::new().envelope(Envelope::bare().fault_status(StatusCode::OK));
    let problems = api.controller(Users).check().unwrap_err().to_string();
    assert!(problems.contains("`fault_status` of its envelope must be a 4xx"));
}
