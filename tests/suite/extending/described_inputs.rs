//! `DescribeInput`, and the option `describe`.

use std::future::{Ready, ready};
use std::marker::PhantomData;

use actix_controller::{DescribeInput, Operation, Schema, prelude::*};
use actix_web::dev::Payload;
use actix_web::{Either, FromRequest, HttpRequest, HttpResponse, web};
use serde_json::json;

use super::{Book, text};
use crate::openapi::{document, inlined, keys, places};

struct Yaml<T>(PhantomData<T>);

impl<T> FromRequest for Yaml<T> {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(_: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Ok(Self(PhantomData)))
    }
}

impl<T> DescribeInput for Yaml<T> {
    type Data = T;

    fn describe(operation: &mut Operation, data: Schema) {
        operation
            .body("application/yaml", data)
            .required_parameter(Source::Header, "X-Dialect", text(), "The version of YAML.")
            .failure(400, "The YAML is malformed");
    }
}

struct Import;

#[extractor]
impl Import {
    fn read(_book: Yaml<Book>) -> Self {
        Self
    }
}

struct Quota;

#[extractor]
impl Quota {
    fn check() -> Self {
        Self
    }
}

impl DescribeInput for Quota {
    type Data = ();

    fn describe(operation: &mut Operation, _: Schema) {
        operation.failure(402, "The quota is used up");
    }
}

struct Inputs;

#[controller]
impl Inputs {
    #[post("/plain")]
    fn plain(_book: Yaml<Book>, #[query] _page: u8) {}

    #[post("/extractor", require(Quota))]
    fn extractor(_import: Import) {}

    #[post("/option")]
    fn option(_book: Option<Yaml<Book>>) {}

    #[post("/result")]
    fn result(_book: Result<Yaml<Book>, ApiError>) {}

    #[post("/either")]
    fn either(_book: Either<web::Json<u8>, Yaml<Book>>) {}

    #[post("/left")]
    fn left(_book: Either<Yaml<Book>, web::Bytes>) {}

    #[post("/right")]
    fn right(_book: Either<web::Bytes, Yaml<Book>>) {}

    #[post("/twice")]
    fn twice(
        #[header(name = "x-dialect")] _dialect: Option<u8>,
        _book: Yaml<Book>,
        _import: Import,
    ) {
    }
}

#[test]
fn a_type_is_described_wherever_it_stands() {
    let paths = &document(Inputs)["paths"];
    let book = json!({ "type": "object", "properties": { "title": { "type": "string" } }, "required": ["title"] });
    let rows = [
        ("/plain", true, "query page!, header X-Dialect!"),
        ("/extractor", true, "header X-Dialect!"),
        ("/option", false, "header X-Dialect"),
        ("/result", false, "header X-Dialect"),
        ("/either", true, "header X-Dialect"),
        ("/left", false, "header X-Dialect"),
        ("/right", false, "header X-Dialect"),
        ("/twice", true, "header x-dialect!"),
    ];
    for (path, is_required, parameters) in rows {
        let operation = &paths[path]["post"];
        let body = &operation["requestBody"];
        assert_eq!(
            body["content"]["application/yaml"]["schema"], book,
            "{path}"
        );
        assert_eq!(body["required"], is_required, "{path}");
        assert_eq!(places(operation).join(", "), parameters, "{path}");
    }
    let formats = |path: &str| keys(&paths[path]["post"]["requestBody"]["content"]);
    assert_eq!(formats("/plain"), ["application/yaml"]);
    assert_eq!(formats("/either"), ["application/json", "application/yaml"]);
    assert_eq!(
        paths["/plain"]["post"]["parameters"][1]["description"],
        "The version of YAML."
    );
}

#[test]
fn a_failure_joins_those_of_its_status_in_the_envelope() {
    let paths = &inlined(&Api::new().envelope(Envelope::status()).controller(Inputs))["paths"];
    let responses = &paths["/plain"]["post"]["responses"];
    assert_eq!(
        responses["400"]["description"],
        "A value is missing or not valid\n\nThe YAML is malformed"
    );
    let quota = &paths["/extractor"]["post"]["responses"]["402"];
    assert_eq!(quota["description"], "The quota is used up");
    assert_eq!(quota["content"], responses["default"]["content"]);
}

#[derive(schemars::JsonSchema, serde::Serialize)]
struct Total {
    sum: u8,
}

fn costly(operation: &mut Operation) {
    operation
        .header("X-Cost", "What it has cost.")
        .edit(|json| json["x-cost"] = 5.into());
}

fn as_total(operation: &mut Operation) {
    operation
        .content("application/json", Schema::of::<Total>())
        .edit(|json| {
            json["x-cost"] = (json["x-cost"].as_u64().unwrap() * 2).into();
            json["x-seen"] =
                json["responses"]["200"]["content"]["application/json"]["schema"].clone();
        });
}

struct Reports;

#[controller(describe = costly)]
impl Reports {
    #[get("/total", describe = as_total, describe = |operation| _ = operation.status(202, "Not ready"))]
    fn total() -> HttpResponse {
        HttpResponse::Ok().json(Total { sum: 1 })
    }

    #[post("/raw", describe = |operation| _ = operation.body("text/csv", text()))]
    fn raw(_rows: web::Bytes) {}

    #[post("/bound", consumes = "json", describe = |operation| _ = operation.parameter(Source::Body, "note", text(), ""))]
    fn bound(_count: u8) {}
}

#[test]
fn functions_describe_from_the_controller_inwards_and_edit_the_finished_operation() {
    let api = Api::new().controller(Reports);
    let document = api.openapi();
    let total = &document["paths"]["/total"]["get"];
    assert_eq!(total["x-cost"], 10);
    assert_eq!(
        total["x-seen"],
        json!({ "$ref": "#/components/schemas/Total" })
    );
    assert_eq!(keys(&total["responses"]), ["200", "202", "default"]);
    assert_eq!(
        keys(&total["responses"]["200"]["content"]),
        ["application/json"]
    );
    assert_eq!(
        keys(&total["responses"]["default"]["content"]),
        ["application/problem+json"]
    );
    assert_eq!(api.openapi_3_0()["paths"]["/total"]["get"]["x-cost"], 10);

    let paths = &inlined(&api)["paths"];
    assert_eq!(
        keys(&paths["/raw"]["post"]["requestBody"]["content"]),
        ["text/csv"]
    );
    assert_eq!(
        keys(&paths["/raw"]["post"]["responses"]["204"]["headers"]),
        ["X-Cost"]
    );
    let bound = &paths["/bound"]["post"]["requestBody"]["content"]["application/json"]["schema"];
    assert_eq!(keys(&bound["properties"]), ["count", "note"]);
}

struct Wrong;

#[controller]
impl Wrong {
    #[get("/", describe = |operation| _ = operation.failure(200, "").status(1000, ""))]
    fn show() {}
}

#[test]
fn a_status_that_cannot_be_shown_is_a_mount_error() {
    let problems = Api::new()
        .controller(Wrong)
        .check()
        .unwrap_err()
        .to_string();
    assert!(problems.contains(
        "Wrong::show: `Operation::failure` was given 200; give it a status from 400 to 599"
    ));
    assert!(
        problems.contains("`Operation::status` was given 1000"),
        "{problems}"
    );
}
