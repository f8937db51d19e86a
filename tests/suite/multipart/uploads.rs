//! Files in multipart bodies.

use std::fs;
use std::path::{Path, PathBuf};

use actix_controller::prelude::*;
use actix_controller::testing::{Client, Response};
use actix_web::HttpResponse;
use serde::Deserialize;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{faults, ok};
use crate::table::expect;

#[derive(Deserialize)]
struct Listing {
    title: String,
    cover: Upload,
    back: Option<Upload>,
    pages: Vec<Upload>,
}

#[derive(Deserialize, Validate)]
struct Album {
    photos: Vec<Photo>,
}

#[derive(Deserialize, Validate)]
struct Photo {
    caption: String,
    image: Upload,
}

type Attachment = Upload;

struct Files {
    spool: PathBuf,
    saved: PathBuf,
}

#[controller]
impl Files {
    #[post("/describe")]
    fn describe(doc: Upload) -> Value {
        json!([doc.file_name(), doc.content_type(), doc.size()])
    }

    #[post("/kinds")]
    fn kinds(
        #[file(name = "main")] first: Upload,
        back_cover: Option<Attachment>,
        #[file] pages: Vec<Upload>,
        n: u32,
    ) -> Value {
        json!([
            first.file_name(),
            back_cover.as_ref().map(Upload::file_name),
            names(&pages),
            n
        ])
    }

    #[post("/listing")]
    fn listing(listing: Listing) -> Value {
        let Listing {
            title,
            cover,
            back,
            pages,
        } = listing;
        json!([title, cover.file_name(), back.is_some(), names(&pages)])
    }

    #[post("/album")]
    fn album(album: Album) -> Value {
        album
            .photos
            .iter()
            .map(|photo| json!([photo.caption, photo.image.file_name()]))
            .collect()
    }

    #[post("/bytes")]
    async fn bytes(doc: Upload) -> std::io::Result<HttpResponse> {
        assert_eq!(doc.bytes().await?, doc.bytes().await?);
        Ok(HttpResponse::Ok().body(doc.bytes().await?))
    }

    #[post("/stream")]
    fn stream(doc: Upload) -> HttpResponse {
        HttpResponse::Ok().streaming(doc.stream())
    }

    #[post("/save")]
    async fn save(&self, doc: Upload, #[query(default)] folder: String) -> std::io::Result<usize> {
        doc.save(self.saved.join(folder).join(doc.file_name().unwrap()))
            .await?;
        Ok(doc.bytes().await?.len())
    }

    #[post("/spooled")]
    fn spooled(&self, _doc: Upload, #[query(default)] fail: bool) -> Result<usize, ApiError> {
        if fail {
            return Err(ApiError::conflict("refused"));
        }
        Ok(entries(&self.spool).len())
    }
}

fn names(uploads: &[Upload]) -> Vec<Option<&str>> {
    uploads.iter().map(Upload::file_name).collect()
}

