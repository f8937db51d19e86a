//! Every way into a method meets the same guards, middleware, filters, rules and limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use actix_controller::prelude::*;
use actix_controller::testing::{Client, Request};
use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::{Next, from_fn};
use actix_web::{Error, HttpRequest, HttpResponse, guard};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::rules::formats::urlencoded;

const FORM: &str = "application/x-www-form-urlencoded";
const PASSES: [&str; 5] = [
    "x-controller-guard",
    "x-route-guard",
    "x-controller-wrap",
    "x-route-wrap",
    "x-common",
];

async fn demand(
    header: &'static str,
    request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> Result<ServiceResponse, Error> {
    if request.headers().contains_key(header) {
        Ok(next.call(request).await?.map_into_boxed_body())
    } else {
        Ok(request.into_response(HttpResponse::Unauthorized().body(header)))
    }
}

#[derive(Deserialize, Validate)]
struct Common {
    #[bind(header)]
    #[rule(not_blank)]
    x_common: String,
}

struct Vault {
    calls: Arc<AtomicUsize>,
}

macro_rules! vault {
    ($($method:ident($($option:tt)*);)*) => {
        #[controller(
            auto,
            guard = guard::Header("x-controller-guard", "1"),
            wrap = from_fn(|request, next| demand("x-controller-wrap", request, next)),
        )]
        impl Vault {$(
            #[post(
                guard = guard::Header("x-route-guard", "1"),
                wrap = from_fn(|request, next| demand("x-route-wrap", request, next)),
                body_limit = 1000,
                upload_limit = 5000,
                $($option)*
            )]
            fn $method(&self, #[rule(max = 100)] amount: u32, #[body] _note: Option<Value>) -> u32 {
                self.calls.fetch_add(1, Ordering::Relaxed);
                amount
            }
        )*}
    };
}

vault! {
    pay();
    pairs(tail = "pairs");
    positional(tail = "positional");
}

#[derive(Clone, Copy, Debug)]
enum Way {
    Direct,
    EscapedPath,
    TrailingSlash,
    EndpointByQuery,
    EndpointByForm,
    EndpointByJson,
    EndpointByMultipart,
    Pairs,
    Positional,
    Decoder,
    Xml,
    Rewrite,
    EndpointAndDecoder,
    EndpointAndRewrite,
}

const WAYS: [Way; 14] = [
    Way::Direct,
    Way::EscapedPath,
    Way::TrailingSlash,
    Way::EndpointByQuery,
    Way::EndpointByForm,
    Way::EndpointByJson,
    Way::EndpointByMultipart,
    Way::Pairs,
    Way::Positional,
    Way::Decoder,
    Way::Xml,
    Way::Rewrite,
    Way::EndpointAndDecoder,
    Way::EndpointAndRewrite,
];

/// A request that passes everything, until a test spoils one part.
struct Attempt {
    amount: u32,
    note: Value,
    query: String,
    without: &'static str,
}

impl Default for Attempt {
    fn default() -> Self {
        Self {
            amount: 100,
            note: json!("hi"),
            query: String::new(),
            without: "",
        }
    }
}

