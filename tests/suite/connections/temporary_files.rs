//! No temporary file outlives its request, however the request ends.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use actix_controller::prelude::*;
use tempfile::{TempDir, tempdir};
use tests::{Connection, MULTIPART, Multipart, Request, Server};

use super::{await_entries, entries};

const LARGE: usize = 300_000;

struct Uploads {
    save_dir: PathBuf,
}

#[controller]
impl Uploads {
    #[post("/size")]
    fn size(doc: Upload, #[bind(default)] pages: u32) -> (u64, u32) {
        (doc.size(), pages)
    }

    #[post("/unbound")]
    fn unbound(#[bind(default)] pages: u32) -> u32 {
        pages
    }

    #[post("/rule")]
    fn rule(#[rule(ext("png"))] doc: Upload) -> u64 {
        doc.size()
    }

    #[post("/error")]
    fn error(_doc: Upload) -> Result<(), ApiError> {
        Err(ApiError::conflict("exists"))
    }

    #[post("/panic")]
    fn panic(doc: Upload, _params: Params) -> u64 {
        panic!("a method panics while it holds {} bytes", doc.size())
    }

    #[post("/save")]
    async fn save(&self, doc: Upload, to: Vec<String>) -> std::io::Result<usize> {
        for name in to {
            doc.save(self.save_dir.join(name)).await?;
        }
        Ok(doc.bytes().await?.len())
    }
}

struct Site {
    server: Server,
    upload_dir: TempDir,
    save_dir: TempDir,
}

impl Site {
    fn new(api: Api) -> Self {
        let (upload_dir, save_dir) = (tempdir().unwrap(), tempdir().unwrap());
        let uploads = Uploads {
            save_dir: save_dir.path().into(),
        };
        let server = Server::start(api.upload_dir(upload_dir.path()).controller(uploads));
        Self {
            server,
            upload_dir,
            save_dir,
        }
    }

    /// Sends `sent` bytes of the body as a chunk and waits until a temporary file exists, so that
    /// an empty folder later means that it was removed.
    fn begin(&self, request: &Request, sent: usize) -> Connection {
        let mut connection = self.server.connect();
        connection
            .announce_chunked(request)
            .write_chunk(&request.body()[..sent]);
        await_entries(self.upload_dir.path(), 1);
        connection
    }

    /// The status of the answer, if there is one. Asserts that the temporary file came and went
    /// while the connection stayed open.
    fn status(&self, uri: &str, parts: Multipart) -> Option<u16> {
        let request = Request::post(uri, MULTIPART, parts.finish());
        let mut connection = self.begin(&request, LARGE / 2);
        connection
            .write_chunk(&request.body()[LARGE / 2..])
            .write_chunk(b"");
        let answer = connection.answer_unless_closed();
        await_entries(self.upload_dir.path(), 0);
        answer.map(|answer| answer.status)
    }

    fn saved(&self) -> &Path {
        self.save_dir.path()
    }
}

fn doc(size: usize) -> Multipart {
    Multipart::default().file("doc", "a.bin", vec![b'x'; size])
}

#[test]
fn after_a_success() {
    let site = Site::new(Api::new());
    assert_eq!(site.status("/size", doc(LARGE)), Some(200));
    assert_eq!(
        site.status("/size", doc(LARGE).file("other", "b", vec![0; LARGE])),
        Some(200)
    );
    assert_eq!(site.status("/unbound", doc(LARGE)), Some(200));
}

#[test]
fn after_a_fault_or_an_error() {
    let site = Site::new(Api::new());
    assert_eq!(
        site.status("/size", doc(LARGE).text("pages", "x")),
        Some(400)
    );
    assert_eq!(
        site.status("/size", doc(LARGE).part("name=a\r\nnot a header", "")),
        Some(400)
    );
    assert_eq!(site.status("/rule", doc(LARGE)), Some(400));
    assert_eq!(site.status("/error", doc(LARGE)), Some(409));
}

#[test]
fn after_a_filter_refuses() {
    let api = Api::new().filter(|_: Params| async { Err(ApiError::forbidden("unsigned")) });
    assert_eq!(Site::new(api).status("/size", doc(LARGE)), Some(403));
}

