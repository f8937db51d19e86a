//! Interceptors: their order, their failures, and what a `Call` gives them. `access/intercepted.rs` tests who reaches them.

use std::sync::atomic::{AtomicU32, Ordering};

use actix_controller::testing::Client;
use actix_controller::{Call, Interceptor, Operation, prelude::*};
use actix_web::http::header::HeaderName;
use actix_web::{HttpResponse, Result, web};
use serde_json::json;

use crate::logs::logged;
use crate::openapi::{inlined, keys};
use crate::support::{client, faults};

fn with_header(
    mut response: HttpResponse,
    name: &'static str,
    value: impl ToString,
) -> HttpResponse {
    response.headers_mut().append(
        HeaderName::from_static(name),
        value.to_string().try_into().unwrap(),
    );
    response
}

/// Adds its name to a header on the way out.
struct Mark(&'static str);

impl Interceptor for Mark {
    async fn intercept(&self, call: Call<'_>) -> Result<HttpResponse> {
        Ok(with_header(call.run().await, "x-marks", self.0))
    }

    fn describe(&self, operation: &mut Operation) {
        operation.header(format!("X-{}", self.0), "");
    }
}

#[derive(Default)]
struct Count(AtomicU32);

impl Interceptor for Count {
    async fn intercept(&self, call: Call<'_>) -> Result<HttpResponse> {
        Ok(with_header(
            call.run().await,
            "x-count",
            self.0.fetch_add(1, Ordering::Relaxed) + 1,
        ))
    }
}

struct Levels;

#[controller(intercept = Mark("controller"), intercept = Count::default())]
impl Levels {
    #[get("/a", public, open, intercept = Mark("outer"), intercept = Mark("inner"))]
    fn a() {}

    #[get("/b")]
    #[post("/b")]
    #[put("/b", hidden)]
    fn b() {}
}

#[actix_web::test]
async fn those_of_the_api_are_outermost_and_all_are_shared() {
    let api = Api::new()
        .intercept(Mark("first"))
        .controller(Levels)
        .intercept(Mark("second"));
    let (one, other) = (
        Client::new(api.clone()).await,
        Client::new(api.clone()).await,
    );
    let reply = one.get("/a").await;
    let marks: Vec<_> = reply.headers().get_all("x-marks").collect();
    assert_eq!(marks, ["inner", "outer", "controller", "second", "first"]);
    assert_eq!(other.post("/b").await.header("x-count"), Some("2"));
    assert_eq!(
        client(Levels).await.get("/b").await.header("x-count"),
        Some("1")
    );

    let headers = &inlined(&api)["paths"]["/b"]["get"]["responses"]["204"]["headers"];
    assert_eq!(keys(headers), ["X-controller", "X-first", "X-second"]);
    let ids: Vec<_> = api
        .routes()
        .iter()
        .map(|route| route.operation_id().to_owned())
        .collect();
    assert_eq!(
        ids,
        ["Levels.a", "Levels.b.get", "Levels.b.post", "Levels.b.put"]
    );
}

async fn watch(call: Call<'_>) -> Result<HttpResponse> {
    let response = call.run().await;
    let status = response
        .error()
        .map(|error| error.as_response_error().status_code().as_u16());
    Ok(with_header(response, "x-error", status.unwrap_or(0)))
}

async fn misbehave(call: Call<'_>) -> Result<HttpResponse> {
    match call.request().query_string() {
        "refuse" => Err(ApiError::forbidden("Not now").into()),
        "panic" => panic!("an interceptor panics"),
        "interim" => Ok(HttpResponse::Continue().finish()),
        _ => Ok(call.run().await),
    }
}

struct Failing;

#[controller]
impl Failing {
    #[get("/", intercept = misbehave)]
    fn show(case: u8) -> Result<u8, ApiError> {
        match case {
            0 => Ok(0),
            1 => Err(ApiError::conflict("Taken")),
            _ => panic!("a method panics"),
        }
    }
}

#[actix_web::test]
async fn every_failure_further_inside_is_a_finished_response() {
    for always_ok in [false, true] {
        let envelope = if always_ok {
            Envelope::status().always_ok()
        } else {
            Envelope::status()
        };
        let client = Client::new(
            Api::new()
                .envelope(envelope)
                .intercept(watch)
                .controller(Failing),
        )
        .await;
        let rows = [
            ("case=1", 409),
            ("case=2", 500),
            ("case=x", 400),
            ("refuse", 403),
            ("panic", 500),
            ("interim", 500),
        ];
        for (query, status) in rows {
            let (reply, lines) = logged(client.get(format!("/?{query}")).into_future()).await;
            assert_eq!(
                reply.header("x-error"),
                Some(&*status.to_string()),
                "{query}"
            );
            assert_eq!(reply.json()["status"], status, "{query}");
            assert_eq!(reply.status(), if always_ok { 200 } else { status });
            let logs = lines
                .iter()
                .filter(|line| line.starts_with("error="))
                .count();
            assert_eq!(logs, usize::from(status == 500), "{query}: {lines:?}");
        }
        assert_eq!(client.get("/?case=0").await.header("x-error"), Some("0"));
    }
}

async fn measure(call: Call<'_>) -> Result<HttpResponse> {
    let (body, again) = (call.body().await?, call.body().await?);
    assert_eq!(body, again);
    Ok(with_header(call.run().await, "x-length", body.len()))
}

struct Bodies;

#[controller(intercept = measure, body_limit = 20, upload_limit = 1000)]
impl Bodies {
    #[route("/bound", method = "GET", method = "POST")]
    fn bound(text: String) -> String {
        text
    }

    #[post("/raw")]
    fn raw(bytes: web::Bytes) -> usize {
        bytes.len()
    }

    #[post("/actix")]
    fn actix(list: web::Json<Vec<u8>>) -> usize {
        list.len()
    }

    #[post("/upload")]
    fn upload(file: Upload) -> u64 {
        file.size()
    }
}

#[actix_web::test]
async fn the_method_still_gets_the_body() {
    let client = Client::new(Api::new().service_endpoint("/rpc").controller(Bodies)).await;
    let rows = [
        (client.get("/bound?text=a"), json!("a"), "0"),
        (
            client.post("/bound").form(&[("text", "a")]),
            json!("a"),
            "6",
        ),
        (
            client
                .post("/rpc?s=Bodies.bound")
                .json(&json!({ "text": "a" })),
            json!("a"),
            "12",
        ),
        (
            client.post("/raw").body("image/png", [0; 20]),
            json!(20),
            "20",
        ),
        (client.post("/actix").json(&[1, 2]), json!(2), "5"),
        (
            client.post("/upload").file("file", "a", "a/b", [0; 500]),
            json!(500),
            "658",
        ),
    ];
    for (request, value, length) in rows {
        let reply = request.await;
        assert_eq!(
            (reply.json(), reply.header("x-length")),
            (value, Some(length))
        );
    }
    assert_eq!(
        client
            .post("/raw")
            .body("image/png", [0; 21])
            .await
            .status(),
        413
    );
    assert_eq!(
        client
            .post("/bound")
            .form(&[("text", "a".repeat(20))])
            .await
            .status(),
        413
    );
    assert_eq!(
        client
            .post("/upload")
            .file("file", "a", "a/b", [0; 1000])
            .await
            .status(),
        413
    );
}

struct Team;

#[extractor]
impl Team {
    fn check(#[query] team: u8) -> Option<Self> {
        (team == 1).then_some(Self)
    }
}

struct Teams;

#[controller(intercept = async |call: Call<'_>| {
    call.extract::<Team>().await?;
    Ok(call.run().await)
})]
impl Teams {
    #[post("/lenient")]
    fn lenient(#[body] team: u8) -> u8 {
        team
    }

    #[get("/strict", strict)]
    fn strict() {}
}

#[actix_web::test]
async fn what_an_interceptor_checked_is_what_the_method_gets() {
    let client = client(Teams).await;
    let send = |uri, team: u8| client.post(uri).json(&json!({ "team": team }));
    assert_eq!(send("/lenient?team=1", 1).await.json(), 1);
    assert_eq!(send("/lenient?team=2", 2).await.status(), 404);
    assert_eq!(
        faults(&send("/lenient?team=1", 2).await),
        ["body team duplicate"]
    );
    assert_eq!(faults(&send("/lenient", 1).await), ["query team missing"]);
    assert_eq!(
        faults(&client.get("/strict?team=1").await),
        ["query team unknown_field"]
    );
}