impl Attempt {
    fn by<'c>(&self, way: Way, client: &'c Client) -> Request<'c> {
        let Self {
            amount,
            note,
            query,
            without,
        } = self;
        let post = |uri: &str| {
            let passes = PASSES.into_iter().filter(|pass| pass != without);
            passes.fold(client.post(format!("{uri}{query}")), |request, pass| {
                request.header(pass, "1")
            })
        };
        let body = json!({"amount": amount, "note": note});
        let named = json!({"s": "Vault.Pay", "amount": amount, "note": note});
        let note_only = urlencoded(&json!({"note": note}));
        match way {
            Way::Direct => post("/vault/pay?").json(&body),
            Way::EscapedPath => post("/v%61ult/p%61y?").json(&body),
            Way::TrailingSlash => post("/vault/pay/?").json(&body),
            Way::EndpointByQuery => post("/?s=Vault.Pay").json(&body),
            Way::EndpointByForm => post("/?").body(FORM, urlencoded(&named)),
            Way::EndpointByJson => post("/?").json(&named),
            Way::EndpointByMultipart => {
                let (name, text) = note_only.split_once('=').unwrap();
                let name = name.replace("%5B", "[").replace("%5D", "]");
                post("/?")
                    .text(&name, text)
                    .text("amount", &amount.to_string())
                    .text("s", "Vault.Pay")
            }
            Way::Pairs => post(&format!("/vault/pairs/amount/{amount}?")).body(FORM, note_only),
            Way::Positional => post(&format!("/vault/positional/{amount}?")).body(FORM, note_only),
            Way::Decoder => {
                post("/vault/pay?").body("text/x-reversed", reversed(&body.to_string()))
            }
            Way::Xml => post("/vault/pay?").body("text/xml", format!("<r>{}</r>", xml(&body))),
            Way::Rewrite => {
                post("/vault/pay?").json(&json!({"sealed": reversed(&body.to_string())}))
            }
            Way::EndpointAndDecoder => {
                post("/?").body("text/x-reversed", reversed(&named.to_string()))
            }
            Way::EndpointAndRewrite => {
                post("/?s=Vault.Pay").json(&json!({"sealed": reversed(&body.to_string())}))
            }
        }
    }

    /// Asserts that each way in gets `status` and a body that holds `text`.
    async fn gets(self, status: u16, text: &str) {
        let calls = Arc::new(AtomicUsize::new(0));
        let client = vault(&calls).await;
        let mut wrong = Vec::new();
        for way in WAYS {
            let reply = self.by(way, &client).await;
            let called = calls.swap(0, Ordering::Relaxed);
            if reply.status() != status
                || !reply.text().contains(text)
                || called != usize::from(status == 200)
            {
                wrong.push(format!(
                    "{way:?}: {} {}, called {called} times",
                    reply.status(),
                    reply.text()
                ));
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

fn unseal(text: &str) -> Result<Value, ApiError> {
    serde_json::from_str(&reversed(text)).map_err(|_| ApiError::bad_request("not sealed"))
}

fn xml(value: &Value) -> String {
    match value.as_object() {
        Some(members) => members
            .iter()
            .map(|(key, member)| format!("<{key}>{}</{key}>", xml(member)))
            .collect(),
        None => value.to_string().replace('"', ""),
    }
}

async fn vault(calls: &Arc<AtomicUsize>) -> Client {
    let api = Api::new()
        .service_endpoint("/")
        .common::<Common>()
        .depth_limit(6)
        .field_limit(10)
        .file_limit(2)
        .decoder("text/x-reversed", |bytes: &[u8], _: &HttpRequest| {
            unseal(&String::from_utf8_lossy(bytes))
        })
        .rewrite(|params: &mut Params| {
            if let Some(body) = params.get("sealed").map(unseal) {
                params.replace_body(body?);
            }
            Ok(())
        })
        .filter(|params: Params| async move {
            match params.get("amount") {
                Some("13") => Err(ApiError::forbidden("unlucky")),
                _ => Ok(()),
            }
        });
    Client::new(api.controller(Vault {
        calls: Arc::clone(calls),
    }))
    .await
}

#[actix_web::test]
async fn a_good_request_gets_in_each_way() {
    Attempt::default().gets(200, "100").await;
}

#[actix_web::test]
async fn guards_hold() {
    for without in ["x-controller-guard", "x-route-guard"] {
        Attempt {
            without,
            ..Attempt::default()
        }
        .gets(404, "")
        .await;
    }
}

#[actix_web::test]
async fn middleware_holds() {
    for without in ["x-controller-wrap", "x-route-wrap"] {
        Attempt {
            without,
            ..Attempt::default()
        }
        .gets(401, without)
        .await;
    }
}

#[actix_web::test]
async fn filters_hold_and_see_the_value_that_would_bind() {
    Attempt {
        amount: 13,
        ..Attempt::default()
    }
    .gets(403, "unlucky")
    .await;
}

#[actix_web::test]
async fn common_parameters_hold() {
    Attempt {
        without: "x-common",
        ..Attempt::default()
    }
    .gets(400, "X-Common is required")
    .await;
}

#[actix_web::test]
async fn rules_hold() {
    Attempt {
        amount: 101,
        ..Attempt::default()
    }
    .gets(400, "amount must be at most 100")
    .await;
}

#[actix_web::test]
async fn the_routes_body_limit_holds() {
    Attempt {
        note: json!("x".repeat(800)),
        ..Attempt::default()
    }
    .gets(200, "100")
    .await;
    Attempt {
        note: json!("x".repeat(1001)),
        ..Attempt::default()
    }
    .gets(413, "body_limit")
    .await;
}

#[actix_web::test]
async fn the_depth_limit_holds() {
    let nested = |depth| (0..depth).fold(json!("x"), |inner, _| json!({"a": inner}));
    Attempt {
        note: nested(3),
        ..Attempt::default()
    }
    .gets(200, "100")
    .await;
    Attempt {
        note: nested(8),
        ..Attempt::default()
    }
    .gets(400, "depth_limit")
    .await;
}

#[actix_web::test]
async fn the_field_limit_holds() {
    Attempt {
        query: "&k=1".repeat(11),
        ..Attempt::default()
    }
    .gets(400, "field_limit")
    .await;
}

#[actix_web::test]
async fn upload_and_file_limits_hold_when_a_part_names_the_service() {
    let calls = Arc::new(AtomicUsize::new(0));
    let client = vault(&calls).await;
    for (files, size, status, text) in [
        (2, 1500, 200, "100"),
        (1, 5001, 413, "upload_limit"),
        (3, 1, 400, "file_limit"),
    ] {
        let request = Attempt::default().by(Way::EndpointByMultipart, &client);
        let reply = (0..files)
            .fold(request, |request, _| {
                request.file("f", "f.txt", "text/plain", vec![b'x'; size])
            })
            .await;
        assert_eq!(reply.status(), status, "{}", reply.text());
        assert!(reply.text().contains(text), "{}", reply.text());
    }
    assert_eq!(calls.load(Ordering::Relaxed), 1);
}

#[actix_web::test]
async fn consumes_holds_at_the_endpoint_and_under_a_rewrite() {
    struct JsonOnly;

    #[controller]
    impl JsonOnly {
        #[post("/pay", consumes = "json")]
        fn pay(amount: u32) -> u32 {
            amount
        }
    }

    let rewrite = |params: &mut Params| {
        params.replace_body(json!({"amount": 1}));
        Ok(())
    };
    let client = Client::new(
        Api::new()
            .service_endpoint("/")
            .rewrite(rewrite)
            .controller(JsonOnly),
    )
    .await;
    for uri in ["/pay", "/", "/?s=JsonOnly.Pay"] {
        assert_eq!(
            client
                .post(uri)
                .json(&json!({"s": "JsonOnly.Pay"}))
                .await
                .text(),
            "1",
            "{uri}"
        );
        assert_eq!(
            client
                .post(uri)
                .form(&[("s", "JsonOnly.Pay")])
                .await
                .status(),
            415,
            "{uri}"
        );
        assert_eq!(
            client.post(uri).text("s", "JsonOnly.Pay").await.status(),
            415,
            "{uri}"
        );
    }
}
