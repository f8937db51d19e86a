//! Controllers beside the crates and middleware that actix apps already use.

use std::io::Read;
use std::path::PathBuf;

use actix_controller::prelude::*;
use actix_cors::Cors;
use actix_files::{Files, NamedFile};
use actix_session::storage::CookieSessionStore;
use actix_session::{Session, SessionExt, SessionMiddleware};
use actix_web::cookie::Key;
use actix_web::http::Method;
use actix_web::middleware::{Compress, Logger, NormalizePath, TrailingSlash};
use actix_web::test::TestRequest;
use actix_web::{App, HttpRequest, web};
use flate2::read::GzDecoder;
use serde_json::json;
use tempfile::TempDir;
use tracing_actix_web::{RequestId, TracingLogger};

use crate::logs::logged;
use crate::site::Site;

struct BooksController;

#[controller("/books")]
impl BooksController {
    #[get]
    fn list() -> Vec<&'static str> {
        vec!["Emma"; 100]
    }

    #[get("/{id}")]
    fn show(id: u32) -> u32 {
        id
    }

    #[route("/{id}", method = "PUT", method = "PATCH")]
    fn update(id: u32) -> u32 {
        id
    }
}

fn books() -> Api {
    Api::new().controller(BooksController)
}

const ORIGIN: &str = "https://shop.example";
const ALLOW_ORIGIN: &str = "access-control-allow-origin";

fn cors() -> Cors {
    Cors::default().allowed_origin(ORIGIN).allow_any_method()
}

fn preflight(uri: &str, origin: &str, method: &str) -> TestRequest {
    TestRequest::with_uri(uri)
        .method(Method::OPTIONS)
        .insert_header(("origin", origin))
        .insert_header(("access-control-request-method", method))
}

struct Shared;

#[controller("/books", wrap = cors())]
impl Shared {
    #[put("/{id}")]
    fn update(id: u32) -> u32 {
        id
    }
}

struct PartlyShared;

#[controller("/books")]
impl PartlyShared {
    #[delete("/{id}")]
    fn remove(id: u32) -> u32 {
        id
    }

    #[put("/{id}", wrap = cors())]
    fn update(id: u32) -> u32 {
        id
    }
}

#[actix_web::test]
async fn cors_works_on_the_app_a_controller_or_a_route() {
    for site in [
        Site::new(App::new().wrap(cors()).service(books())).await,
        Site::new(App::new().service(Api::new().controller(Shared))).await,
        Site::new(App::new().service(Api::new().controller(PartlyShared))).await,
    ] {
        let answer = site.send(preflight("/books/7", ORIGIN, "PUT")).await;
        assert_eq!(
            (answer.status.as_u16(), answer.header(ALLOW_ORIGIN)),
            (200, Some(ORIGIN))
        );
        let answer = site
            .send(preflight("/books/7", "https://other.example", "PUT"))
            .await;
        assert_eq!(answer.header(ALLOW_ORIGIN), None);

        for (uri, status) in [("/books/7", 200), ("/books/x", 400)] {
            let answer = site
                .send(
                    TestRequest::put()
                        .uri(uri)
                        .insert_header(("origin", ORIGIN)),
                )
                .await;
            assert_eq!(
                (answer.status.as_u16(), answer.header(ALLOW_ORIGIN)),
                (status, Some(ORIGIN))
            );
        }
    }
}

#[actix_web::test]
async fn a_preflight_meets_only_the_middleware_of_the_route_it_asks_about() {
    let site = Site::new(App::new().service(Api::new().controller(PartlyShared))).await;
    let answer = site.send(preflight("/books/7", ORIGIN, "DELETE")).await;
    assert_eq!(
        (answer.status.as_u16(), answer.header(ALLOW_ORIGIN)),
        (204, None)
    );
}

struct Account;

#[controller]
impl Account {
    #[post("/sign-in")]
    fn sign_in(name: &str, session: Session) -> actix_web::Result<()> {
        Ok(session.insert("user", name)?)
    }

