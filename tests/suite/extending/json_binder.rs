//! `JsonBinder` reads JSON as a whole body is read.

use actix_controller::testing::Client;
use actix_controller::{JsonBinder, prelude::*};
use actix_web::web::Bytes;
use serde::{Deserialize, Serialize};
use tests::JSON;

#[derive(Debug, Serialize, Deserialize, Validate)]
struct Order {
    #[rule(trim, not_blank)]
    title: String,
    #[rule(min = 1)]
    copies: u8,
    tags: Vec<String>,
    inner: Option<Box<Order>>,
}

struct Orders;

#[controller(body_limit = 120)]
impl Orders {
    #[post("/whole")]
    fn whole(#[body(whole)] orders: Vec<Order>) -> Vec<Order> {
        orders
    }

    #[post("/bound")]
    fn bound(
        binder: JsonBinder,
        #[query] times: Option<usize>,
        text: Bytes,
    ) -> Result<Vec<Order>, ApiError> {
        binder.bind(text.repeat(times.unwrap_or(1)))
    }
}

#[actix_web::test]
async fn it_gives_what_a_whole_body_gives_under_every_setting() {
    let texts: [&[u8]; 14] = [
        br#"[{"title":" <b> ","copies":1,"tags":[]}]"#,
        br#"[{"title":"a","copies":"2"}]"#,
        br#"[{"title":" ","copies":0,"tags":[]},{"copies":300}]"#,
        br#"[{"title":"a","copies":1,"tags":[],"extra":1}]"#,
        br#"[{"title":"a","title":"b","copies":1,"tags":[]}]"#,
        br#"[{"title":"a","copies":1,"tags":[],"inner":{"title":"b","copies":1,"tags":[]}}]"#,
        br#"{"title":"a","copies":1,"tags":[]}"#,
        b"\xef\xbb\xbf[]",
        b"[\"\xff\"]",
        b"[] []",
        b"[",
        b"null",
        b" ",
        b"",
    ];
    let settings: [fn(Api) -> Api; 5] = [
        |api| api,
        Api::strict,
        Api::escape_html,
        |api| api.depth_limit(3),
        Api::general_path_only,
    ];
    let mut statuses = Vec::new();
    for set in settings {
        let client = Client::new(set(Api::new().controller(Orders))).await;
        for text in texts {
            let whole = client.post("/whole").body(JSON, text).await;
            let bound = client.post("/bound").body("text/plain", text).await;
            assert_eq!(
                (bound.status(), bound.text()),
                (whole.status(), whole.text()),
                "{}",
                text.escape_ascii()
            );
            statuses.push(whole.status());
        }
        assert_eq!(
            client
                .post("/bound?times=2")
                .body("text/plain", [b' '; 61])
                .await
                .status(),
            413
        );
    }
    assert!(statuses.iter().filter(|status| status.is_success()).count() > 15);
}

#[derive(Debug, Deserialize, Validate)]
struct Traced {
    #[bind(header)]
    _trace: String,
}

#[test]
fn the_default_binder_needs_no_request() {
    let binder = JsonBinder::default();
    let bound = std::thread::spawn(move || binder.bind::<Vec<u8>>("[1, \"2\"]"));
    assert_eq!(bound.join().unwrap().unwrap(), [1, 2]);

    let error = JsonBinder::default()
        .bind::<Traced>(r#"{"_trace":"forged"}"#)
        .unwrap_err();
    assert_eq!(error.status(), 500);
    assert!(
        error
            .message()
            .contains("its field `_trace` cannot come from the header"),
        "{error}"
    );
}

struct Values;

#[controller]
impl Values {
    #[post("/")]
    fn whole(#[body(whole)] value: serde_json::Value) -> serde_json::Value {
        value
    }
}

#[actix_web::test]
async fn null_is_no_value_on_any_path() {
    for api in [Api::new(), Api::new().general_path_only()] {
        let reply = Client::new(api.controller(Values))
            .await
            .post("/")
            .body(JSON, " null")
            .await;
        assert_eq!(crate::support::faults(&reply), ["body  missing"]);
    }
    let error = JsonBinder::default()
        .bind::<serde_json::Value>("null")
        .unwrap_err();
    assert_eq!(error.faults()[0].code(), "missing");
}
