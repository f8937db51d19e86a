//! One URI that serves every route by name: `?s=User.Login`.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::test::{TestRequest, call_and_read_body, init_service};
use actix_web::{App, guard, web};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::rules::formats::answers;
use crate::support::{faults, ok};

#[derive(Deserialize, Serialize, Validate)]
#[serde(deny_unknown_fields)]
struct Login {
    name: String,
}

struct UserController;

#[controller("/users")]
impl UserController {
    #[post("/login")]
    fn login(login: Login) -> Login {
        login
    }

    #[get(r"/{id:\d+}")]
    fn get_info(#[path] id: String) -> String {
        id
    }

    #[put("/{id}/avatar")]
    fn avatar(id: u8, avatar: Upload) -> Value {
        json!([id, avatar.size()])
    }

    #[get("/{id}/extracted")]
    fn extracted(id: web::Path<u8>) -> u8 {
        id.into_inner()
    }

    #[get("/feed", guard = guard::Header("x-beta", "1"))]
    fn beta_feed() -> &'static str {
        "beta"
    }

    #[get("/feed", envelope = Envelope::code())]
    fn feed() -> &'static str {
        "stable"
    }
}

struct Staff;

#[controller("/admin", namespace = "Admin", name = "Staff")]
impl Staff {
    #[get]
    fn list() -> &'static str {
        "staff"
    }
}

struct Site;

#[controller]
impl Site {
    #[get("/home")]
    fn index() -> &'static str {
        "home"
    }
}

fn api() -> Api {
    Api::new()
        .service_endpoint("/")
        .controller(UserController)
        .controller(Staff)
        .controller(Site)
}

#[actix_web::test]
async fn a_service_is_named_in_any_case_with_or_without_its_namespace() {
    let client = Client::new(api()).await;
    for query in [
        "s=User.get_info",
        "s=User.GetInfo",
        "s=user.getinfo",
        "s=App.User.GetInfo",
        "s=APP.USER.GET_INFO",
        "s=User%2EGetInfo",
        "service=User.GetInfo",
        "s=Site.Index&service=User.GetInfo",
    ] {
        assert_eq!(
            client.get(format!("/?{query}&id=7")).await.json(),
            "7",
            "{query}"
        );
    }
    assert_eq!(ok(&client.get("/?s=admin.staff.list").await), "staff");
    assert_eq!(ok(&client.get("/").await), "home");
    assert_eq!(ok(&client.get("/users/7").await), "7");
}

#[actix_web::test]
async fn the_name_may_be_in_the_body_and_is_not_an_unknown_field() {
    let client = Client::new(api()).await;
    let ann = json!({"name": "Ann"});
    answers(&client, "/?s=User.Login", ann.clone(), ann.clone()).await;
    answers(
        &client,
        "/",
        json!({"s": "User.Login", "name": "Ann"}),
        ann.clone(),
    )
    .await;
    answers(
        &client,
        "/?s=Site.Index",
        json!({"service": "User.Login", "name": "Ann"}),
        ann.clone(),
    )
    .await;
    let xml = client
        .post("/")
        .body("text/xml", "<r><s>User.Login</s><name>Ann</name></r>")
        .await;
    assert_eq!(ok(&xml), ann);
    let upload = client
        .put("/")
        .file("avatar", "a.png", "image/png", b"abc")
        .text("id", "7");
    assert_eq!(ok(&upload.text("s", "User.Avatar").await), json!([7, 3]));
}

#[actix_web::test]
async fn an_unknown_service_gets_404_and_a_bad_body_400_in_the_envelope() {
    let client = Client::new(api().envelope(Envelope::ret())).await;
    for name in [
        "User.Logout",
        "Nobody.Index",
        "User",
        "Staff.List",
        "App.Staff.List",
        "Admin.User.Login",
        "X.App.Site.Index",
        "..",
    ] {
        let reply = client.get(format!("/?s={name}")).await;
        assert_eq!(
            (reply.status().as_u16(), &reply.json()["ret"]),
            (404, &json!(404)),
            "{name}"
        );
    }
    let reply = client.post("/").body("application/json", r#"{"s":"#).await;
    assert_eq!(
        (reply.status().as_u16(), &reply.json()["ret"]),
        (400, &json!(400))
    );

    let without_site = Client::new(Api::new().service_endpoint("/").controller(Staff)).await;
    assert_eq!(without_site.get("/").await.json()["status"], 404);
}

#[actix_web::test]
async fn the_routes_http_method_holds() {
    let client = Client::new(api()).await;
    let reply = client.get("/?s=User.Login&name=Ann").await;
    assert_eq!(
        (reply.status().as_u16(), reply.header("allow")),
        (405, Some("POST, OPTIONS"))
    );
    let reply = client.options("/?s=User.Login").await;
    assert_eq!(
        (reply.status().as_u16(), reply.header("allow")),
        (204, Some("POST, OPTIONS"))
    );
    assert_eq!(client.head("/?s=Site.Index").await.status(), 200);
}

#[actix_web::test]
async fn path_variables_are_taken_by_name() {
    let client = Client::new(api()).await;
    assert_eq!(
        faults(&client.get("/?s=User.GetInfo").await),
        ["path id missing"]
    );
    assert_eq!(ok(&client.get("/?s=User.Extracted&id=7").await), 7);
}

#[actix_web::test]
async fn a_variables_pattern_holds() {
    let client = Client::new(api()).await;
    for id in ["abc", "7%2F..", "7%0A"] {
        let reply = client.get(format!("/?s=User.GetInfo&id={id}")).await;
        assert!(reply.status().is_client_error(), "{id}: {}", reply.text());
    }
}

#[actix_web::test]
async fn a_name_reaches_only_its_own_method_in_its_own_envelope() {
    let client = Client::new(api()).await;
    assert_eq!(
        ok(&client.get("/?s=User.BetaFeed").header("x-beta", "1").await),
        "beta"
    );
    assert_eq!(client.get("/?s=User.BetaFeed").await.status(), 404);
    let reply = client.get("/?s=User.Feed").header("x-beta", "1").await;
    assert_eq!(
        ok(&reply),
        json!({"code": 200, "message": "OK", "data": "stable"})
    );
}

#[actix_web::test]
async fn it_works_under_a_prefix_inside_a_scope() {
    let app =
        init_service(App::new().service(web::scope("/v1").service(api().prefix("/api")))).await;
    let request = TestRequest::get()
        .uri("/v1/api?s=User.GetInfo&id=7")
        .to_request();
    assert_eq!(call_and_read_body(&app, request).await, r#""7""#);
}

#[actix_web::test]
async fn a_route_at_the_endpoints_own_path_answers_when_no_service_is_named() {
    let client = Client::new(
        Api::new()
            .service_endpoint("/admin")
            .controller(Site)
            .controller(Staff),
    )
    .await;
    assert_eq!(ok(&client.get("/admin").await), "staff");
    assert_eq!(ok(&client.get("/admin?s=Site.Index").await), "home");
}

#[test]
fn two_methods_with_one_service_name_are_refused_at_mount() {
    struct SiteController;

    #[controller]
    impl SiteController {
        #[get("/other")]
        fn index() {}
    }

    super::refused_at_mount(
        api().controller(SiteController),
        &["Site::index", "SiteController::index"],
    );
}

#[actix_web::test]
async fn it_is_off_unless_asked_for() {
    let client = Client::new(Api::new().controller(Site).controller(Staff)).await;
    assert_eq!(client.get("/?s=Site.Index").await.status(), 404);
    assert_eq!(ok(&client.get("/home?s=Admin.Staff.List").await), "home");
}
