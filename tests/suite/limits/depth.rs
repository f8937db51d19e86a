//! `depth_limit`. The body or query itself is the first level.

use actix_controller::prelude::*;
use tests::{FORM, JSON, MULTIPART, Multipart, Request, XML};

use super::{app, assert_accepted};

fn objects(depth: usize) -> String {
    format!("{}null{}", r#"{"a":"#.repeat(depth), "}".repeat(depth))
}

fn arrays(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

/// The same nesting under the name `a`, in every syntax that a body has for it.
fn bodies(path: &str, depth: usize) -> Vec<Request> {
    let brackets = format!("a{}", "[a]".repeat(depth - 1));
    let elements = format!("<r>{}{}</r>", "<a>".repeat(depth), "</a>".repeat(depth));
    vec![
        Request::post(path, JSON, objects(depth)),
        Request::post(path, FORM, format!("{brackets}=")),
        Request::post(path, FORM, format!("a{}=", "%5Ba%5D".repeat(depth - 1))),
        Request::post(path, FORM, format!("a{}=", ".a".repeat(depth - 1))),
        Request::post(path, XML, elements),
    ]
}

/// Nesting in a query and in a part's name, which cannot be as long as a body.
fn names(path: &str, depth: usize) -> [Request; 2] {
    let brackets = format!("a{}", "[a]".repeat(depth - 1));
    [
        Request::new("GET", &format!("{path}?{brackets}=")),
        Request::post(
            path,
            MULTIPART,
            Multipart::default().text(&brackets, "").finish(),
        ),
    ]
}

#[test]
fn depth_limit_is_64_unless_set() {
    for (api, limit) in [(Api::new(), 64), (Api::new().depth_limit(3), 3)] {
        let app = app(api);
        for path in ["/any", "/tree"] {
            for request in bodies(path, limit).into_iter().chain(names(path, limit)) {
                assert_accepted(&app.send(&request));
            }
            for request in bodies(path, limit + 1)
                .into_iter()
                .chain(names(path, limit + 1))
            {
                app.send(&request).assert_refused(400, "depth_limit");
            }
        }
    }
}

#[test]
fn fifty_thousand_levels_are_refused() {
    let app = app(Api::new());
    for path in ["/any", "/tree"] {
        for request in bodies(path, 50_000).into_iter().chain(names(path, 1000)) {
            app.send(&request).assert_refused(400, "depth_limit");
        }
    }
    app.send(&Request::post("/ids", JSON, arrays(50_000)))
        .assert_refused(400, "depth_limit");
    let pushes = format!("ids{}=1", "[]".repeat(50_000));
    app.send(&Request::post("/ids", FORM, pushes))
        .assert_refused(400, "depth_limit");
}

#[test]
fn a_json_member_that_nothing_binds_is_limited_too() {
    let app = app(Api::new());
    let send = |depth| {
        app.send(&Request::post(
            "/n",
            JSON,
            format!(r#"{{"n":5,"a":{}}}"#, arrays(depth)),
        ))
    };
    assert_accepted(&send(63));
    send(64).assert_refused(400, "depth_limit");
}

#[test]
fn a_member_that_a_struct_does_not_read_is_limited_too() {
    let app = app(Api::new().depth_limit(6));
    let send = |unread: String| {
        let body = format!(r#"{{"lines":[{{"x":{unread},"qty":2}}]}}"#);
        app.send(&Request::post("/order", JSON, body))
    };
    for nested in [objects, arrays] {
        assert_eq!(send(nested(3)).json(), 2);
        send(nested(4)).assert_refused(400, "depth_limit");
    }
    // Valid JSON, though no Rust type could take it.
    assert_eq!(send(r#"[1e999,"\ud800"]"#.into()).json(), 2);
}

#[test]
fn json_inside_text_is_limited_too() {
    let app = app(Api::new());
    let deep = objects(50_000);
    let requests = [
        Request::post("/tree", FORM, format!("a={deep}")),
        Request::post(
            "/tree",
            MULTIPART,
            Multipart::default().text("a", &deep).finish(),
        ),
        Request::post("/text", FORM, format!("a={deep}")),
        Request::new("GET", &format!("/text?a={}", arrays(1000))),
    ];
    for request in requests {
        app.send(&request).assert_refused(400, "depth_limit");
    }
}

#[test]
fn brackets_inside_values_are_not_nesting() {
    let app = app(Api::new().depth_limit(2));
    let text = "[{[{[{";
    let json = format!(r#"{{"b":"\\","c":"\"{text}","a":"{text}"}}"#);
    assert_eq!(app.send(&Request::post("/any", JSON, json)).json(), text);
    assert_eq!(
        app.send(&Request::post("/any", FORM, format!("a={text}")))
            .json(),
        text
    );
}
