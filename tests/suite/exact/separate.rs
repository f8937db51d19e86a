//! `separate`, and what is compared beside a whole body.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::expect_on_both_paths;
use crate::logs::logged;
use crate::support::client;
use crate::table::send;

struct Hook;

#[extractor]
impl Hook {
    fn load(id: u32) -> Option<Self> {
        (id == 7).then_some(Self)
    }
}

#[derive(Deserialize, Serialize)]
struct Event {
    id: String,
}

struct Hooks;

#[controller("/{id}", require(Hook))]
impl Hooks {
    #[post("/value")]
    fn value(#[body(separate)] event: Value) -> Value {
        event
    }

    #[post("/struct")]
    fn event(#[bind(separate)] event: Event) -> Event {
        event
    }

    #[post("/scalar")]
    fn scalar(#[body(separate)] id: String) -> String {
        id
    }

    #[post("/whole")]
    fn whole(#[body(whole)] event: Event) -> Event {
        event
    }

    #[post("/whole-separate")]
    fn whole_separate(#[body(whole, separate)] event: Event) -> Event {
        event
    }

    #[post("/items")]
    fn items(#[body(whole)] events: Vec<Event>) -> Vec<Event> {
        events
    }
}

#[actix_web::test]
async fn the_names_of_such_an_argument_are_its_own() {
    let event = r#"{"id":"evt_1"}"#;
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Hooks), &[
        (r#"POST /7/value {"id":"evt_1"}"#, event),
        (r#"POST /7/struct {"id":"evt_1"}"#, event),
        (r#"POST /7/struct {"event":{"id":"evt_1"}}"#, event),
        ("POST /7/struct {}", "400 body id missing"),
        (r#"POST /7/scalar {"id":"evt_1"}"#, r#""evt_1""#),
        (r#"POST /8/value {"id":7}"#, "404"),
        (r#"POST /7/whole-separate {"id":"evt_1"}"#, event),
        (r#"POST /7/whole {"id":"evt_1"}"#, "400 body id duplicate"),
        (r#"POST /7/whole {"id":"7"}"#, r#"{"id":"7"}"#),
        (r#"POST /7/items [{"id":"evt_1"}]"#, r#"[{"id":"evt_1"}]"#),
    ])
    .await;
}

#[actix_web::test]
async fn the_log_of_a_refusal_names_the_option() {
    let client = client(Hooks).await;
    let (_, fields) = logged(send(&client, r#"POST /7/whole {"id":"evt_1"}"#)).await;
    let log = fields.join(" ");
    assert!(
        log.contains("`separate`") && log.contains("Hooks::whole") && !log.contains("evt_1"),
        "{log}"
    );
}
