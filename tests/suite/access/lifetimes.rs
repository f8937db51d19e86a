//! An extractor's value belongs to one call, and ends with it.

use std::cell::Cell;
use std::rc::Rc;

use actix_controller::Events;
use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::body::BoxBody;
use actix_web::dev::ServiceRequest;
use actix_web::middleware::{Next, from_fn};
use actix_web::test::TestRequest;
use actix_web::web::{Bytes, Data};
use actix_web::{App, FromRequest, HttpRequest, HttpResponse, web};
use futures_util::{TryFutureExt, stream};
use tests::{MULTIPART, Multipart};

use crate::site::Site;

struct Token(&'static str);

#[derive(Clone)]
struct User;

#[extractor]
impl User {
    fn signed_in(#[credential(bearer)] sent: &str, token: Data<Token>) -> Option<Self> {
        (sent == token.0).then_some(Self)
    }
}

struct Staff;

#[controller]
impl Staff {
    #[get("/route")]
    fn route(_user: User, _request: HttpRequest) {}
}

#[actix_web::test]
async fn what_middleware_has_extracted_is_not_reused() {
    let early = async |mut request: ServiceRequest, next: Next<BoxBody>| {
        request.extract::<Option<User>>().await?;
        next.call(request).await
    };
    let staff = web::scope("/staff")
        .app_data(Data::new(Token("staff")))
        .route("/plain", web::get().to(async |_: User| "in"))
        .service(Api::new().controller(Staff));
    let app = App::new().app_data(Data::new(Token("user"))).service(staff);
    let site = Site::new(app.wrap(from_fn(early))).await;
    for uri in ["/staff/plain", "/staff/route"] {
        for (token, is_let_in) in [("Bearer user", false), ("Bearer staff", true)] {
            let request = TestRequest::with_uri(uri).insert_header(("authorization", token));
            assert_eq!(
                site.send(request).await.status.is_success(),
                is_let_in,
                "{uri} {token}"
            );
        }
    }
}

#[derive(Clone)]
struct Tenant(u32);

#[extractor]
impl Tenant {
    fn read(id: u32) -> Self {
        Self(id)
    }
}

struct Tenants;

#[controller]
impl Tenants {
    #[get("/{id}")]
    fn show(tenant: Tenant, _request: HttpRequest) -> u32 {
        tenant.0
    }
}

#[actix_web::test]
async fn what_a_filter_has_extracted_is_not_reused() {
    let api = Api::new().precedence([Source::Query, Source::Path]);
    let api = api.filter(async |params: Params| {
        assert_eq!(Tenant::extract(params.request()).await.unwrap().0, 1);
        Ok(())
    });
    let client = Client::new(api.controller(Tenants)).await;
    assert_eq!(client.get("/1?id=2").await.text(), "2");
}

thread_local! {
    /// Each value holds a clone.
    static COUNT: Rc<()> = Rc::new(());
    static FOLDER: tempfile::TempDir = tempfile::tempdir().unwrap();
    static IN_STREAM: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

/// The values and the temporary files that exist.
fn alive() -> (usize, usize) {
    let files = FOLDER.with(|folder| folder.path().read_dir().unwrap().count());
    (COUNT.with(Rc::strong_count) - 1, files)
}

#[derive(Clone)]
struct Connection {
    _count: Rc<()>,
    _request: HttpRequest,
}

#[extractor]
impl Connection {
    fn open(request: HttpRequest) -> Self {
        Self {
            _count: COUNT.with(Rc::clone),
            _request: request,
        }
    }
}

#[derive(Clone)]
struct Everything {
    _connection: Connection,
    _params: Params,
}

#[extractor]
impl Everything {
    fn read(connection: Connection, params: Params) -> Self {
        Self {
            _connection: connection,
            _params: params,
        }
    }
}

fn look_from_a_stream() -> Events<()> {
    Events::new(stream::once(async { IN_STREAM.set(Some(alive())) }))
}

struct Note(Option<String>);

#[extractor]
impl Note {
    fn read(#[body] text: Option<String>) -> Self {
        Self(text)
    }
}

/// A response that runs an extractor only when it is sent.
fn note_from_a_stream(request: &HttpRequest) -> HttpResponse {
    let note = Note::extract(request).map_ok(|note| Bytes::from(format!("{:?}", note.0)));
    HttpResponse::Ok().streaming(stream::once(note))
}

struct Holders;

#[controller]
impl Holders {
    #[post("/all", require(Everything))]
    fn all(_again: Result<Connection, actix_web::Error>, _file: Upload) -> Events<()> {
        assert!(matches!(alive(), (2.., 1)));
        look_from_a_stream()
    }

    #[post("/unread", require(Connection))]
    fn unread() -> Events<()> {
        look_from_a_stream()
    }

    #[post("/fault", require(Everything))]
    fn fault(_missing: u8) {}

    #[post("/unsent", require(Everything))]
    fn unsent(request: HttpRequest) -> Reply<HttpResponse> {
        Reply::new(note_from_a_stream(&request)).header("x-bad", "a\nb")
    }

    #[post("/late")]
    fn late(request: HttpRequest) -> HttpResponse {
        note_from_a_stream(&request)
    }

    #[post("/panic", require(Everything))]
    fn panic() {
        panic!("while the library holds values");
    }
}

#[actix_web::test]
async fn no_value_or_file_is_held_during_a_stream_or_after_the_request() {
    let early = async |mut request: ServiceRequest, next: Next<BoxBody>| {
        request.extract::<Connection>().await?;
        next.call(request).await
    };
    let api = Api::new().upload_dir(FOLDER.with(|folder| folder.path().to_owned()));
    let app = App::new()
        .route(
            "/plain",
            web::post().to(async |_: Connection, _: Connection| look_from_a_stream()),
        )
        .service(api.service_endpoint("/rpc").controller(Holders));
    let site = Site::new(app.wrap(from_fn(early))).await;
    for (uri, status) in [
        ("/all", 200),
        ("/unread", 200),
        ("/plain", 200),
        ("/rpc?s=Holders.all", 200),
        ("/rpc", 200),
        ("/fault", 400),
        ("/unsent", 500),
        ("/panic", 500),
    ] {
        let body = Multipart::default().text("s", "Holders.unread");
        let body = body.file("file", "a.bin", vec![0; 300_000]).finish();
        let request = TestRequest::post()
            .uri(uri)
            .insert_header(("content-type", MULTIPART));
        assert_eq!(
            site.send(request.set_payload(body)).await.status,
            status,
            "{uri}"
        );
        assert_eq!(IN_STREAM.take(), (status == 200).then_some((0, 0)), "{uri}");
        assert_eq!(alive(), (0, 0), "{uri}");
    }
}

#[actix_web::test]
async fn the_body_is_left_for_an_extractor_that_outlives_the_method() {
    let site = Site::new(App::new().service(Api::new().controller(Holders))).await;
    let request = TestRequest::post().uri("/late").set_form([("text", "hi")]);
    assert_eq!(site.send(request).await.text(), r#"Some("hi")"#);
}
