//! Headers and exposed messages of derived errors, and errors that actix does not know.

use actix_controller::prelude::*;
use serde_json::json;

use crate::logs::logged;
use crate::openapi::keys;
use crate::support::client;

#[derive(Debug, thiserror::Error, ApiError)]
enum Error {
    #[error("Too many requests")]
    #[api_error(status = 429, header("Retry-After" = seconds), header("X-Who" = who), header("X-Limit" = "60"))]
    RateLimited {
        seconds: u32,
        who: String,
        other: u8,
    },
    #[error("Closed for maintenance")]
    #[api_error(status = 503, expose, data, header("Retry-After" = minutes))]
    Maintenance { minutes: u8 },
    #[error("secret")]
    #[api_error(status = 502)]
    Upstream,
}

struct Number;

#[extractor]
impl Number {
    fn parse(text: &str) -> Result<Option<Self>, std::num::ParseIntError> {
        Ok((text.parse::<u8>()? > 0).then_some(Self))
    }
}

struct Failing;

#[controller]
impl Failing {
    #[get("/derived")]
    fn derived(case: u8) -> Result<(), Error> {
        Err(match case {
            0 => Error::RateLimited {
                seconds: 20,
                who: "a\r\nb".into(),
                other: 0,
            },
            1 => Error::Maintenance { minutes: 5 },
            _ => Error::Upstream,
        })
    }

    #[get("/internal")]
    fn internal() -> Result<(), ApiError> {
        Err(ApiError::internal("secret").with_data("secret").expose())
    }

    #[get("/anyhow")]
    async fn anyhow(fails: bool) -> anyhow::Result<Option<u8>> {
        anyhow::ensure!(!fails, ApiError::conflict("secret"));
        Ok(Some(1))
    }

    #[get("/extractor", require(Number))]
    fn extractor() {}
}

#[actix_web::test]
async fn fields_and_literals_become_headers() {
    let reply = client(Failing).await.get("/derived?case=0").await;
    let headers = ["retry-after", "x-who", "x-limit"].map(|name| reply.header(name).unwrap());
    assert_eq!(
        (reply.status().as_u16(), headers),
        (429, ["20", "a%0D%0Ab", "60"])
    );
}

#[actix_web::test]
async fn an_exposed_error_is_sent_and_logged() {
    let client = client(Failing).await;
    let (reply, log) = logged(client.get("/derived?case=1").into_future()).await;
    assert_eq!(
        reply.json(),
        json!({
            "type": "about:blank", "title": "Service Unavailable", "status": 503, "kind": "maintenance",
            "detail": "Closed for maintenance", "errors": [], "data": {"minutes": 5},
        })
    );
    assert!(log.concat().contains("Closed for maintenance"));
}

#[actix_web::test]
async fn any_other_server_error_is_only_logged() {
    let client = client(Failing).await;
    for (uri, status, cause) in [
        ("/derived?case=2", 502, "secret"),
        ("/internal", 500, "secret"),
        ("/anyhow?fails=1", 500, "secret"),
        ("/extractor?text=x", 500, "invalid digit"),
    ] {
        let (reply, log) = logged(client.get(uri).into_future()).await;
        assert_eq!(reply.status(), status, "{uri}");
        assert!(
            log.concat().contains(cause) && !reply.text().contains(cause),
            "{uri}"
        );
    }
    assert_eq!(client.get("/anyhow?fails=0").await.json(), 1);
    assert_eq!(client.get("/extractor?text=0").await.status(), 404);
}

#[test]
fn the_document_shows_headers_and_exposed_statuses() {
    let api = Api::new().controller(Failing);
    for document in [api.openapi(), api.openapi_3_0()] {
        let responses = &document["paths"]["/derived"]["get"]["responses"];
        assert_eq!(
            keys(&responses["429"]["headers"]),
            ["Retry-After", "X-Limit", "X-Who"]
        );
        assert!(responses.get("503").is_some() && responses.get("502").is_none());
    }
}
