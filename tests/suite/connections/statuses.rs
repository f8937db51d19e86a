//! Whatever is returned with whatever status, the connection's next reply is intact.

use actix_controller::prelude::*;
use actix_web::error::InternalError;
use actix_web::http::StatusCode;
use actix_web::{HttpResponse, web};
use tests::{Request, Server};

fn status(code: u16) -> StatusCode {
    StatusCode::from_u16(code).unwrap()
}

struct Returns;

#[controller]
impl Returns {
    #[get("/value")]
    fn value(code: u16) -> Reply<&'static str> {
        Reply::new("body").status(status(code))
    }

    #[get("/unit")]
    fn unit(code: u16) -> Reply<()> {
        Reply::new(()).status(status(code))
    }

    #[get("/output")]
    fn output(code: u16, #[out(status)] sent: &mut u16, more: &mut u8) -> u8 {
        (*sent, *more) = (code, 2);
        1
    }

    #[get("/json")]
    fn json(code: u16) -> Reply<web::Json<u8>> {
        Reply::new(web::Json(1)).status(status(code))
    }

    #[get("/response")]
    fn response(code: u16) -> HttpResponse {
        HttpResponse::build(status(code)).body("body")
    }

    #[get("/api-error")]
    fn api_error(code: u16) -> Result<u8, ApiError> {
        Err(ApiError::new(status(code), "text"))
    }

    #[get("/text-error")]
    fn text_error(code: u16) -> actix_web::Result<u8> {
        Err(InternalError::new("text", status(code)).into())
    }

    #[get("/own-error")]
    fn own_error(code: u16) -> actix_web::Result<u8> {
        let response = HttpResponse::build(status(code)).json([1]);
        Err(InternalError::from_response("text", response).into())
    }

    #[get("/declared", status = 204)]
    fn declared() -> web::Json<u8> {
        web::Json(1)
    }

    #[get("/next")]
    fn next() -> HttpResponse {
        HttpResponse::Ok().body("next")
    }
}

#[rustfmt::skip]
const PATHS: [&str; 9] = [
    "/value", "/unit", "/output", "/json", "/response", "/api-error", "/text-error", "/own-error",
    "/declared",
];

#[test]
fn the_next_reply_is_intact() {
    for envelope in [Envelope::bare(), Envelope::ret()] {
        let server = Server::start(Api::new().envelope(envelope).controller(Returns));
        let mut connection = server.connect();
        for path in PATHS {
            for code in 100..600 {
                let uri = format!("{path}?code={code}");
                let answer = connection.send(&Request::new("GET", &uri));
                assert!(answer.status >= 200, "{uri}: {answer:?}");
                if matches!(answer.status, 204 | 205 | 304) {
                    assert_eq!(answer.body, "", "{uri}");
                }
                let next = connection.send(&Request::new("GET", "/next"));
                assert_eq!((next.status, &*next.body), (200, "next"), "after {uri}");
            }
        }
    }
}
