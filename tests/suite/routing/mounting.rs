//! Every way of mounting, beside the app's other services.

use std::time::Duration;

use actix_controller::prelude::*;
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::{Next, from_fn};
use actix_web::rt::time::timeout;
use actix_web::test::TestRequest;
use actix_web::{App, Error, HttpRequest, HttpResponse, Resource, guard, web};
use serde::Deserialize;

use crate::site::Site;
use crate::table::Report;

#[derive(Deserialize)]
struct BookPath {
    id: String,
}

struct BooksController;

#[controller("/books")]
impl BooksController {
    #[get]
    fn list() -> &'static str {
        "list"
    }

    #[get("/{id}")]
    fn show(id: &str) -> String {
        format!("show {id}")
    }

    #[put("/{id}")]
    fn replace(id: &str) -> String {
        format!("replace {id}")
    }

    #[get("/new")]
    fn newest() -> &'static str {
        "newest"
    }

    #[get("/{id}/match")]
    fn matched(path: web::Path<BookPath>, request: HttpRequest) -> String {
        let info = request.match_info();
        format!("{} {} [{}]", path.id, info.query("id"), info.unprocessed())
    }

    #[get("/links/to")]
    fn link(name: &str, with: Vec<String>, request: HttpRequest) -> Option<String> {
        Some(request.url_for(name, with).ok()?.path().to_owned())
    }
}

fn plain(path: &str, name: &'static str) -> Resource {
    web::resource(path)
        .name(name)
        .to(move || async move { name })
}

fn earlier(config: &mut web::ServiceConfig) {
    config.service(plain("/books/first", "earlier"));
}

fn later(config: &mut web::ServiceConfig) {
    config
        .service(plain("/books/last", "shadowed"))
        .service(plain("/books/{book}/reviews", "reviews"))
        .service(plain("/health", "health"))
        .service(web::scope("/admin").service(plain("/{page}", "admin")));
}

