//! How a raw body is read: its codings, its limits, and when it is also parsed.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::test::TestRequest;
use actix_web::web::{self, Bytes, PayloadConfig};
use actix_web::{App, mime};
use serde::Deserialize;
use serde_json::{Value, json};
use tests::{JSON, MULTIPART, Request, Server, XML};

use crate::bodies::codings::{CODINGS, compress};
use crate::site::Site;
use crate::support::{client, ok};

const BYTES: &str = "application/octet-stream";
const MIB: usize = 1 << 20;

struct Signed(usize);

#[extractor]
impl Signed {
    fn check(body: Bytes) -> Self {
        Self(body.len())
    }
}

struct Scanned<const N: usize>(u64);

#[extractor]
impl<const N: usize> Scanned<N> {
    fn scan(file: Upload) -> Self {
        Self(file.size())
    }
}

struct Height(Option<u32>);

#[extractor]
impl Height {
    fn read(height: Option<u32>) -> Self {
        Self(height)
    }
}

struct Files;

#[controller]
impl Files {
    #[post("/bytes")]
    fn bytes(file: Bytes) -> usize {
        file.len()
    }

    #[post("/optional")]
    fn optional(file: Option<Bytes>) -> Value {
        json!(file.map(|file| file.len()))
    }

    #[post("/result")]
    fn result(file: Result<Bytes, actix_web::Error>) -> actix_web::Result<usize> {
        Ok(file?.len())
    }

    #[post("/text")]
    fn text(#[inject] file: String) -> usize {
        file.len()
    }

    #[post("/signed")]
    fn signed(signed: Result<Signed, actix_web::Error>) -> actix_web::Result<usize> {
        Ok(signed?.0)
    }

    #[post("/images", consumes = "image/*")]
    fn image(height: Option<u32>, file: Bytes) -> (Option<u32>, usize) {
        (height, file.len())
    }

    #[post("/hooks")]
    fn hook(height: Option<u32>, file: Bytes) -> (Option<u32>, usize) {
        (height, file.len())
    }

    #[post("/also-json")]
    fn also_json(file: Bytes, _json: web::Json<Value>) -> usize {
        file.len()
    }

    #[post("/also-extractor")]
    fn also_extractor(
        _file: Bytes,
        height: Result<Height, actix_web::Error>,
    ) -> actix_web::Result<Option<u32>> {
        Ok(height?.0)
    }

    #[post("/scanned")]
    fn scanned(#[inject] both: (Scanned<1>, Scanned<2>)) -> [u64; 2] {
        [both.0.0, both.1.0]
    }
}

const RAW_ROUTES: [&str; 5] = ["/bytes", "/optional", "/result", "/text", "/signed"];

async fn packed(client: &Client, uri: &str, coding: &str, body: &[u8]) -> (u16, Value) {
    let reply = client
        .post(uri)
        .header("content-encoding", coding)
        .body(BYTES, body)
        .await;
    let body = reply.json();
    (
        reply.status().as_u16(),
        body.get("detail").unwrap_or(&body).clone(),
    )
}

#[actix_web::test]
async fn a_compressed_body_is_unpacked_whole_or_refused() {
    let client = client(Files).await;
    let text: String = (0..20_000).map(|number| format!("{number} ")).collect();
    let too_large = json!("The body is larger than the body_limit of 262144 bytes");
    for uri in RAW_ROUTES {
        for coding in CODINGS {
            let body = compress(coding, text.as_bytes());
            assert_eq!(
                packed(&client, uri, coding, &body).await,
                (200, json!(text.len()))
            );
            let cut = packed(&client, uri, coding, &body[..body.len() - 9]).await;
            assert_eq!(
                cut,
                (
                    400,
                    json!(format!("The body is not complete {coding} data"))
                ),
                "{uri}"
            );
            let bomb = compress(coding, &vec![b' '; 300_000]);
            assert_eq!(
                packed(&client, uri, coding, &bomb).await,
                (413, too_large.clone()),
                "{uri}"
            );
        }
        let member = compress("gzip", b"abc");
        assert_eq!(
            packed(&client, uri, "x-gzip", &member).await,
            (200, json!(3))
        );
        assert_eq!(
            packed(&client, uri, "gzip", &member.repeat(2)).await,
            (200, json!(6))
        );
        assert_eq!(
            packed(&client, uri, "aes128gcm", b"sealed").await,
            (200, json!(6))
        );
    }
}

#[test]
fn a_chunked_body_past_the_limit_names_that_limit() {
    let server = Server::start(Api::new().controller(Files));
    for uri in RAW_ROUTES {
        let request = Request::post(uri, BYTES, vec![b' '; 270_000]);
        let answer = server.connect().send_chunked(&request, 10_000);
        assert_eq!(answer.status, 413, "{uri}");
        assert!(
            answer.body.contains("the body_limit of 262144 bytes"),
            "{}",
            answer.body
        );
    }
}

#[derive(Deserialize, Validate)]
struct Version {
    #[rule(min = 2)]
    version: Option<u32>,
}

/// An `Api` without anything that wants the values of every body, and one with each such thing.
fn apis() -> [Api; 3] {
    let api = Api::new().controller(Files);
    let filter = async |params: Params| match params.get("version") {
        Some("1") => Err(ApiError::bad_request("Please update")),
        _ => Ok(()),
    };
    [
        api.clone(),
        api.clone().filter(filter),
        api.common::<Version>(),
    ]
}

