//! Failures in the OpenAPI document.

use actix_controller::prelude::*;
use actix_web::http::StatusCode;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;

use super::derived::{OrderError, Orders};
use crate::openapi::{document, inlined, keys};

#[derive(Serialize, JsonSchema)]
struct Complaint {
    reason: String,
}

struct Narrow;

#[controller]
impl Narrow {
    #[get("/", errors(403, 429))]
    fn run(_n: u8) -> Option<Result<(), OrderError>> {
        None
    }
}

#[test]
fn each_4xx_of_the_error_type_is_described() {
    let responses = &document(Orders)["paths"]["/{case}"]["get"]["responses"];
    assert_eq!(
        keys(responses),
        ["200", "400", "403", "404", "409", "default"]
    );
    assert_eq!(
        responses["403"]["description"],
        "`banned_user`: The caller is banned."
    );
    assert_eq!(
        responses["409"]["description"],
        "`coupon_gone`\n\n`sold_out`: There are too few."
    );
    let both = &responses["409"]["content"]["application/problem+json"]["schema"]["allOf"];
    assert_eq!(both[0]["properties"]["kind"]["type"], "string");
    assert_eq!(
        both[1]["properties"]["data"]["properties"]["left"]["type"],
        "integer"
    );
}

#[test]
fn errors_fault_status_and_failure_schema_show() {
    let envelope = Envelope::bare()
        .fault_status(StatusCode::UNPROCESSABLE_ENTITY)
        .failure(|failure| Complaint {
            reason: failure.message().into(),
        })
        .failure_schema::<Complaint>();
    let document = inlined(&Api::new().envelope(envelope).controller(Narrow));
    let responses = &document["paths"]["/"]["get"]["responses"];
    assert_eq!(
        keys(responses),
        ["204", "400", "403", "404", "422", "429", "default"]
    );
    assert_eq!(responses["404"]["description"], "Not found");
    assert_eq!(responses["429"]["description"], "Too Many Requests");
    for status in ["403", "422", "default"] {
        let schema = &responses[status]["content"]["application/json"]["schema"];
        assert_eq!(schema["required"], json!(["reason"]));
    }
}
