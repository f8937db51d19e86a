//! Whatever else would read a streamed body is a mount error.

use actix_controller::prelude::*;
use actix_controller::{JsonLines, StreamedBody};
use actix_web::web;
use serde::Deserialize;

use super::Streams;

#[derive(Deserialize, Validate)]
struct Signed {
    #[bind(body)]
    _sign: Option<String>,
}

#[derive(Deserialize, Validate)]
struct Traced {
    #[bind(header)]
    _trace: String,
}

struct Signature;

#[extractor]
impl Signature {
    fn check(_raw: web::Bytes) -> Self {
        Self
    }
}

struct Taken;

#[extractor]
impl Taken {
    fn take(_stream: StreamedBody) -> Self {
        Self
    }
}

macro_rules! problems {
    ($(#[$($route:tt)*] ($($arguments:tt)*) => $problem:literal;)*) => {$({
        struct Wrong;

        #[controller]
        impl Wrong {
            #[$($route)*]
            fn store($($arguments)*) {}
        }

        let found = Api::new().controller(Wrong).check().unwrap_err().to_string();
        assert!(found.contains($problem), "{found}");
    })*};
}

#[test]
fn a_second_reader() {
    problems! {
        #[post] (_body: StreamedBody, #[body] _note: String) => "`note` reads the body, but `body` takes that as a stream";
        #[post] (_body: StreamedBody, _fields: Signed) => "`fields` reads the body";
        #[post] (_body: StreamedBody, _file: Upload) => "`file` reads the body";
        #[post] (_body: StreamedBody, _all: Params) => "`all` reads the body";
        #[post] (_body: Option<StreamedBody>, _json: web::Json<u8>) => "`json` reads the body";
        #[post] (_rows: JsonLines<u8>, _payload: web::Payload) => "`payload` reads the body";
        #[post] (_rows: Result<JsonLines<u8>, ApiError>, _body: StreamedBody) => "`body` reads the body, but `rows`";
        #[post] (_rows: JsonLines<u8>, #[body(whole)] _all: Vec<u8>) => "`all` reads the body";
        #[post(require(Signature))] (_body: StreamedBody) => "`raw` reads the body";
        #[post] (_one: Taken, _other: Taken) => "the extractor `Taken` would run twice";
        #[get] (_body: StreamedBody) => "`body` is the body, but GET, HEAD and OPTIONS have none";
        #[post] (_rows: JsonLines<Traced>) => "its field `_trace` cannot come from the header";
    }
}

struct Open;

#[controller(open)]
impl Open {
    #[post]
    fn store(_body: StreamedBody) {}
}

#[test]
fn a_step_that_promises_to_see_the_whole_body() {
    let problem = |api: Api| api.check().unwrap_err().to_string();
    let filtered = || Api::new().filter(async |_| Ok(()));
    assert!(problem(filtered().controller(Streams)).contains("give the route the option `open`"));
    assert!(filtered().controller(Open).check().is_ok());
    assert!(
        problem(Api::new().rewrite(|_| Ok(())).controller(Open))
            .contains("a rewrite has to see the whole body")
    );
    assert!(
        problem(Api::new().common::<Signed>().controller(Open)).contains("Signed` reads the body")
    );
}
