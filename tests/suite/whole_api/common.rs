//! Parameters that every route of an API or a controller takes.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::refused_at_mount;
use crate::rules::formats::{answers, refuses};
use crate::support::{faults, ok};

#[derive(Deserialize, Serialize, Validate)]
struct App {
    #[rule(trim, length = 3)]
    sign: String,
    #[serde(default)]
    #[rule(max = 9)]
    version: u8,
}

#[derive(Deserialize, Serialize, Validate)]
struct Captcha {
    #[rule(length = 4)]
    code: String,
    #[rule(min = 20)]
    version: Option<u8>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Device {
    #[bind(header)]
    x_device: String,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(deny_unknown_fields)]
struct Note {
    text: String,
}

struct Site;

#[controller("/site")]
impl Site {
    #[get("/ping")]
    fn ping() -> bool {
        true
    }

    #[post("/read")]
    fn read(#[common] app: App, #[rule(min = 1)] id: u8) -> Value {
        json!([app, id])
    }

    #[get("/replaced")]
    fn replaced(sign: Option<u32>) -> [Option<u32>; 1] {
        [sign]
    }

    #[get("/skipped", skip(sign))]
    fn skipped() -> bool {
        true
    }

    #[get("/open", open)]
    fn open(#[common] app: Option<App>) -> [Option<App>; 1] {
        [app]
    }

    #[post("/notes")]
    fn note(note: Note) -> Note {
        note
    }
}

struct Users;

#[controller("/users", common = Captcha)]
impl Users {
    #[get("/login")]
    fn login(#[common] captcha: Captcha) -> Captcha {
        captcha
    }

    #[get("/own")]
    fn own(#[rule(one_of(15))] version: u8) -> u8 {
        version
    }

    #[get("/quick", skip(code, sign))]
    fn quick() -> bool {
        true
    }

    #[get("/open", open)]
    fn open() -> bool {
        true
    }
}

struct Health;

#[controller("/health", skip(sign))]
impl Health {
    #[get]
    fn check() -> bool {
        true
    }
}

async fn site() -> Client {
    Client::new(
        Api::new()
            .controller(Site)
            .common::<App>()
            .controller(Users)
            .controller(Health),
    )
    .await
}

#[actix_web::test]
async fn they_are_checked_on_a_route_that_never_reads_them() {
    let client = site().await;
    assert_eq!(ok(&client.get("/site/ping?sign=abc").await), true);
    assert_eq!(
        faults(&client.get("/site/ping").await),
        ["query sign missing"]
    );
    assert_eq!(
        faults(&client.get("/site/ping?sign=ab&version=x").await),
        ["query sign length", "query version invalid"]
    );
}

#[actix_web::test]
async fn a_method_reads_them_and_their_faults_come_once_with_its_own() {
    let client = site().await;
    answers(
        &client,
        "/site/read",
        json!({"sign": " abc ", "id": 1}),
        json!([{"sign": "abc", "version": 0}, 1]),
    )
    .await;
    let expected = ["body sign missing", "query version max", "body id min"];
    refuses(
        &client,
        "/site/read?version=10",
        json!({"id": 0}),
        &expected,
    )
    .await;
}

#[actix_web::test]
async fn wrapping_them_in_the_arguments_name_changes_nothing() {
    let sent = json!({"sign": "abc", "id": 1, "app": {"sign": "too long", "version": 99}});
    answers(
        &site().await,
        "/site/read",
        sent,
        json!([{"sign": "abc", "version": 0}, 1]),
    )
    .await;
}

#[actix_web::test]
async fn an_argument_replaces_the_controllers_field_which_replaces_the_apis() {
    let client = site().await;
    assert_eq!(ok(&client.get("/site/replaced").await), json!([null]));
    assert_eq!(
        ok(&client.get("/site/replaced?sign=12345").await),
        json!([12345])
    );
    assert_eq!(
        faults(&client.get("/site/replaced?version=10").await),
        ["query version max"]
    );

    assert_eq!(
        ok(&client
            .get("/users/login?sign=abc&code=1234&version=20")
            .await),
        json!({"code": "1234", "version": 20})
    );
    assert_eq!(
        faults(
            &client
                .get("/users/login?sign=abc&code=1234&version=5")
                .await
        ),
        ["query version min"]
    );
    assert_eq!(
        faults(&client.get("/users/login?code=1234").await),
        ["query sign missing"]
    );
    assert_eq!(
        ok(&client.get("/users/own?sign=abc&code=1234&version=15").await),
        15
    );
    assert_eq!(
        faults(&client.get("/users/own?sign=abc&version=15").await),
        ["query code missing"]
    );
}

#[actix_web::test]
async fn skip_cancels_only_what_it_names() {
    let client = site().await;
    for uri in [
        "/site/skipped",
        "/site/skipped?sign=x",
        "/health",
        "/users/quick",
    ] {
        assert_eq!(ok(&client.get(uri).await), true, "{uri}");
    }
    assert_eq!(
        faults(&client.get("/site/skipped?version=10").await),
        ["query version max"]
    );
    assert_eq!(
        faults(&client.get("/health?version=10").await),
        ["query version max"]
    );
}

#[actix_web::test]
async fn open_makes_the_apis_optional_but_not_the_controllers() {
    let client = site().await;
    assert_eq!(ok(&client.get("/site/open").await), json!([null]));
    assert_eq!(ok(&client.get("/site/open?version=1").await), json!([null]));
    assert_eq!(
        ok(&client.get("/site/open?sign=abc").await),
        json!([{"sign": "abc", "version": 0}])
    );
    assert_eq!(
        faults(&client.get("/site/open?sign=ab").await),
        ["query sign length"]
    );
    assert_eq!(
        faults(&client.get("/users/open").await),
        ["query code missing"]
    );
}

#[actix_web::test]
async fn they_are_not_unknown_fields() {
    let client = site().await;
    answers(
        &client,
        "/site/notes",
        json!({"sign": "abc", "text": "hi"}),
        json!({"text": "hi"}),
    )
    .await;
    refuses(
        &client,
        "/site/notes",
        json!({"sign": "abc", "text": "hi", "x": 1}),
        &["body x unknown_field"],
    )
    .await;
}

#[actix_web::test]
async fn several_types_add_up_and_may_read_headers() {
    let client = Client::new(
        Api::new()
            .common::<App>()
            .common::<Device>()
            .controller(Site),
    )
    .await;
    assert_eq!(
        faults(&client.get("/site/ping?x_device=a").await),
        ["query sign missing", "header X-Device missing"]
    );
    assert_eq!(
        ok(&client
            .get("/site/ping?sign=abc")
            .header("x-device", "a")
            .await),
        true
    );
}

#[test]
fn asking_for_what_a_route_cannot_have_is_refused_at_mount() {
    struct Faulty;

    #[controller]
    impl Faulty {
        #[get("/a")]
        fn replaces(#[common] _app: App, _sign: u8) {}

        #[get("/b", skip(sign))]
        fn skips(#[common] _app: App) {}

        #[get("/c", skip(signature))]
        fn misspells() {}

        #[get("/d", open)]
        fn insists(#[common] _app: App) {}

        #[get("/e")]
        fn undeclared(#[common] _device: Device) {}
    }

    let parts = [
        "Faulty::replaces",
        "Faulty::skips",
        "Faulty::misspells",
        "signature",
        "Faulty::insists",
        "Faulty::undeclared",
    ];
    refused_at_mount(Api::new().common::<App>().controller(Faulty), &parts);
}
