//! Which route a path and an HTTP method reach.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::test::TestRequest;
use actix_web::{App, HttpRequest, web};

use crate::site::Site;
use crate::support::client;
use crate::table::{Report, expect};

struct Variables;

#[controller("/books")]
impl Variables {
    #[get("/{id}")]
    fn show(id: &str) -> String {
        format!("show {id}")
    }

    #[delete("/{id}")]
    fn remove(id: &str, request: HttpRequest) -> String {
        format!("remove {id} at {}", request.match_pattern().unwrap())
    }

    #[put("/{key}")]
    fn replace(key: &str) -> String {
        format!("replace {key}")
    }

    #[get("/{id}/pages/{page}")]
    fn page(page: u32, id: &str) -> String {
        format!("page {page} of {id}")
    }

    #[get("/{id}/cover")]
    fn cover(id: &str) -> String {
        format!("cover {id}")
    }
}

struct Literals;

#[controller("/books")]
impl Literals {
    #[get]
    fn list() -> &'static str {
        "list"
    }

    #[post("/")]
    fn create() -> &'static str {
        "create"
    }

    #[get("/new")]
    fn newest() -> &'static str {
        "newest"
    }

    #[post("/import")]
    fn import() -> &'static str {
        "import"
    }

    #[get("/top/{genre}")]
    fn top(genre: &str) -> String {
        format!("top {genre}")
    }
}

struct Patterns;

#[controller]
impl Patterns {
    #[get]
    fn home() -> &'static str {
        "home"
    }

    #[get(r"/years/{year:\d{4}}")]
    fn year(year: u32) -> String {
        format!("year {year}")
    }

    #[get("/years/{era:[a-z]+}")]
    fn era(era: &str) -> String {
        format!("era {era}")
    }

    #[get("/files/{rest}*")]
    fn file(rest: &str) -> String {
        format!("file {rest}")
    }

    #[get("/files/readme")]
    fn readme() -> &'static str {
        "readme"
    }

    #[get("/scans/{name}.{kind}")]
    fn scan(name: &str, kind: &str) -> String {
        format!("{kind} scan {name}")
    }

    #[get("/v1.0/a+b")]
    fn punctuated() -> &'static str {
        "punctuated"
    }
}

/// Each order of declaration, at the root and in a scope, where actix's own router matches.
async fn sites() -> Vec<(&'static str, Site)> {
    let mut sites = Vec::new();
    for api in [
        Api::new()
            .controller(Variables)
            .controller(Literals)
            .controller(Patterns),
        Api::new()
            .controller(Patterns)
            .controller(Literals)
            .controller(Variables),
    ] {
        sites.push(("", Site::new(App::new().service(api.clone())).await));
        sites.push((
            "/in",
            Site::new(App::new().service(web::scope("/in").service(api))).await,
        ));
    }
    sites
}

/// Checks rows of a request and its reply's text, or its status and `Allow` header.
async fn expect_everywhere(rows: &[(&str, &str)]) {
    let mut report = Report::default();
    for (base, site) in sites().await {
        for (line, expected) in rows {
            let (method, path) = line.split_once(' ').unwrap();
            let request = TestRequest::with_uri(&format!("{base}{path}"));
            let answer = site.send(request.method(method.parse().unwrap())).await;
            let got = match answer.header("allow") {
                Some(allow) => format!("{} {allow}", answer.summary()),
                None => answer.summary().trim_matches('"').to_owned(),
            };
            report.compare(&format!("{method} {base}{path}"), &got, expected);
        }
    }
    report.finish();
}

#[actix_web::test]
async fn paths_are_in_the_pattern_syntax_of_actix() {
    expect_everywhere(&[
        ("GET /", "home"),
        ("GET /books/7/pages/3", "page 3 of 7"),
        ("GET /years/1984", "year 1984"),
        ("GET /years/tudor", "era tudor"),
        ("GET /years/84", "404"),
        ("GET /files/a/b/c.txt", "file a/b/c.txt"),
        ("GET /files", "404"),
        ("GET /scans/p1.png", "png scan p1"),
        ("GET /scans/p1", "404"),
        ("GET /v1.0/a+b", "punctuated"),
        ("GET /v1x0/a+b", "404"),
        ("GET /Books", "404"),
        ("GET /booksellers", "404"),
        ("GET /books/7/8", "404"),
        ("GET /books//cover", "404"),
    ])
    .await;
}