    #[get("/me")]
    fn me(#[source("session")] user: Option<String>) -> Option<String> {
        user
    }
}

#[actix_web::test]
async fn a_session_is_injected_and_serves_as_a_source() {
    let stored = |request: &HttpRequest, name: &str| request.get_session().get(name).ok()?;
    let api = Api::new().controller(Account).source("session", stored);
    let sessions = SessionMiddleware::new(CookieSessionStore::default(), Key::generate());
    let site = Site::new(App::new().wrap(sessions).service(api)).await;
    assert_eq!(site.get("/me?user=ann").await.status, 404);

    let signed_in = site
        .send(
            TestRequest::post()
                .uri("/sign-in")
                .set_form([("name", "ann")]),
        )
        .await;
    let (cookie, _attributes) = signed_in
        .header("set-cookie")
        .unwrap()
        .split_once(';')
        .unwrap();
    let answer = site
        .send(TestRequest::with_uri("/me").insert_header(("cookie", cookie)))
        .await;
    assert_eq!(answer.json(), "ann");
}

struct Downloads(PathBuf);

#[controller]
impl Downloads {
    #[get("/download/{id}")]
    fn download(
        &self,
        id: u32,
        #[out(header = "X-Id")] served: &mut u32,
    ) -> std::io::Result<NamedFile> {
        *served = id;
        NamedFile::open(self.0.join(format!("{id}.txt")))
    }
}

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("1.txt"), "chapter one").unwrap();
    folder
}

#[actix_web::test]
async fn static_files_are_served_behind_an_api() {
    let folder = folder();
    let app = App::new()
        .service(books())
        .service(Files::new("/books/1/text", folder.path()))
        .service(Files::new("/", folder.path()));
    let site = Site::new(app).await;
    assert_eq!(site.get("/books/1").await.text(), "1");
    assert_eq!(site.get("/books/1/text/1.txt").await.text(), "chapter one");
    assert_eq!(site.get("/1.txt").await.text(), "chapter one");
}

#[actix_web::test]
async fn a_named_file_keeps_its_ranges_and_validators() {
    let folder = folder();
    let api = Api::new()
        .envelope(Envelope::code())
        .controller(Downloads(folder.path().into()));
    let site = Site::new(App::new().service(api)).await;
    let with = |header: (&str, &str)| TestRequest::with_uri("/download/1").insert_header(header);

    let whole = site.get("/download/1").await;
    assert_eq!(
        (whole.text(), whole.header("x-id")),
        ("chapter one", Some("1"))
    );
    let part = site.send(with(("range", "bytes=8-"))).await;
    assert_eq!((part.status.as_u16(), part.text()), (206, "one"));
    assert_eq!(
        site.send(with(("if-none-match", whole.header("etag").unwrap())))
            .await
            .status,
        304
    );
    assert_eq!(site.get("/download/2").await.json()["code"], 404);
}

struct Traced;

#[controller]
impl Traced {
    #[get("/traced/{id}")]
    fn show(id: u32, request_id: RequestId) -> (u32, String) {
        (id, request_id.to_string())
    }
}

#[actix_web::test]
async fn tracing_records_the_route_the_request_id_and_the_error() {
    let api = Api::new().controller(Traced);
    let site = Site::new(App::new().wrap(TracingLogger::default()).service(api)).await;

    let (answer, fields) = logged(site.get("/traced/7")).await;
    let request_id = format!("request_id={}", answer.json()[1].as_str().unwrap());
    for field in ["http.route=/traced/{id}", &request_id] {
        assert!(
            fields.iter().any(|line| line == field),
            "{field} is not in {fields:?}"
        );
    }

    let (answer, fields) = logged(site.get("/traced/x")).await;
    let problem = answer.json();
    let detail = problem["detail"].as_str().unwrap();
    assert!(
        fields.iter().any(|line| line.contains(detail)),
        "{detail} is not in {fields:?}"
    );
}

