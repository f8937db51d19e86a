//! `?s=` services, three levels of parameters, and the sources of a whole API, as in PhalApi.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::rules::formats::answers;
use crate::support::{faults, ok};

#[derive(Deserialize, Validate)]
struct AppParams {
    #[rule(not_blank)]
    sign: String,
    #[serde(default = "first_version")]
    version: String,
}

fn first_version() -> String {
    "1.0.0".into()
}

#[derive(Deserialize, Validate)]
struct Captcha {
    #[rule(length = 4)]
    code: String,
}

struct Site;

#[controller(auto)]
impl Site {
    #[route(method = "GET", method = "POST", open)]
    pub fn index(#[bind(default = "guest")] name: String) -> String {
        name
    }

    pub fn about(#[common] app: AppParams, params: Params) -> Value {
        let route = params.route();
        json!({
            "version": app.version,
            "service": [route.namespace(), route.controller(), route.action()],
            "agent": params.request().headers().get("User-Agent").and_then(|agent| agent.to_str().ok()),
            "name": params.get("name").unwrap_or("guest"),
            "all": params.all(),
        })
    }
}

struct User;

#[controller(auto, common = Captcha)]
impl User {
    pub fn login(name: String, #[rule(length = 6..)] _password: String) -> String {
        name
    }

    #[get(skip(sign))]
    pub fn reset(#[rule(length = 6)] code: String) -> String {
        code
    }
}

fn api() -> Api {
    Api::new()
        .envelope(Envelope::ret())
        .service_endpoint("/")
        .common::<AppParams>()
        .controller(Site)
        .controller(User)
}

fn success(data: &str) -> Value {
    json!({"ret": 200, "data": data, "msg": ""})
}

#[actix_web::test]
async fn application_class_and_method_parameters_add_up() {
    let client = Client::new(api()).await;
    let sent = json!({"s": "App.User.Login", "sign": "x", "code": "1234", "name": "lin", "password": "secret"});
    answers(&client, "/", sent, success("lin")).await;

    let mut found = faults(&client.get("/?s=User.Login&name=lin&password=short").await);
    found.sort();
    assert_eq!(
        found,
        [
            "query code missing",
            "query password length",
            "query sign missing"
        ]
    );
}

#[actix_web::test]
async fn a_method_overrides_or_cancels_a_wider_rule() {
    let client = Client::new(api()).await;
    assert_eq!(
        ok(&client.get("/?s=User.Reset&code=123456").await),
        success("123456")
    );
    assert_eq!(
        faults(&client.get("/?s=User.Reset&code=1234").await),
        ["query code length"]
    );
}

#[actix_web::test]
async fn a_whitelisted_service_needs_no_signature() {
    let client =
        Client::new(api().filter(|_: Params| async { Err(ApiError::forbidden("bad sign")) })).await;
    assert_eq!(ok(&client.get("/").await), success("guest"));
    assert_eq!(
        ok(&client.get("/?service=App.Site.Index&name=lin").await),
        success("lin")
    );
    assert_eq!(client.get("/?s=Site.About&sign=x").await.status(), 403);
}

#[actix_web::test]
async fn a_failure_is_a_200_only_with_always_ok() {
    for (envelope, status) in [(Envelope::ret(), 400), (Envelope::ret().always_ok(), 200)] {
        let reply = Client::new(api().envelope(envelope))
            .await
            .get("/?s=Site.About")
            .await;
        let body = reply.json();
        assert_eq!(reply.status(), status);
        assert_eq!(
            json!([body["ret"], body["data"], body["msg"]]),
            json!([400, {}, "sign is required"])
        );
    }
}

#[actix_web::test]
async fn the_request_gives_raw_values_headers_and_the_service() {
    let reply = Client::new(api())
        .await
        .get("/?s=Site.About&sign=x")
        .header("user-agent", "curl")
        .await;
    let expected = json!({
        "version": "1.0.0",
        "service": ["App", "Site", "about"],
        "agent": "curl",
        "name": "guest",
        "all": {"s": "Site.About", "sign": "x"},
    });
    assert_eq!(ok(&reply)["data"], expected);
}

#[actix_web::test]
async fn unlike_phalapi_a_body_only_api_still_finds_the_service_in_the_query() {
    let client = Client::new(api().precedence([Source::Body])).await;
    let sent = json!({"sign": "x", "code": "1234", "name": "body", "password": "secret"});
    answers(&client, "/?s=User.Login&name=query", sent, success("body")).await;
    assert_eq!(ok(&client.post("/?name=query").await), success("guest"));
}

#[actix_web::test]
async fn the_data_may_be_xml_or_an_encoded_payload() {
    let from_hex = |params: &mut Params| {
        let Some(hex) = params.get("data") else {
            return Ok(());
        };
        let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
        let bytes: Option<Vec<u8>> = hex.as_bytes().chunks(2).map(byte).collect();
        let body = bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok());
        params.replace_body(body.ok_or_else(|| ApiError::bad_request("data is not hex JSON"))?);
        Ok(())
    };
    let client = Client::new(api().rewrite(from_hex)).await;
    let hex: String = r#"{"name":"lin"}"#.bytes().map(|byte| format!("{byte:02x}")).collect();
    answers(
        &client,
        "/?s=Site.Index",
        json!({"data": hex}),
        success("lin"),
    )
    .await;
    let xml = client
        .post("/?s=Site.Index")
        .body("text/xml", "<xml><name><![CDATA[lin]]></name></xml>")
        .await;
    assert_eq!(ok(&xml), success("lin"));
}
