//! `StreamedBody`: its limits, its codings, and that nothing else reads it.

use std::future::{Ready, ready};

use actix_controller::testing::Client;
use actix_controller::{Call, StreamedBody, prelude::*};
use actix_web::dev::Payload;
use actix_web::test::TestRequest;
use actix_web::{App, FromRequest, HttpRequest, web};
use futures_util::TryStreamExt;
use serde_json::json;

use super::{CODINGS, Streams, compressed};
use crate::logs::logged;
use crate::openapi::document;
use crate::site::Site;
use crate::support::{client, faults};

#[actix_web::test]
async fn upload_limit_counts_the_bytes_after_decompression() {
    let client = Client::new(
        Api::new()
            .body_limit(10)
            .upload_limit(100_000)
            .controller(Streams),
    )
    .await;
    for coding in CODINGS.into_iter().chain(["identity"]) {
        let send = |uri, length| {
            let (name, bytes) = compressed(coding, &vec![b'x'; length]);
            client
                .post(uri)
                .header("content-encoding", name)
                .body("application/json", bytes)
        };
        for length in [0, 1, 100_000] {
            assert_eq!(send("/length", length).await.json(), length, "{coding}");
        }
        let refused = send("/length", 100_001).await;
        assert_eq!(
            refused.json()["detail"],
            "The body is larger than the upload_limit of 100000 bytes",
            "{coding}"
        );
        // Only an announced length is refused before the method runs.
        assert_eq!(
            send("/chunks", 100_001).await.status(),
            if coding == "identity" { 413 } else { 200 }
        );
    }
    assert_eq!(
        client
            .post("/length")
            .header("content-encoding", "gzip")
            .await
            .json(),
        0
    );
    assert_eq!(
        client
            .post("/length")
            .header("content-encoding", "lzma")
            .body("a/b", "x")
            .await
            .status(),
        415
    );
}

#[actix_web::test]
async fn damaged_compression_gives_one_failure_and_then_the_end() {
    let client = client(Streams).await;
    for coding in CODINGS {
        let (name, whole) = compressed(coding, &b"some text ".repeat(50));
        let cut = (1..whole.len()).map(|length| whole[..length].to_vec());
        for bytes in cut.chain([[&whole[..], b"\xff\xff trailing"].concat()]) {
            let reply = client
                .post("/chunks")
                .header("content-encoding", name)
                .body("a/b", &bytes)
                .await;
            let mut items = reply.json_as::<Vec<String>>();
            let case = format!("{coding}, {} of {} bytes", bytes.len(), whole.len());
            assert_eq!(
                items.pop(),
                Some(format!("400 The body is not complete {name} data")),
                "{case}"
            );
            assert!(
                items.iter().all(|item| item.parse::<usize>().is_ok()),
                "{case}"
            );
        }
    }
    let (_, member) = compressed("gzip", b"abc");
    assert_eq!(
        client
            .post("/length")
            .header("content-encoding", "x-gzip")
            .body("a/b", member.repeat(2))
            .await
            .json(),
        6
    );
}

#[actix_web::test]
async fn a_window_larger_than_http_allows_is_refused() {
    let mut zstd = zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.window_log(27).unwrap();
    std::io::Write::write_all(&mut zstd, b"text").unwrap();
    let options = brotli::enc::BrotliEncoderParams {
        large_window: true,
        lgwin: 30,
        quality: 3,
        ..Default::default()
    };
    let mut brotli = Vec::new();
    brotli::BrotliCompress(&mut &b"text"[..], &mut brotli, &options).unwrap();
    let client = client(Streams).await;
    for (name, bytes) in [("zstd", zstd.finish().unwrap()), ("br", brotli)] {
        assert_eq!(
            client
                .post("/length")
                .header("content-encoding", name)
                .body("a/b", bytes)
                .await
                .status(),
            400,
            "{name}"
        );
    }
}

async fn length(body: StreamedBody) -> Result<usize, ApiError> {
    body.try_fold(0, async |length, chunk| Ok(length + chunk.len()))
        .await
}

/// Takes the payload, which the mount cannot know.
struct Thief;

impl FromRequest for Thief {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(_: &HttpRequest, payload: &mut Payload) -> Self::Future {
        drop(payload.take());
        ready(Ok(Self))
    }
}

