//! An extractor as an ordinary `FromRequest`.

use actix_controller::prelude::*;
use actix_web::body::BoxBody;
use actix_web::dev::ServiceRequest;
use actix_web::middleware::{Next, from_fn};
use actix_web::test::TestRequest;
use actix_web::{App, web};
use serde_json::{Value, json};

use super::{Me, OwnOrder, ran};
use crate::logs::logged;
use crate::site::Site;

struct Title(String);

#[extractor]
impl Title {
    fn read(#[body] title: String) -> Self {
        Self(title)
    }
}

struct Everything;

#[extractor]
impl Everything {
    fn read(_params: Params) -> Self {
        Self
    }
}

fn as_ada(request: TestRequest) -> TestRequest {
    request.insert_header(("authorization", "Bearer ada"))
}

#[actix_web::test]
async fn it_works_with_the_default_settings() {
    let change = async |order: OwnOrder, _: Me, title: Title, whole: web::Json<Value>| {
        web::Json(json!([order.0, title.0, whole.0]))
    };
    let app = App::new().route("/{id}", web::post().to(change));
    let site = Site::new(app.route("/params", web::get().to(async |_: Everything| ""))).await;
    let post = |uri| TestRequest::post().uri(uri).set_json(json!({"title": "a"}));

    let answer = site.send(as_ada(post("/7"))).await;
    assert_eq!(answer.json(), json!(["7 of ada", "a", {"title": "a"}]));
    assert_eq!(ran(), "me order");
    assert_eq!(site.send(as_ada(post("/8"))).await.status, 404);
    assert_eq!(
        site.send(as_ada(post("/x"))).await.json()["errors"][0]["name"],
        "id"
    );
    assert_eq!(
        site.send(post("/7")).await.header("www-authenticate"),
        Some("Bearer")
    );

    let (answer, log) = logged(site.get("/params")).await;
    assert_eq!(answer.status, 500);
    assert!(log.concat().contains("needs an `Api`"), "{log:?}");
}

struct Twice;

#[controller]
impl Twice {
    #[get("/")]
    fn show(_me: Me, #[inject] _again: (Me,)) {}
}

#[actix_web::test]
async fn the_memory_is_shared_with_hand_written_extractors_and_starts_at_the_route() {
    let early = async |mut request: ServiceRequest, next: Next<BoxBody>| {
        request.extract::<Me>().await?;
        next.call(request).await
    };
    let app = App::new().service(Api::new().controller(Twice));
    let site = Site::new(app.wrap(from_fn(early))).await;
    assert_eq!(site.send(as_ada(TestRequest::get())).await.status, 204);
    assert_eq!(ran(), "me me");
}