#[actix_web::test]
async fn a_literal_beats_a_variable_in_any_order() {
    expect_everywhere(&[
        ("GET /books/new", "newest"),
        ("GET /books/newer", "show newer"),
        ("GET /books/top/cover", "top cover"),
        ("GET /books/top", "show top"),
        ("GET /books/new/cover", "cover new"),
        ("GET /books/top/pages/2", "page 2 of top"),
        ("GET /files/readme", "readme"),
        ("GET /files/readme/old", "file readme/old"),
    ])
    .await;
}

#[actix_web::test]
async fn a_literal_without_the_method_yields_to_a_variable() {
    expect_everywhere(&[
        ("POST /books/import", "import"),
        ("GET /books/import", "show import"),
        ("PUT /books/new", "replace new"),
    ])
    .await;

    let api = Api::new().controller(Literals).controller(Variables);
    let rows = [("DELETE /books/new", r#""remove new at /books/{id}""#)];
    expect(&Client::new(api).await, &rows).await;
}

#[actix_web::test]
async fn routes_on_one_path_may_name_its_variable_differently() {
    expect_everywhere(&[("GET /books/7", "show 7"), ("PUT /books/7", "replace 7")]).await;
}

#[actix_web::test]
async fn a_trailing_slash_is_optional() {
    expect_everywhere(&[
        ("GET /books", "list"),
        ("GET /books/", "list"),
        ("POST /books", "create"),
        ("POST /books/", "create"),
        ("GET /books/new/", "newest"),
        ("GET /books/7/", "show 7"),
        ("GET /years/1984/", "year 1984"),
        ("GET /books/7//", "404"),
        ("GET /files/a/", "file a/"),
    ])
    .await;
}

#[actix_web::test]
async fn percent_encoding_does_not_change_the_route() {
    expect_everywhere(&[
        ("GET /b%6Foks", "list"),
        ("GET /books/%6Eew", "newest"),
        ("GET /books/caf%C3%A9%20noir", "show café noir"),
        ("GET /books/7%2Fcover", "show 7/cover"),
        ("GET /books%2F7", "404"),
        ("GET /years/%31984", "year 1984"),
        ("PATCH /b%6Foks", "405 GET, HEAD, POST, OPTIONS"),
    ])
    .await;
}

#[actix_web::test]
async fn options_and_other_methods_are_told_what_is_allowed() {
    expect_everywhere(&[
        ("OPTIONS /books", "204 GET, HEAD, POST, OPTIONS"),
        ("DELETE /books/", "405 GET, HEAD, POST, OPTIONS"),
        ("POST /books/7/cover", "405 GET, HEAD, OPTIONS"),
        ("POST /books/7", "405 GET, HEAD, PUT, DELETE, OPTIONS"),
        (
            "PATCH /books/import",
            "405 GET, HEAD, POST, PUT, DELETE, OPTIONS",
        ),
        ("OPTIONS /nowhere", "404"),
    ])
    .await;
}

#[actix_web::test]
async fn get_answers_head() {
    let client = client(Variables).await;
    let reply = client.head("/books/7").await;
    assert_eq!(reply.status(), 200);
    assert_eq!(reply.header("content-type"), Some("application/json"));
    assert_eq!(reply.text(), "");
    assert_eq!(client.head("/books/7/pages/x").await.status(), 400);
}

#[actix_web::test]
async fn a_prefix_covers_controllers_added_before_and_after_it() {
    for prefix in ["/api", "/api/"] {
        let api = Api::new()
            .controller(Literals)
            .prefix(prefix)
            .controller(Patterns);
        let rows = [
            ("GET /api/books", r#""list""#),
            ("GET /api", r#""home""#),
            ("GET /api/", r#""home""#),
            ("GET /books", "404"),
        ];
        expect(&Client::new(api).await, &rows).await;
    }
}

struct Reviews;

#[controller("/books/{book}/reviews")]
impl Reviews {
    #[get("/{id}")]
    fn show(shop: &str, book: u32, id: u32) -> String {
        format!("{shop} {book} {id}")
    }

    #[get]
    fn count() -> u32 {
        2
    }
}

#[actix_web::test]
async fn a_variable_in_a_prefix_may_be_taken_or_left() {
    let api = Api::new().prefix("/{shop}").controller(Reviews);
    let rows = [
        ("GET /leeds/books/7/reviews/1", r#""leeds 7 1""#),
        ("GET /leeds/books/7/reviews", "2"),
    ];
    expect(&Client::new(api).await, &rows).await;
}