#[actix_web::test]
async fn a_file_of_a_type_that_the_route_consumes_is_not_parsed() {
    for api in apis() {
        let client = Client::new(api).await;
        for svg in [
            r#"<svg height="50%"/>"#,
            r#"<svg height="50" version="1"/>"#,
            "<svg",
        ] {
            let reply = client.post("/images").body("image/svg+xml", svg).await;
            assert_eq!(ok(&reply), json!([null, svg.len()]));
        }
    }
}

#[actix_web::test]
async fn a_body_that_only_bytes_reads_need_not_parse() {
    let deep = r#"{"a":"#.repeat(100) + "0" + &"}".repeat(100);
    let rows = [
        ("image/svg+xml", "<svg"),
        (XML, "<a></b>"),
        (JSON, r#"{"a":"#),
        (JSON, &deep),
        ("application/json; charset=unknown", "{}"),
        (MULTIPART, "no parts"),
    ];
    for api in apis() {
        let client = Client::new(api).await;
        for (content_type, body) in rows {
            let reply = client.post("/bytes").body(content_type, body).await;
            assert_eq!(ok(&reply), body.len(), "{body}");
            let reply = client.post("/hooks").body(content_type, body).await;
            assert!(reply.status().is_client_error(), "{body}");
        }
    }
}

#[actix_web::test]
async fn a_body_that_parses_is_still_checked_and_bound() {
    let [_, checked @ ..] = apis();
    for api in checked {
        let client = Client::new(api).await;
        let reply = client.post("/bytes").body(JSON, r#"{"version":1}"#).await;
        assert_eq!(reply.status(), 400);
        let reply = client.post("/hooks").body(JSON, r#"{"height":5}"#).await;
        assert_eq!(ok(&reply), json!([5, 12]));
    }
}

#[actix_web::test]
async fn no_other_reader_gets_values_that_a_filter_could_not_see() {
    let hidden = format!(
        r#"{{"version":1,"height":5,"a":{}{}}}"#,
        "[".repeat(70),
        "]".repeat(70)
    );
    let [_, checked @ ..] = apis();
    for api in checked {
        let client = Client::new(api).await;
        for uri in ["/also-json", "/also-extractor"] {
            let reply = client.post(uri).body(JSON, &hidden).await;
            assert_eq!(reply.status(), 400, "{uri}");
            assert!(
                reply.text().contains("depth_limit"),
                "{uri} {}",
                reply.text()
            );
        }
    }
}

fn upload(uri: &str, content_type: &str, size: usize) -> TestRequest {
    let request = TestRequest::post()
        .uri(uri)
        .insert_header(("content-type", content_type));
    request.set_payload(vec![b' '; size])
}

#[actix_web::test]
async fn a_payload_config_decides_whatever_limits_the_api_has() {
    for api in apis() {
        for api in [
            api.clone(),
            api.clone().upload_limit(MIB),
            api.body_limit(MIB),
        ] {
            let site = Site::new(
                App::new()
                    .app_data(PayloadConfig::new(8 * MIB))
                    .service(api),
            )
            .await;
            for (uri, content_type) in [("/bytes", BYTES), ("/bytes", JSON), ("/optional", BYTES)] {
                let answer = site.send(upload(uri, content_type, 8 * MIB)).await;
                assert_eq!(answer.summary(), "8388608");
                let answer = site.send(upload(uri, content_type, 8 * MIB + 1)).await;
                let detail = "The body is larger than the PayloadConfig limit of 8388608 bytes";
                assert_eq!(
                    (answer.status.as_u16(), &answer.json()["detail"]),
                    (413, &json!(detail))
                );
            }
            // What is bound is still held to the `body_limit`.
            assert_eq!(site.send(upload("/hooks", JSON, 3 * MIB)).await.status, 413);
        }
    }
}

#[actix_web::test]
async fn a_payload_config_can_ask_for_a_media_type() {
    let config = PayloadConfig::new(10).mimetype(mime::IMAGE_PNG);
    let site = Site::new(
        App::new()
            .app_data(config)
            .service(Api::new().controller(Files)),
    )
    .await;
    for (uri, content_type, expected) in [
        ("/bytes", "image/png", "3"),
        ("/bytes", BYTES, "415"),
        ("/optional", BYTES, "null"),
    ] {
        assert_eq!(
            site.send(upload(uri, content_type, 3)).await.summary(),
            expected
        );
    }
}

#[actix_web::test]
async fn an_extractor_in_a_wrapper_has_the_limits_of_its_route() {
    let client = Client::new(Api::new().body_limit(MIB).controller(Files)).await;
    assert_eq!(
        ok(&client.post("/signed").body(BYTES, vec![0; MIB]).await),
        MIB
    );
    assert_eq!(
        client
            .post("/signed")
            .body(BYTES, vec![0; MIB + 1])
            .await
            .status(),
        413
    );

    let server = Server::start(Api::new().controller(Files));
    let parts = tests::Multipart::default().file("file", "a.bin", vec![0; 3 * MIB]);
    let answer = server
        .connect()
        .send(&Request::post("/scanned", MULTIPART, parts.finish()));
    assert_eq!(answer.body, "[3145728,3145728]");
}