struct Counted(usize);

#[extractor]
impl Counted {
    async fn count(body: StreamedBody) -> Result<Self, ApiError> {
        length(body).await.map(Self)
    }
}

#[derive(Clone)]
struct Peek;

#[extractor]
impl Peek {
    fn read(_bytes: web::Bytes) -> Self {
        Self
    }
}

struct Files;

#[controller]
impl Files {
    #[put("/files/{name}", consumes = "image/*", upload_limit = 1 << 30, strict)]
    async fn store(
        name: &str,
        owner: u8,
        _request: HttpRequest,
        body: StreamedBody,
    ) -> Result<String, ApiError> {
        Ok(format!("{name} {owner} {}", length(body).await?))
    }

    #[post("/extractor")]
    fn extractor(counted: Counted, owner: Option<u8>) -> (usize, Option<u8>) {
        (counted.0, owner)
    }

    #[post("/thief")]
    fn thief(_thief: Thief, _body: StreamedBody) {}

    #[post("/wrapped")]
    fn wrapped(#[inject] _peek: (Peek,), _body: StreamedBody) {}

    #[post("/intercepted", intercept = async |call: Call<'_>| {
        call.body().await?;
        Ok(call.run().await)
    })]
    fn intercepted(_body: StreamedBody) {}

    #[post("/small")]
    fn small(_note: Option<String>) {}
}

#[actix_web::test]
async fn other_arguments_come_from_the_path_and_the_query() {
    let client = client(Files).await;
    assert_eq!(
        client
            .put("/files/a?owner=7")
            .body("image/png", "12345")
            .await
            .json(),
        "a 7 5"
    );
    assert_eq!(
        faults(&client.put("/files/a?ownr=7").body("image/png", "1").await),
        ["query owner missing", "query ownr unknown_field"]
    );
    assert_eq!(
        client
            .put("/files/a?owner=7")
            .body("text/html", "1")
            .await
            .status(),
        415
    );
    assert_eq!(
        client
            .post("/extractor")
            .json(&json!({ "owner": 7 }))
            .await
            .json(),
        json!([11, null])
    );

    let store = &document(Files)["paths"]["/files/{name}"]["put"];
    assert_eq!(
        crate::openapi::places(store),
        ["path name!", "query owner!"]
    );
    assert_eq!(
        store["requestBody"]["content"],
        json!({ "image/*": { "schema": { "type": "string", "format": "binary" } } })
    );
    assert_eq!(
        store["responses"]["413"]["description"],
        "The body is too large"
    );
}

#[actix_web::test]
async fn a_second_reader_that_the_mount_cannot_see_is_a_logged_500() {
    let client = client(Files).await;
    for uri in ["/thief", "/wrapped", "/intercepted"] {
        let (reply, lines) = logged(client.post(uri).body("a/b", "x").into_future()).await;
        assert_eq!(reply.status(), 500, "{uri}");
        assert!(
            lines.concat().contains("takes its body as a stream"),
            "{uri}: {lines:?}"
        );
    }
}

#[actix_web::test]
async fn the_service_endpoint_neither_serves_it_nor_takes_its_limit() {
    let client = Client::new(
        Api::new()
            .upload_limit(1000)
            .service_endpoint("/rpc")
            .controller(Files),
    )
    .await;
    assert_eq!(
        client
            .put("/rpc?s=Files.store&name=a&owner=1")
            .body("image/png", "1")
            .await
            .status(),
        404
    );
    // Had the body been read, its unknown service would be a 404.
    let large = client
        .post("/rpc")
        .text("s", "No.such")
        .file("file", "a", "a/b", [0; 1000]);
    assert_eq!(large.await.status(), 413);
}

#[actix_web::test]
async fn a_plain_handler_has_the_default_limits() {
    let plain = web::post().to(async |body: StreamedBody| length(body).await.map(web::Json));
    let site = Site::new(App::new().route("/", plain)).await;
    assert_eq!(
        site.send(TestRequest::post().set_payload("abc"))
            .await
            .text(),
        "3"
    );
    assert_eq!(
        site.send(TestRequest::post().insert_header(("content-length", 51 << 20)))
            .await
            .status,
        413
    );
}
