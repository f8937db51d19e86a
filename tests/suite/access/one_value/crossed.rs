//! Every declaration against every other, with the name sent in every source and spelling.

use actix_controller::Api;
use actix_web::http::StatusCode;
use actix_web::test::TestRequest;
use actix_web::{App, web};
use serde_json::{Value, json};
use tests::{FORM, JSON};

use super::declarations::{ALL, DEFAULT, Declaration, SEEN, WHOLE_BODIES};
use crate::mcp::tool_call;
use crate::site::Site;

const QUERIES: [&str; 6] = [
    "",
    "team_id=1",
    "teamId=1",
    "team=1",
    "team_id=2",
    "teamId=1&team=2",
];
const BODIES: [&str; 8] = [
    "",
    r#"{"team_id":1}"#,
    r#"{"team_id":3}"#,
    r#"{"teamId":3}"#,
    r#"{"team":3}"#,
    r#"{"filter":{"team_id":3}}"#,
    "[3]",
    "team_id=3",
];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Layout {
    Get,
    Post,
    Variable,
    Scope,
    Pairs,
    Positional,
    Endpoint,
    /// Each body is the arguments of a call.
    Tool,
}

const LAYOUTS: [Layout; 7] = [
    Layout::Get,
    Layout::Post,
    Layout::Variable,
    Layout::Scope,
    Layout::Pairs,
    Layout::Positional,
    Layout::Endpoint,
];

impl Layout {
    /// `None` if the route does not mount.
    async fn site(self, api: Api, method: &Declaration) -> Option<Site> {
        let api = match self {
            Self::Get => (method.get)(api),
            Self::Post | Self::Scope => (method.post)(api),
            Self::Variable => (method.post)(api).prefix("/{team_id}"),
            Self::Pairs => (method.pairs)(api),
            Self::Positional => (method.positional)(api),
            Self::Tool => (method.post)(api).mcp("/mcp"),
            Self::Endpoint => (method.post)(api).service_endpoint("/"),
        };
        api.check().ok()?;
        Some(match self {
            Self::Scope => {
                Site::new(App::new().service(web::scope("/{team_id}").service(api))).await
            }
            _ => Site::new(App::new().service(api)).await,
        })
    }

    fn requests(self) -> impl Iterator<Item = (String, &'static str)> {
        let start = match self {
            Self::Get | Self::Post => "/x?",
            Self::Variable | Self::Scope => "/1/x?",
            Self::Pairs => "/x/teamId/1?",
            Self::Positional => "/x/1?",
            Self::Tool => "/mcp?",
            Self::Endpoint => "/?s=C.x&",
        };
        let bodies = if self == Self::Get {
            &BODIES[..1]
        } else {
            &BODIES
        };
        let with_query = move |query| {
            bodies
                .iter()
                .map(move |body| (format!("{start}{query}"), *body))
        };
        QUERIES.into_iter().flat_map(with_query)
    }

    /// The source that a declaration has chosen here, if any.
    fn source(self, declaration: &Declaration) -> Option<&'static str> {
        match declaration.source {
            "any" if self == Self::Variable => Some("path"),
            "any" | "all" => None,
            named => Some(named),
        }
    }
}

/// A value as it was sent, whatever type has read it.
fn sent(value: &Value) -> Vec<String> {
    match value {
        Value::Null => Vec::new(),
        Value::Array(items) => {
            // A scalar reads a value that is sent twice as one.
            let mut items: Vec<_> = items.iter().flat_map(sent).collect();
            items.dedup();
            items
        }
        Value::String(text) => vec![text.clone()],
        number => Vec::from_iter(Some(number.to_string()).filter(|text| text != DEFAULT)),
    }
}

/// Sends every request, and gives the number that were served.
async fn served(site: &Site, layout: Layout, pair: [&Declaration; 2], are_separate: bool) -> usize {
    let mut count = 0;
    for (uri, body) in layout.requests() {
        let request = if layout == Layout::Get {
            TestRequest::get()
        } else {
            TestRequest::post()
        };
        let content_type = if body.contains('=') { FORM } else { JSON };
        let request = request
            .uri(&uri)
            .insert_header(("content-type", content_type));
        let answer = if layout == Layout::Tool {
            let arguments = serde_json::from_str(body).unwrap_or(json!({}));
            let mut answer = site
                .send(request.set_json(tool_call("c_x", arguments)))
                .await;
            let is_served = answer.json()["result"]["content"][0]["text"] == "Done.";
            answer.status = if is_served {
                StatusCode::NO_CONTENT
            } else {
                StatusCode::BAD_REQUEST
            };
            answer
        } else {
            site.send(request.set_payload(body)).await
        };
        let seen = SEEN.take();
        let case = || {
            format!(
                "{} then {}, {layout:?}: {uri} {body} gave {seen:?}",
                pair[0].name, pair[1].name
            )
        };
        if answer.status != 204 {
            assert!(answer.status.is_client_error(), "{}", case());
            continue;
        }
        count += 1;
        // Beside an argument that takes a path variable, a field is another name.
        let has_variable = matches!(layout, Layout::Variable | Layout::Scope);
        let readings = |at: usize| {
            let is_beside = has_variable && pair[at].name == "beside";
            let all = seen[at].as_array().unwrap().iter();
            all.take(if is_beside { 1 } else { usize::MAX }).map(sent)
        };
        // Two maps are compared key by key, and either may hold two spellings.
        let is_map = |declaration: &&Declaration| {
            matches!(
                declaration.name,
                "map" | "value_in_body" | "newtype_in_body" | "whole_value"
            )
        };
        if !are_separate && !pair.iter().all(is_map) {
            assert!(
                readings(0).all(|one| readings(1).all(|other| one == other)),
                "{}",
                case()
            );
        }
    }
    count
}

