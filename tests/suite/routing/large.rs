//! An `Api` that is large enough to be mounted as scopes, beside middleware that rewrites paths.

use actix_controller::prelude::*;
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, Url};
use actix_web::middleware::{Next, from_fn};
use actix_web::test::TestRequest;
use actix_web::{App, HttpRequest, web};

use crate::site::Site;

struct Library;

#[controller]
impl Library {
    #[get("/books/{id}")]
    fn book(id: &str) -> String {
        format!("book {id}")
    }

    #[get("/en/books/{id}")]
    fn english(id: &str) -> String {
        format!("english {id}")
    }

    #[get("/admin/{page}")]
    fn admin(page: &str) -> String {
        format!("admin {page}")
    }

    #[get("/shelves/{_id}")]
    fn shelf() {}

    #[route("/shelves/{_id}", method = "PUT", method = "PATCH")]
    #[post("/books/{_id}")]
    #[post("/stacks/{_id}")]
    fn several(request: HttpRequest) -> Option<String> {
        request.match_name().map(str::to_owned)
    }

    #[get("/books/find", tail = "pairs")]
    fn find(request: HttpRequest) -> Option<String> {
        request.match_name().map(str::to_owned)
    }

    #[get("/links")]
    fn link(name: &str, request: HttpRequest) -> Option<String> {
        Some(request.url_for(name, ["7"]).ok()?.path().to_owned())
    }
}

async fn behind(rewrite: fn(&mut ServiceRequest)) -> Site {
    let middleware = from_fn(move |mut request: ServiceRequest, next: Next<BoxBody>| {
        rewrite(&mut request);
        next.call(request)
    });
    let app = App::new()
        .service(Api::new().controller(Library))
        .default_service(web::to(async || "default"));
    Site::new(app.wrap(middleware)).await
}

#[actix_web::test]
async fn the_route_follows_match_info_and_not_the_uri() {
    let replaced = behind(|request| {
        let rest = request.path()["/en".len()..].parse().unwrap();
        request.match_info_mut().set(Url::new(rest));
    });
    assert_eq!(replaced.await.get("/en/books/7").await.json(), "book 7");

    let skipped = behind(|request| request.match_info_mut().skip_bytes("/en".len()));
    assert_eq!(skipped.await.get("/en/books/7").await.json(), "book 7");

    let only_head =
        behind(|request| request.head_mut().uri = "/admin/users".parse().unwrap()).await;
    assert_eq!(only_head.get("/books/7").await.json(), "book 7");
    assert_eq!(only_head.get("/books/7/8").await.text(), "default");
    assert_eq!(only_head.get("/nothing").await.text(), "default");
}

#[actix_web::test]
async fn every_way_into_a_method_has_its_name() {
    let site = behind(|_| {}).await;
    for (method, uri, name) in [
        ("PUT", "/shelves/7", "Library.several"),
        ("PATCH", "/shelves/7", "Library.several"),
        ("PATCH", "/shelves/7/", "Library.several"),
        ("POST", "/books/7", "Library.several"),
        ("GET", "/books/find/year/1984", "Library.find"),
    ] {
        let request = TestRequest::with_uri(uri).method(method.parse().unwrap());
        assert_eq!(site.send(request).await.json(), name, "{method} {uri}");
    }
}

#[actix_web::test]
async fn url_for_gives_the_first_path_of_a_method() {
    let site = behind(|_| {}).await;
    for (name, path) in [("several", "/shelves/7"), ("find", "/books/find")] {
        let link = site.get(&format!("/links?name=Library.{name}")).await;
        assert_eq!(link.json(), path);
    }
}

#[actix_web::test]
async fn a_segment_that_repeats_a_prefix_is_not_taken_for_it() {
    for scope in ["/v1", "/books", "/{town}"] {
        let inner = web::scope(scope)
            .service(Api::new().controller(Library))
            .route("/admin/{page}/log", web::get().to(async || "later"))
            .route("/books/{id}/{more}/{most}", web::get().to(async || "later"));
        let site = Site::new(App::new().service(inner)).await;
        let base = scope.replace("{town}", "admin");
        for (path, reply) in [
            ("/admin/admin/log", "later"),
            ("/admin/admin", r#""admin admin""#),
            ("/books/books", r#""book books""#),
            ("/books/7/books/8", "later"),
        ] {
            let answer = site.get(&format!("{base}{path}")).await;
            assert_eq!(answer.summary(), reply, "{base}{path}");
        }
    }
}
