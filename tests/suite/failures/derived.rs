//! `derive(ApiError)`, and the same by hand.

use std::fmt;
use std::rc::Rc;

use actix_controller::Member;
use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::http::StatusCode;
use actix_web::{App, web};
use serde_json::json;

use crate::logs::logged;
use crate::site::Site;
use crate::support::client;

/// The caller is banned.
#[derive(Debug, ApiError)]
#[api_error(status = 403)]
pub struct BannedUser(Rc<str>);

impl fmt::Display for BannedUser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is banned", self.0)
    }
}

#[derive(Debug, thiserror::Error, ApiError)]
pub enum OrderError {
    /// No book has this id.
    #[error("no book has the id {0}")]
    #[api_error(status = 404)]
    UnknownBook(i64),

    #[error("is used up")]
    #[api_error(status = 409, field = "coupon", kind = "coupon_gone")]
    CouponUsed,

    /// There are too few.
    #[error("only {left} left")]
    #[api_error(status = 409, code = 1001, data)]
    SoldOut { left: u32 },

    #[error("the secret queue holds {length}")]
    #[api_error(status = 503, field = "queue", data)]
    Busy { length: u32 },

    #[error("{0}")]
    #[api_error(transparent)]
    Banned(BannedUser),

    #[error(transparent)]
    #[api_error(transparent)]
    Other(#[from] ApiError),

    #[error("the disk failed")]
    Disk(#[from] std::io::Error),

    #[error(transparent)]
    Unexpected(#[from] anyhow::Error),
}

#[derive(Debug, thiserror::Error, ApiError)]
enum Generic<T, E> {
    #[error("taken")]
    #[api_error(status = 409, data)]
    Taken { by: T },
    #[error("inner")]
    #[api_error(transparent)]
    Inner { cause: E },
}

pub struct Orders;

#[controller]
impl Orders {
    #[get("/{case}")]
    pub fn fail(case: &str) -> Result<u8, OrderError> {
        Err(match case {
            "book" => OrderError::UnknownBook(7),
            "coupon" => OrderError::CouponUsed,
            "sold" => OrderError::SoldOut { left: 2 },
            "busy" => OrderError::Busy { length: 9 },
            "banned" => OrderError::Banned(BannedUser("eve".into())),
            "disk" => std::io::Error::other("sector 5").into(),
            "anyhow" => anyhow::anyhow!("sector 5")
                .context("the disk failed")
                .into(),
            "bad-header" => ApiError::conflict("x").with_header("x", "a\nb").into(),
            _ => ApiError::new(StatusCode::TOO_MANY_REQUESTS, "Slow down")
                .with_kind("rate_limit")
                .with_fault("a", "x", "first")
                .with_fault("b", "y", "second")
                .with_data([1])
                .with_header("retry-after", 30)
                .into(),
        })
    }
}

#[actix_web::test]
async fn each_option_shows_in_the_problem() {
    let client = client(Orders).await;
    let rows = [
        (
            "/book",
            r#""title":"Not Found","status":404,"kind":"unknown_book","detail":"no book has the id 7","errors":[]"#,
        ),
        (
            "/coupon",
            r#""title":"Conflict","status":409,"kind":"coupon_gone","detail":"is used up","errors":[{"in":"body","name":"coupon","code":"coupon_gone","message":"is used up"}]"#,
        ),
        (
            "/sold",
            r#""title":"Conflict","status":409,"code":1001,"kind":"sold_out","detail":"only 2 left","errors":[],"data":{"left":2}"#,
        ),
        (
            "/busy",
            r#""title":"Service Unavailable","status":503,"kind":"busy","detail":"Service Unavailable","errors":[]"#,
        ),
        (
            "/banned",
            r#""title":"Forbidden","status":403,"kind":"banned_user","detail":"eve is banned","errors":[]"#,
        ),
        (
            "/hand",
            r#""title":"Too Many Requests","status":429,"kind":"rate_limit","detail":"Slow down","errors":[{"in":"body","name":"a","code":"x","message":"first"},{"in":"body","name":"b","code":"y","message":"second"}],"data":[1]"#,
        ),
    ];
    for (path, members) in rows {
        let body = format!(r#"{{"type":"about:blank",{members}}}"#);
        assert_eq!(client.get(path).await.text(), body);
    }
    assert_eq!(client.get("/hand").await.header("retry-after"), Some("30"));
    assert_eq!(client.get("/bad-header").await.status(), 500);
}

#[actix_web::test]
async fn an_unmarked_variant_is_logged_with_its_cause_and_not_sent() {
    let client = client(Orders).await;
    for path in ["/disk", "/anyhow"] {
        let (reply, lines) = logged(client.get(path).into_future()).await;
        let phrase = "Internal Server Error";
        assert_eq!(
            reply.json(),
            json!({"type": "about:blank", "title": phrase, "status": 500, "detail": phrase, "errors": []})
        );
        let log = lines.join(" ");
        assert!(
            log.contains("the disk failed") && log.contains("sector 5"),
            "{log}"
        );
    }
}

#[actix_web::test]
async fn envelopes_gain_kind_and_data_only_when_there_are_some() {
    let custom = Envelope::custom([], [("why", Member::Kind), ("more", Member::Data)]);
    let rows = [
        (
            Envelope::ret(),
            "/sold",
            r#"{"ret":1001,"data":{"left":2},"msg":"only 2 left","errors":[],"kind":"sold_out"}"#,
        ),
        (
            Envelope::ret(),
            "/disk",
            r#"{"ret":500,"data":{},"msg":"Internal Server Error","errors":[]}"#,
        ),
        (
            Envelope::status(),
            "/sold",
            r#"{"status":1001,"success":false,"message":"only 2 left","errors":[],"kind":"sold_out","data":{"left":2}}"#,
        ),
        (
            Envelope::code(),
            "/banned",
            r#"{"code":403,"message":"eve is banned","error":"Forbidden","errors":[],"kind":"banned_user"}"#,
        ),
        (
            custom.clone(),
            "/sold",
            r#"{"why":"sold_out","more":{"left":2}}"#,
        ),
        (custom, "/disk", r#"{"why":null,"more":null}"#),
    ];
    for (envelope, path, body) in rows {
        let client = Client::new(Api::new().envelope(envelope).controller(Orders)).await;
        assert_eq!(client.get(path).await.text(), body);
    }
}

#[actix_web::test]
async fn a_kind_is_translated_with_its_data() {
    let texts = [
        ("kind.sold_out", "nur noch {left}"),
        ("kind.coupon_gone", "ist verbraucht"),
    ];
    let client = Client::new(Api::new().messages("de", texts).controller(Orders)).await;
    let german = |path| client.get(path).header("accept-language", "de");
    let reply = german("/sold").await;
    assert_eq!(reply.json()["detail"], "nur noch 2");
    assert_eq!(reply.header("vary"), Some("accept-language"));
    assert_eq!(
        german("/coupon").await.json()["errors"][0]["message"],
        "ist verbraucht"
    );
    assert_eq!(client.get("/sold").await.json()["detail"], "only 2 left");
}

#[actix_web::test]
async fn it_converts_in_filters_and_plain_handlers() {
    let refuse = async |_: Params| Err(OrderError::UnknownBook(1))?;
    let plain = web::to(async || Err::<&str, _>(OrderError::SoldOut { left: 1 }));
    let app = App::new().route("/plain", plain);
    let site = Site::new(app.service(Api::new().filter(refuse).controller(Orders))).await;
    assert_eq!(site.get("/plain").await.json()["data"], json!({"left": 1}));
    assert_eq!(site.get("/x").await.json()["kind"], "unknown_book");
}

#[test]
fn a_generic_type_converts() {
    let taken = ApiError::from(Generic::<_, ApiError>::Taken { by: "ada" });
    assert_eq!(
        (taken.kind(), taken.data()),
        (Some("taken"), Some(&json!({"by": "ada"})))
    );
    let cause = OrderError::CouponUsed;
    let inner = ApiError::from(Generic::<u8, _>::Inner { cause });
    assert_eq!(inner.faults()[0].name(), "coupon");
}

#[test]
fn thiserrors_transparent_alone_does_not_pass_a_status_on() {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[error(transparent)]
    struct Wrapper(ApiError);

    let inner = || ApiError::conflict("taken");
    assert_eq!(ApiError::from(Wrapper(inner())).status(), 500);
    assert_eq!(ApiError::from(OrderError::Other(inner())).status(), 409);
}
