//! A panic in the app's code is a logged 500, and the server goes on.

use std::future::Ready;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpRequest};
use tests::{Request, Server};

use crate::logs::logged;

struct Broken;

impl FromRequest for Broken {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(_: &HttpRequest, _: &mut Payload) -> Self::Future {
        panic!("secret")
    }
}

fn broken(_: &u8) -> Result<(), String> {
    panic!("secret")
}

struct Panics;

#[controller(envelope = Envelope::ret())]
impl Panics {
    #[get("/method")]
    async fn method() {
        actix_web::rt::task::yield_now().await;
        panic!("{}", String::from("secret"))
    }

    #[get("/extractor")]
    fn extractor(_broken: Broken) {}

    #[get("/rule")]
    fn rule(#[rule(check = broken)] _n: u8) {}

    #[get("/fine")]
    fn fine() {}
}

const PATHS: [&str; 3] = ["/method", "/extractor", "/rule?n=1"];

#[actix_web::test]
async fn it_is_logged_and_in_the_envelope() {
    let client = Client::new(Api::new().controller(Panics)).await;
    for path in PATHS {
        let (reply, lines) = logged(client.get(path).into_future()).await;
        assert_eq!(
            reply.text(),
            r#"{"ret":500,"data":{},"msg":"Internal Server Error","errors":[]}"#
        );
        assert!(
            lines.contains(&r#"error="panicked: secret""#.into()),
            "{lines:?}"
        );
    }
}

#[test]
fn the_connection_goes_on() {
    let server = Server::start(Api::new().controller(Panics));
    let mut connection = server.connect();
    for path in PATHS {
        assert_eq!(connection.send(&Request::new("GET", path)).status, 500);
        assert_eq!(connection.send(&Request::new("GET", "/fine")).status, 200);
    }
}