struct Wrapped;

#[controller(wrap = Compress::default(), wrap = Logger::new("inner %U %s"))]
impl Wrapped {
    #[get("/books")]
    fn list() -> Vec<&'static str> {
        BooksController::list()
    }
}

#[actix_web::test]
async fn the_logger_works_on_the_app_or_a_controller() {
    let app = App::new()
        .wrap(Logger::new("outer %U %s"))
        .service(Api::new().controller(Wrapped));
    let site = Site::new(app).await;
    let (_, lines) = logged(site.get("/books")).await;
    for line in ["outer /books 200", "inner /books 200"] {
        assert!(
            lines.iter().any(|logged| logged == line),
            "{line} is not in {lines:?}"
        );
    }
}

#[actix_web::test]
async fn compress_works_on_the_app_or_a_controller() {
    for site in [
        Site::new(App::new().wrap(Compress::default()).service(books())).await,
        Site::new(App::new().service(Api::new().controller(Wrapped))).await,
    ] {
        let answer = site
            .send(TestRequest::with_uri("/books").insert_header(("accept-encoding", "gzip")))
            .await;
        assert_eq!(answer.header("content-encoding"), Some("gzip"));
        let mut text = String::new();
        GzDecoder::new(&answer.body[..])
            .read_to_string(&mut text)
            .unwrap();
        assert_eq!(text, json!(BooksController::list()).to_string());
    }
}

#[actix_web::test]
async fn every_mode_of_normalize_path_reaches_the_route() {
    for mode in [
        TrailingSlash::Trim,
        TrailingSlash::MergeOnly,
        TrailingSlash::Always,
    ] {
        let app = App::new()
            .wrap(NormalizePath::new(mode))
            .service(books())
            .service(web::scope("/v1").service(books()));
        let site = Site::new(app).await;
        for uri in ["/books/7", "/books//7", "/books/7//", "/v1//books/7/"] {
            assert_eq!(site.get(uri).await.summary(), "7", "{uri} with {mode:?}");
        }
    }
}

#[actix_web::get("/books/{id}/link")]
async fn link(id: web::Path<String>, request: HttpRequest) -> actix_web::Result<String> {
    Ok(request
        .url_for("Books.show", [id.as_str()])?
        .path()
        .to_owned())
}

#[actix_web::test]
async fn a_plain_handler_shares_the_prefix_and_stays_outside_the_envelope() {
    let site = Site::new(
        App::new()
            .service(books().envelope(Envelope::ret()))
            .service(link),
    )
    .await;
    assert_eq!(site.get("/books/7").await.json()["data"], 7);
    assert_eq!(site.get("/books/7/link").await.text(), "/books/7");
    let unknown = site.get("/books/7/nothing").await;
    assert_eq!((unknown.status.as_u16(), unknown.text()), (404, ""));
}

#[test]
fn routes_can_be_listed() {
    let routes = books().prefix("/api").routes();
    let rows: Vec<_> = routes
        .iter()
        .map(|route| {
            [
                route.method(),
                route.path(),
                route.name(),
                route.namespace(),
                route.controller(),
                route.action(),
            ]
        })
        .collect();
    assert_eq!(
        rows,
        [
            ["GET", "/api/books", "Books.list", "App", "Books", "list"],
            [
                "GET",
                "/api/books/{id}",
                "Books.show",
                "App",
                "Books",
                "show"
            ],
            [
                "PUT",
                "/api/books/{id}",
                "Books.update",
                "App",
                "Books",
                "update"
            ],
            [
                "PATCH",
                "/api/books/{id}",
                "Books.update",
                "App",
                "Books",
                "update"
            ],
        ]
    );
    let line = routes[1].to_string();
    assert_eq!(
        Vec::from_iter(line.split_whitespace()),
        ["GET", "/api/books/{id}", "Books.show"]
    );
}