#[test]
fn after_a_limit() {
    let rows = [
        (Api::new().upload_limit(LARGE), doc(LARGE), 413),
        (
            Api::new().body_limit(10),
            doc(LARGE).text("note", "more than ten bytes"),
            413,
        ),
        (
            Api::new().file_limit(1),
            doc(LARGE).file("doc", "b", "x"),
            400,
        ),
        (
            Api::new().field_limit(1),
            doc(LARGE).text("pages", "1"),
            400,
        ),
    ];
    for (api, parts, status) in rows {
        assert_eq!(Site::new(api).status("/size", parts), Some(status));
    }
}

#[test]
fn after_a_panic_in_the_method() {
    let site = Site::new(Api::new());
    assert_eq!(site.status("/panic", doc(LARGE)), Some(500));
    assert_eq!(site.status("/size", doc(LARGE)), Some(200));
}

#[test]
fn after_the_client_leaves() {
    let site = Site::new(Api::new());
    let request = Request::post("/size", MULTIPART, doc(5_000_000).finish());
    drop(site.begin(&request, 2_000_000));
    await_entries(site.upload_dir.path(), 0);
}

#[test]
fn after_the_client_stalls() {
    let site = Site::new(Api::new().body_timeout(Duration::from_secs(2)));
    let mut connection = site.begin(
        &Request::post("/size", MULTIPART, doc(LARGE).finish()),
        LARGE / 2,
    );
    connection.answer().assert_refused(408, "body_timeout");
    await_entries(site.upload_dir.path(), 0);
}

#[test]
fn an_unusable_upload_dir_is_a_clean_500_for_large_files_only() {
    let site = Site::new(Api::new());
    // Permissions would not stop a test that runs as root.
    fs::remove_dir(site.upload_dir.path()).unwrap();
    let send = |size| {
        site.server
            .connect()
            .send(&Request::post("/size", MULTIPART, doc(size).finish()))
    };
    let answer = send(70_000);
    assert_eq!(
        (answer.status, &answer.json()["detail"]),
        (500, &"Internal Server Error".into())
    );
    assert_eq!(send(60_000).body, "[60000,0]");
}

#[test]
fn save_replaces_its_target_and_leaves_the_upload_readable() {
    for size in [10, LARGE] {
        let site = Site::new(Api::new());
        fs::write(site.saved().join("a"), vec![b'o'; 2 * LARGE]).unwrap();
        let request = Request::post("/save?to=a&to=b", MULTIPART, doc(size).finish());
        assert_eq!(site.server.connect().send(&request).json(), size);
        await_entries(site.upload_dir.path(), 0);
        assert_eq!(entries(site.saved()), ["a", "b"]);
        for name in ["a", "b"] {
            assert!(
                fs::read(site.saved().join(name)).unwrap() == vec![b'x'; size],
                "{name}"
            );
        }
    }
}

#[test]
fn a_failed_save_leaves_nothing_behind() {
    let site = Site::new(Api::new());
    fs::create_dir(site.saved().join("folder")).unwrap();
    for size in [10, LARGE] {
        for uri in ["/save?to=folder", "/save?to=absent/a"] {
            let answer =
                site.server
                    .connect()
                    .send(&Request::post(uri, MULTIPART, doc(size).finish()));
            assert!(answer.status >= 400, "{answer:?}");
            await_entries(site.upload_dir.path(), 0);
            assert_eq!(entries(site.saved()), ["folder"]);
        }
    }
}

#[test]
fn after_an_interceptor_has_dropped_the_method() {
    let (stop, stopped) = tokio::sync::watch::channel(false);
    let give_up = async move |call: actix_controller::Call<'_>| {
        let mut stopped = stopped.clone();
        futures_util::future::select(Box::pin(call.run()), Box::pin(stopped.changed())).await;
        Err(ApiError::conflict("Too late").into())
    };
    let site = Site::new(Api::new().intercept(give_up));
    let request = Request::post("/size", MULTIPART, doc(LARGE).finish());
    let mut connection = site.begin(&request, LARGE / 2);
    stop.send(true).unwrap();
    assert_eq!(connection.answer().status, 409);
    await_entries(site.upload_dir.path(), 0);
}