/// Reports `match_pattern` as it is before routing and after.
async fn report_patterns(
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> Result<ServiceResponse, Error> {
    let before = request.match_pattern();
    let mut response = next.call(request).await?;
    let after = response.request().match_pattern();
    for (name, pattern) in [("before", before), ("after", after)] {
        let pattern = pattern.as_deref().unwrap_or("none");
        response
            .headers_mut()
            .insert(name.parse().unwrap(), pattern.parse().unwrap());
    }
    Ok(response)
}

struct Mounted {
    way: &'static str,
    base: &'static str,
    site: Site,
}

async fn every_mount() -> Vec<Mounted> {
    let api = Api::new().controller(BooksController);
    let by_api = |config: &mut web::ServiceConfig| {
        api.configure(config);
    };
    let by_controller = |config: &mut web::ServiceConfig| {
        BooksController.configure(config);
    };
    let root = || App::new().configure(earlier);
    let scope = |path: &str| web::scope(path).configure(earlier);
    let within = |scope: actix_web::Scope| App::new().service(scope.configure(later));
    let inner = scope("/b").service(api.clone()).configure(later);

    let mut mounts = Vec::new();
    for (way, base, app) in [
        (
            "App::service",
            "",
            root().service(api.clone()).configure(later),
        ),
        (
            "Api::configure",
            "",
            root().configure(by_api).configure(later),
        ),
        (
            "Controller::configure",
            "",
            root().configure(by_controller).configure(later),
        ),
        (
            "Scope::service",
            "/v1",
            within(scope("/v1").service(api.clone())),
        ),
        (
            "scoped Api::configure",
            "/v1",
            within(scope("/v1").configure(by_api)),
        ),
        (
            "scoped Controller::configure",
            "/v1",
            within(scope("/v1").configure(by_controller)),
        ),
        ("an empty scope", "", within(scope("").service(api.clone()))),
        (
            "nested scopes",
            "/a/b",
            App::new().service(web::scope("/a").service(inner)),
        ),
    ] {
        let app = app.default_service(web::to(|| async { "default" }));
        let site = Site::new(app.wrap(from_fn(report_patterns))).await;
        mounts.push(Mounted { way, base, site });
    }
    mounts
}

/// Checks `(path, text)` rows on every mount. `~` in the text stands for the mount's base.
async fn expect_on_every_mount(rows: &[(&str, &str)]) {
    let mut report = Report::default();
    for Mounted { way, base, site } in every_mount().await {
        for (path, expected) in rows {
            let answer = site.get(&format!("{base}{path}")).await;
            let got = answer.summary().trim_matches('"');
            report.compare(
                &format!("{path} by {way}"),
                got,
                &expected.replace('~', base),
            );
        }
    }
    report.finish();
}

async fn expect_patterns(moment: &str, rows: &[(&str, &str)]) {
    let mut report = Report::default();
    for Mounted { way, base, site } in every_mount().await {
        for (path, expected) in rows {
            let answer = site.get(&format!("{base}{path}")).await;
            let got = answer.header(moment).unwrap();
            report.compare(
                &format!("{path} by {way}"),
                got,
                &expected.replace('~', base),
            );
        }
    }
    report.finish();
}

#[actix_web::test]
async fn a_mount_serves_its_own_paths() {
    expect_on_every_mount(&[
        ("/books", "list"),
        ("/books/", "list"),
        ("/books/7", "show 7"),
        ("/books/new", "newest"),
        ("/b%6Foks/%6Eew", "newest"),
        ("/books/a%20b", "show a b"),
    ])
    .await;
}

#[actix_web::test]
async fn other_paths_fall_through_even_under_the_same_prefix() {
    expect_on_every_mount(&[
        ("/books/7/reviews", "reviews"),
        ("/books/a%20b/r%65views", "reviews"),
        ("/health", "health"),
        ("/admin/users", "admin"),
        ("/books/7/nothing", "default"),
        ("/nothing", "default"),
    ])
    .await;
}

#[actix_web::test]
async fn a_path_of_escaped_punctuation_is_answered() {
    let rows = [("/%20%3F", "default"), ("/%20%3F/books", "default")];
    timeout(Duration::from_secs(30), expect_on_every_mount(&rows))
        .await
        .expect("every request gets a reply");
}

#[actix_web::test]
async fn the_order_of_registration_decides_against_plain_routes() {
    expect_on_every_mount(&[("/books/first", "earlier"), ("/books/last", "show last")]).await;
}

#[actix_web::test]
async fn match_info_and_the_path_extractor_see_the_variables() {
    expect_on_every_mount(&[
        ("/books/7/match", "7 7 []"),
        ("/books/7/match/", "7 7 []"),
        ("/books/a%20b/match", "a b a b []"),
        ("/books/a%2Fb/match", "a/b a%2Fb []"),
    ])
    .await;
}

#[actix_web::test]
async fn url_for_finds_routes_by_controller_and_method() {
    expect_on_every_mount(&[
        ("/books/links/to?name=Books.list", "~/books"),
        ("/books/links/to?name=Books.show&with=7", "~/books/7"),
        ("/books/links/to?name=Books.replace&with=7", "~/books/7"),
        ("/books/links/to?name=reviews&with=7", "~/books/7/reviews"),
        ("/books/links/to?name=earlier", "~/books/first"),
        ("/books/links/to?name=Books.nothing", "404"),
    ])
    .await;
}

const PATTERNS: [(&str, &str); 10] = [
    ("/books", "~/books"),
    ("/books/7", "~/books/{id}"),
    ("/books/7/", "~/books/{id}"),
    ("/books/a%20b", "~/books/{id}"),
    ("/books/new", "~/books/new"),
    ("/books/first", "~/books/first"),
    ("/books/7/reviews", "~/books/{book}/reviews"),
    ("/health", "~/health"),
    ("/admin/users", "~/admin/{page}"),
    ("/nothing", "none"),
];

#[actix_web::test]
async fn match_pattern_is_right_before_routing() {
    expect_patterns("before", &PATTERNS).await;
}

#[actix_web::test]
async fn match_pattern_is_right_after_routing() {
    expect_patterns("after", &PATTERNS).await;
    expect_patterns("after", &[("/b%6Foks/7", "~/books/{id}")]).await;
}

struct Shop;

#[controller("/books", name = "Store")]
impl Shop {
    #[get("/featured")]
    fn featured() -> &'static str {
        "featured"
    }

    #[get("/{id}/stock")]
    fn stock(
        town: Option<String>,
        id: u32,
        request: HttpRequest,
    ) -> (Option<String>, u32, Option<String>) {
        (town, id, request.match_name().map(str::to_owned))
    }
}