/// Equal declarations have to mount and serve. The mount refuses an object that could also be sent
/// under its own name, and an alias beside a path variable.
fn check_equal_pair(declaration: &Declaration, layout: Layout, served: Option<usize>) {
    let is_unreachable = match layout {
        Layout::Get => declaration.source == "body" || declaration.name == "object",
        Layout::Variable => matches!(declaration.name, "flat_aliased" | "flattened"),
        _ => declaration.name == "object",
    };
    let case = format!("{} twice, {layout:?}", declaration.name);
    assert!(is_unreachable || served.is_some(), "{case} does not mount");
    // Only a single value can stand in a positional tail.
    assert!(
        is_unreachable || layout == Layout::Positional || served > Some(0),
        "{case} serves nothing"
    );
}

async fn cross(
    layouts: &[Layout],
    api: fn(&Declaration, &Declaration) -> Api,
    has_two_extractors: bool,
) {
    cross_among(&ALL[1..], layouts, api, has_two_extractors).await;
}

async fn cross_among(
    declarations: &[Declaration],
    layouts: &[Layout],
    api: fn(&Declaration, &Declaration) -> Api,
    has_two_extractors: bool,
) {
    let mut total = 0;
    for (checker, user) in declarations
        .iter()
        .flat_map(|one| declarations.iter().map(move |other| (one, other)))
    {
        for &layout in layouts {
            // Without an argument of the method, a positional tail has no names.
            let method = if has_two_extractors { &ALL[0] } else { user };
            let sources = layout.source(checker).zip(layout.source(user));
            let are_separate =
                has_two_extractors && sources.is_some_and(|(one, other)| one != other);
            let count = match layout.site(api(checker, user), method).await {
                Some(site) => Some(served(&site, layout, [checker, user], are_separate).await),
                None => None,
            };
            if checker.name == user.name {
                check_equal_pair(checker, layout, count);
            }
            total += count.unwrap_or(0);
        }
    }
    assert!(total > 5_000, "only {total} requests were served");
}

#[actix_web::test]
async fn a_method_gets_what_its_extractor_got() {
    cross(&LAYOUTS, |checker, _| (checker.first)(Api::new()), false).await;
}

#[actix_web::test]
async fn a_second_extractor_gets_what_the_first_got() {
    let layouts = LAYOUTS
        .into_iter()
        .filter(|layout| *layout != Layout::Positional);
    let both =
        |checker: &Declaration, user: &Declaration| (user.second)((checker.first)(Api::new()));
    cross(&Vec::from_iter(layouts), both, true).await;
}

#[actix_web::test]
async fn a_method_gets_what_an_extractor_got_that_the_mount_cannot_see() {
    let layouts = [Layout::Get, Layout::Post, Layout::Scope, Layout::Positional];
    cross(&layouts, |checker, _| (checker.hidden)(Api::new()), false).await;
}

#[actix_web::test]
async fn a_strict_method_gets_what_its_extractor_got() {
    let layouts = [Layout::Post, Layout::Variable];
    // No request here sends the second list, which a strict route requires.
    let mut declarations = ALL[1..].to_vec();
    declarations.retain(|declaration| declaration.name != "two_lists");
    let strict = |checker: &Declaration, _: &Declaration| (checker.first)(Api::new().strict());
    cross_among(&declarations, &layouts, strict, false).await;
}

#[actix_web::test]
async fn a_whole_body_has_what_its_extractor_got() {
    let mut total = 0;
    for (name, post) in WHOLE_BODIES {
        let method = Declaration {
            name,
            post,
            ..ALL[0]
        };
        for checker in &ALL[1..] {
            let apis = [Api::new(), Api::new().strict()].map(checker.first);
            for api in apis.into_iter().chain([(checker.hidden)(Api::new())]) {
                for layout in [
                    Layout::Post,
                    Layout::Variable,
                    Layout::Scope,
                    Layout::Endpoint,
                ] {
                    // A hidden extractor that is pinned to the body is a logged 500.
                    if let Some(site) = layout
                        .site(api.clone(), &method)
                        .await
                        .filter(|_| checker.source != "body")
                    {
                        total += served(&site, layout, [checker, &method], false).await;
                    }
                }
            }
        }
    }
    assert!(total > 2_000, "only {total} requests were served");
}

#[actix_web::test]
async fn a_tool_gets_what_its_extractor_got() {
    let mut total = 0;
    for (checker, user) in ALL[1..]
        .iter()
        .flat_map(|one| ALL[1..].iter().map(move |other| (one, other)))
    {
        for add in [checker.first, checker.hidden] {
            if let Some(site) = Layout::Tool.site(add(Api::new()), user).await {
                total += served(&site, Layout::Tool, [checker, user], false).await;
            }
        }
    }
    assert!(total > 2_000, "only {total} calls were served");
}