fn entries(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

struct Desk {
    client: Client,
    spool: TempDir,
    saved: TempDir,
}

impl Desk {
    async fn new() -> Self {
        let (spool, saved) = (TempDir::new().unwrap(), TempDir::new().unwrap());
        let files = Files {
            spool: spool.path().into(),
            saved: saved.path().into(),
        };
        let client = Client::new(Api::new().upload_dir(spool.path()).controller(files)).await;
        Self {
            client,
            spool,
            saved,
        }
    }

    async fn upload(&self, uri: &str, file_name: &str, size: usize) -> Response {
        self.client
            .post(uri)
            .file("doc", file_name, PNG, content(size))
            .await
    }

    /// Posts text parts, and a one-byte file for each value that has a dot in it.
    async fn post(&self, uri: &str, parts: &[(&str, &str)]) -> Response {
        let mut request = self.client.post(uri);
        for &(name, value) in parts {
            request = match value.contains('.') {
                true => request.file(name, value, PNG, content(1)),
                false => request.text(name, value),
            };
        }
        request.await
    }
}

const PNG: &str = "image/png";
const IN_MEMORY: usize = 64 * 1024;
const ON_DISK: usize = 300_000;

/// Bytes whose period divides no chunk size, so that a misplaced chunk shows.
fn content(size: usize) -> Vec<u8> {
    (0..=250).cycle().take(size).collect()
}

#[actix_web::test]
async fn an_upload_knows_its_name_type_and_size() {
    let desk = Desk::new().await;
    for size in [0, 5, ON_DISK] {
        assert_eq!(
            ok(&desk.upload("/describe", "a.png", size).await),
            json!(["a.png", PNG, size])
        );
    }
}

#[actix_web::test]
async fn a_file_name_is_safe_to_join_to_a_folder() {
    let desk = Desk::new().await;
    for (sent, expected) in [
        ("scans/a.png", json!("a.png")),
        ("/a.png", json!("a.png")),
        ("..", json!(null)),
        ("scans/.", json!(null)),
    ] {
        assert_eq!(
            ok(&desk.upload("/describe", sent, 1).await)[0],
            expected,
            "{sent}"
        );
    }
}

#[actix_web::test]
async fn a_long_file_name_is_shortened_and_keeps_its_extension() {
    let desk = Desk::new().await;
    let a = |count| "a".repeat(count);
    for (sent, expected) in [
        (a(251) + ".png", a(251) + ".png"),
        (a(252) + ".png", a(251) + ".png"),
        (a(300) + ".tar.gz", a(248) + ".tar.gz"),
        ("书".repeat(100) + ".png", "书".repeat(83) + ".png"),
        (a(251) + ".php" + &a(40), a(255)),
        (format!("CON{:300}x.png", ""), format!("_CON{:247}.png", "")),
    ] {
        assert_eq!(ok(&desk.upload("/save", &sent, 1).await), 1);
        assert_eq!(entries(desk.saved.path()), [expected.as_str()]);
        fs::remove_file(desk.saved.path().join(expected)).unwrap();
    }
}

#[actix_web::test]
async fn uploads_are_required_optional_or_many() {
    let desk = Desk::new().await;
    let reply = desk.post("/kinds", &[("main", "m.png"), ("n", "1")]).await;
    assert_eq!(ok(&reply), json!(["m.png", null, [], 1]));

    for pages in ["pages", "pages[]"] {
        let parts = [
            (pages, "1.png"),
            ("backCover", "b.png"),
            ("main", "m.png"),
            (pages, "2.png"),
            ("n", "1"),
        ];
        assert_eq!(
            ok(&desk.post("/kinds", &parts).await),
            json!(["m.png", "b.png", ["1.png", "2.png"], 1])
        );
    }

    let reply = desk.post("/kinds", &[("first", "m.png"), ("n", "x")]).await;
    assert_eq!(faults(&reply), ["body main missing", "body n invalid"]);
    let reply = desk
        .post("/describe", &[("doc", "1.png"), ("doc", "2.png")])
        .await;
    assert_eq!(faults(&reply), ["body doc duplicate"]);
}

#[actix_web::test]
async fn only_a_file_part_is_an_upload() {
    let desk = Desk::new().await;
    let rows = [
        ("POST /describe", "400 body doc missing"),
        ("POST /describe?doc=a.png", "400 body doc missing"),
        ("POST /describe doc=a.png", "400 body doc invalid"),
        (r#"POST /describe {"doc":0}"#, "400 body doc invalid"),
        (
            r#"POST /describe {"doc":{"path":"a.png"}}"#,
            "400 body doc invalid",
        ),
    ];
    expect(&desk.client, &rows).await;
    let reply = desk
        .post(
            "/listing",
            &[("title", "Emma"), ("pages", "1.png"), ("cover", "0")],
        )
        .await;
    assert_eq!(faults(&reply), ["body cover invalid"]);
}

#[actix_web::test]
async fn a_struct_may_hold_uploads() {
    let desk = Desk::new().await;
    let expected = json!(["Emma", "c.png", false, ["1.png"]]);
    let flat = [("title", "Emma"), ("cover", "c.png"), ("pages", "1.png")];
    assert_eq!(ok(&desk.post("/listing", &flat).await), expected);
    let named = [
        ("listing[title]", "Emma"),
        ("listing[cover]", "c.png"),
        ("listing[pages][]", "1.png"),
    ];
    assert_eq!(ok(&desk.post("/listing", &named).await), expected);

    let parts = [
        ("photos[0][caption]", "front"),
        ("photos[0][image]", "f.png"),
        ("photos[1][caption]", "back"),
        ("photos[1][image]", "b.png"),
    ];
    assert_eq!(
        ok(&desk.post("/album", &parts).await),
        json!([["front", "f.png"], ["back", "b.png"]])
    );
    assert_eq!(
        faults(&desk.post("/album", &parts[..3]).await),
        ["body photos[1].image missing"]
    );
}

#[actix_web::test]
async fn bytes_and_stream_give_the_content_at_any_size() {
    let desk = Desk::new().await;
    for uri in ["/bytes", "/stream"] {
        for size in [0, 5, IN_MEMORY, IN_MEMORY + 1, ON_DISK] {
            let reply = desk.upload(uri, "a.png", size).await;
            assert_eq!(reply.status(), 200);
            assert!(reply.bytes() == content(size), "{uri} with {size} bytes");
        }
    }
    assert_eq!(entries(desk.spool.path()), [""; 0]);
}

#[actix_web::test]
async fn only_a_large_upload_goes_to_disk_and_only_for_its_request() {
    let desk = Desk::new().await;
    assert_eq!(ok(&desk.upload("/spooled", "a.png", IN_MEMORY).await), 0);
    assert_eq!(
        ok(&desk.upload("/spooled", "a.png", IN_MEMORY + 1).await),
        1
    );
    assert_eq!(
        desk.upload("/spooled?fail", "a.png", ON_DISK)
            .await
            .status(),
        409
    );
    assert_eq!(
        desk.upload("/spooled?fail=x", "a.png", ON_DISK)
            .await
            .status(),
        400
    );
    assert_eq!(entries(desk.spool.path()), [""; 0]);
}

#[actix_web::test]
async fn save_replaces_the_target_and_leaves_the_upload_readable() {
    let desk = Desk::new().await;
    for size in [ON_DISK, 5] {
        assert_eq!(ok(&desk.upload("/save", "a.png", size).await), size);
        assert!(fs::read(desk.saved.path().join("a.png")).unwrap() == content(size));
        assert_eq!(entries(desk.saved.path()), ["a.png"]);
        assert_eq!(entries(desk.spool.path()), [""; 0]);
    }
}

#[actix_web::test]
async fn a_save_that_fails_leaves_nothing_behind() {
    let desk = Desk::new().await;
    fs::create_dir(desk.saved.path().join("taken")).unwrap();
    for size in [5, ON_DISK] {
        assert_eq!(desk.upload("/save", "taken", size).await.status(), 500);
        assert!(
            !desk
                .upload("/save?folder=absent", "a.png", size)
                .await
                .status()
                .is_success()
        );
        assert_eq!(entries(desk.saved.path()), ["taken"]);
        assert_eq!(entries(desk.spool.path()), [""; 0]);
    }
}