#[actix_web::test]
async fn the_order_of_registration_decides_between_mounts() {
    let books = Api::new().controller(BooksController);
    let shop = Api::new().controller(Shop);

    let site = Site::new(App::new().service(books.clone()).service(shop.clone())).await;
    assert_eq!(site.get("/books/featured").await.json(), "show featured");
    assert_eq!(
        site.get("/books/7/stock").await.text(),
        r#"[null,7,"Store.stock"]"#
    );

    let site = Site::new(App::new().service(shop).service(books)).await;
    assert_eq!(site.get("/books/featured").await.json(), "featured");
    assert_eq!(site.get("/books/7").await.json(), "show 7");
    let link = site.get("/books/links/to?name=Store.stock&with=7").await;
    assert_eq!(link.json(), "/books/7/stock");
}

#[actix_web::test]
async fn a_variable_of_the_enclosing_scope_is_a_path_value() {
    let scope = web::scope("/{town}").service(Api::new().controller(Shop));
    let site = Site::new(App::new().service(scope)).await;
    let answer = site.get("/st%20ives/books/7/stock?town=york").await;
    assert_eq!(answer.text(), r#"["st ives",7,"Store.stock"]"#);
}

#[actix_web::test]
async fn one_api_mounts_twice() {
    let api = Api::new().controller(Shop);
    let app = App::new()
        .service(api.clone())
        .service(web::scope("/v2").service(api));
    let site = Site::new(app).await;
    for uri in ["/books/featured", "/v2/books/featured"] {
        assert_eq!(site.get(uri).await.json(), "featured");
    }
}

#[actix_web::test]
async fn the_guard_of_an_enclosing_scope_holds() {
    let staff = web::scope("").guard(guard::Header("x-staff", "1"));
    let app = App::new()
        .service(staff.service(Api::new().controller(Shop)))
        .default_service(web::to(HttpResponse::Forbidden));
    let site = Site::new(app).await;
    assert_eq!(site.get("/books/featured").await.status, 403);
    let request = TestRequest::with_uri("/books/featured").insert_header(("x-staff", "1"));
    assert_eq!(site.send(request).await.json(), "featured");
}

struct Matches;

#[controller("/books/{id}")]
impl Matches {
    #[get]
    fn show(request: HttpRequest) -> String {
        format!(
            "{} at {}",
            request.match_name().unwrap_or("none"),
            request.match_pattern().unwrap()
        )
    }

    #[put]
    fn replace(request: HttpRequest) -> String {
        Self::show(request)
    }
}

#[actix_web::test]
async fn match_name_tells_the_methods_of_one_path_apart() {
    let site = Site::new(App::new().service(Api::new().controller(Matches))).await;
    for uri in ["/books/%37", "/books/7"] {
        let answer = site.send(TestRequest::put().uri(uri)).await;
        assert_eq!(answer.json(), "Matches.replace at /books/{id}", "{uri}");
    }
}

#[actix_web::test]
async fn match_pattern_is_not_that_of_an_earlier_route_whose_guard_failed() {
    let app = App::new()
        .route("/{section}/{page}", web::post().to(HttpResponse::Created))
        .service(Api::new().controller(Matches));
    let site = Site::new(app).await;
    for uri in ["/books/%37", "/books/7"] {
        assert_eq!(
            site.get(uri).await.json(),
            "Matches.show at /books/{id}",
            "{uri}"
        );
    }
}
