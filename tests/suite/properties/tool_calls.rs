//! A tool call and the same HTTP request give the method the same values.

use actix_controller::prelude::*;
use actix_web::web;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde::Deserialize;
use serde_json::{Value, json};
use tests::{InProcess, JSON, Request};

use super::check;
use crate::mcp::{outcome, tool_call};

#[derive(Deserialize)]
struct Search {
    q: String,
}

struct Echo;

#[controller]
impl Echo {
    #[post("/{name}/x/{rest}*", tool)]
    fn all(
        name: String,
        rest: String,
        #[query] q: &str,
        #[query] tags: Vec<String>,
        text: String,
        by_actix: web::Query<Search>,
        path: web::Path<(String, String)>,
    ) -> Value {
        json!([name, rest, q, tags, text, by_actix.q, *path])
    }
}

fn text() -> impl Strategy<Value = String> {
    let special = [
        "/", "%", "%2F", "%25", "%C3", "+", " ", "?", "#", "&", "=", ".", "..", "[", "]", "{",
        "\"", "\\", "\n", "\0", "x", "\u{fffd}", "null",
    ];
    let piece = prop_oneof![
        select(special.to_vec()).prop_map(String::from),
        any::<char>().prop_map(String::from)
    ];
    vec(piece, 0..6).prop_map(|pieces| pieces.concat())
}

#[test]
fn any_text_reaches_the_method_as_it_does_over_http() {
    let server = InProcess::new(Api::new().mcp("/mcp").controller(Echo));
    check(
        (text(), text(), text(), vec(text(), 0..3), text()),
        |(name, rest, q, tags, text)| {
            let encode = |text: &str| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
            let items: String = tags
                .iter()
                .enumerate()
                .map(|(index, tag)| format!("&tags%5B{index}%5D={}", encode(tag)))
                .collect();
            let uri = format!(
                "/{}/x/{}?q={}{items}",
                encode(&name),
                encode(&rest),
                encode(&q)
            );
            let direct = server.send(&Request::post(
                &uri,
                JSON,
                json!({ "text": text }).to_string(),
            ));

            let call = tool_call(
                "echo_all",
                json!({ "name": name, "rest": rest, "q": q, "tags": tags, "text": text }),
            );
            let called = outcome(
                &server
                    .send(&Request::post("/mcp", JSON, call.to_string()))
                    .json()["result"],
            );
            if name.is_empty() {
                prop_assert_eq!(direct.status, 404);
                prop_assert!(
                    called
                        .as_str()
                        .is_some_and(|failure| failure.starts_with("400, name invalid")),
                    "{called}"
                );
            } else {
                prop_assert_eq!(&called["result"], &direct.json());
                prop_assert_eq!(
                    direct.json(),
                    json!([name, rest, q, tags, text, q, [name, rest]])
                );
            }
            Ok(())
        },
    );
}
