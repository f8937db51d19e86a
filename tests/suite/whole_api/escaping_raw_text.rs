//! No kind of text gets round `escape_html`, and no key round `depth_limit`.

use std::borrow::Cow;

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::both_paths::clients;
use crate::table::expect;

#[derive(Deserialize)]
struct Note<'a> {
    #[serde(borrow)]
    text: Cow<'a, str>,
}

struct Notes;

#[controller]
impl Notes {
    #[post("/borrowed")]
    fn borrowed(note: Note<'_>) -> String {
        note.text.into_owned()
    }

    #[post("/value")]
    fn value(v: Value) -> Value {
        v
    }

    #[post("/raw")]
    fn raw(v: Box<RawValue>) -> Box<RawValue> {
        v
    }
}

#[actix_web::test]
async fn borrowed_and_raw_text_is_escaped() {
    for client in clients(Api::new().escape_html().controller(Notes)).await {
        let rows = [
            (r#"POST /borrowed {"text":"<b>"}"#, r#""&lt;b&gt;""#),
            ("POST /borrowed text=<b>", r#""&lt;b&gt;""#),
            (r#"POST /raw {"v":["<b>"]}"#, r#"["&lt;b&gt;"]"#),
        ];
        expect(&client, &rows).await;
    }
}

#[actix_web::test]
async fn a_key_that_serde_json_reserves_is_refused() {
    for api in [Api::new(), Api::new().escape_html()] {
        for client in clients(api.controller(Notes)).await {
            for key in ["RawValue", "Number"] {
                let key = format!("$serde_json::private::{key}");
                let line = format!(r#"POST /value {{"v":{{"{key}":"[[\"<b>\"]]"}}}}"#);
                expect(&client, &[(&line, &format!("400 body v.{key} invalid"))]).await;
            }
        }
    }
}
