//! ETags: a 304 for a client whose copy is current, and a 412 for an update that would overwrite a newer one.
//!
//! Start it with `cargo run --example etags`, and try:
//!
//! ```console
//! $ curl -i localhost:8080/notice
//! HTTP/1.1 200 OK
//! etag: "1"
//!
//! "Open"
//! $ curl -i localhost:8080/notice -H 'If-None-Match: "1"'
//! HTTP/1.1 304 Not Modified
//! $ curl -X PUT localhost:8080/notice -H 'If-Match: "1"' -d text=Closed
//! "Closed"
//! $ curl -X PUT localhost:8080/notice -H 'If-Match: "1"' -d text=Moved
//! {…"status":412,"detail":"Somebody else has changed it",…}
//! ```

use std::future::{Ready, ready};
use std::sync::{Mutex, MutexGuard, PoisonError};

use actix_controller::{DescribeInput, IntoReply, Operation, Schema, prelude::*};
use actix_web::http::StatusCode;
use actix_web::http::header::{ETAG, EntityTag, Header, IF_MATCH, IfMatch, IfNoneMatch};
use actix_web::{App, FromRequest, HttpRequest, HttpServer, dev::Payload};
use serde_json::json;

fn tag(version: u64) -> EntityTag {
    EntityTag::new_strong(version.to_string())
}

fn text() -> Schema {
    Schema::from(json!({ "type": "string" }))
}

/// The reply to a GET, which is left out if the client has this version.
struct Tagged<T> {
    version: u64,
    value: T,
}

impl<T> IntoReply for Tagged<T> {
    type Value = T;

    fn into_reply(self, request: &HttpRequest) -> Result<Reply<T>, ApiError> {
        let current = tag(self.version);
        let is_known = match IfNoneMatch::parse(request) {
            Ok(IfNoneMatch::Any) => true,
            Ok(IfNoneMatch::Items(known)) => known.iter().any(|known| known.weak_eq(&current)),
            Err(_) => false,
        };
        let reply = Reply::new(self.value).header(ETAG, current);
        Ok(if is_known {
            reply.status(StatusCode::NOT_MODIFIED)
        } else {
            reply
        })
    }

    fn describe(operation: &mut Operation) {
        operation
            .parameter(
                Source::Header,
                "If-None-Match",
                text(),
                "The ETag of your copy.",
            )
            .header("ETag", "The current version.")
            .status(304, "Your copy is current");
    }
}

/// The version that an update is based on.
struct Precondition(IfMatch);

impl Precondition {
    fn check(&self, version: u64) -> Result<(), ApiError> {
        match &self.0 {
            IfMatch::Items(known) if !known.iter().any(|known| known.strong_eq(&tag(version))) => {
                Err(ApiError::new(
                    StatusCode::PRECONDITION_FAILED,
                    "Somebody else has changed it",
                ))
            }
            _ => Ok(()),
        }
    }
}

impl FromRequest for Precondition {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let sent = IfMatch::parse(request)
            .ok()
            .filter(|_| request.headers().contains_key(IF_MATCH));
        let missing = || ApiError::new(StatusCode::PRECONDITION_REQUIRED, "Send If-Match");
        ready(sent.map(Self).ok_or_else(missing))
    }
}

impl DescribeInput for Precondition {
    type Data = ();

    fn describe(operation: &mut Operation, _: Schema) {
        operation
            .required_parameter(Source::Header, "If-Match", text(), "The ETag of your copy.")
            .failure(412, "Your copy is not current")
            .failure(428, "If-Match is missing");
    }
}

/// A version, and its text.
struct Notice(Mutex<(u64, String)>);

#[controller("/notice")]
impl Notice {
    #[get]
    fn show(&self) -> Tagged<String> {
        let (version, value) = self.current().clone();
        Tagged { version, value }
    }

    #[put]
    fn replace(
        &self,
        precondition: Precondition,
        text: String,
        #[out(header = "ETag")] etag: &mut String,
    ) -> Result<String, ApiError> {
        // The check and the change share one lock. In a database, they are one `UPDATE … WHERE version = ?`.
        let mut current = self.current();
        precondition.check(current.0)?;
        *current = (current.0 + 1, text.clone());
        *etag = tag(current.0).to_string();
        Ok(text)
    }

    fn current(&self) -> MutexGuard<'_, (u64, String)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn api() -> Api {
    Api::new().controller(Notice(Mutex::new((1, "Open".into()))))
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let api = api();
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn only_a_client_with_the_current_version_may_update() {
    let client = actix_controller::testing::Client::new(api()).await;
    let show = || {
        client
            .get("/notice")
            .header("if-none-match", r#""0", W/"1""#)
    };
    let unchanged = show().await;
    assert_eq!((unchanged.status().as_u16(), unchanged.text()), (304, ""));
    assert_eq!(unchanged.header("etag"), Some(r#""1""#));

    let replace = || client.put("/notice").json(&json!({ "text": "Closed" }));
    assert_eq!(replace().await.status(), 428);
    assert_eq!(
        replace().header("if-match", r#""1""#).await.header("etag"),
        Some(r#""2""#)
    );
    assert_eq!(replace().header("if-match", r#""1""#).await.status(), 412);
    assert_eq!(show().await.json(), "Closed");
}

#[cfg(feature = "openapi")]
#[test]
fn the_document_shows_both_conditions() {
    let notice = &api().openapi()["paths"]["/notice"];
    let (show, replace) = (&notice["get"], &notice["put"]);
    assert_eq!(show["parameters"][0]["name"], "If-None-Match");
    assert_eq!(
        show["responses"]["200"]["content"]["application/json"]["schema"]["type"],
        "string"
    );
    assert_eq!(
        show["responses"]["304"],
        json!({ "description": "Your copy is current" })
    );
    assert_eq!(replace["parameters"][0]["required"], true);
    assert_eq!(
        replace["responses"]["412"]["description"],
        "Your copy is not current"
    );
}
