//! Of two patterns with text beside their variables, the one with more text wins.

use actix_controller::prelude::*;

use crate::support::client;
use crate::table::expect;

struct Files;

#[controller]
impl Files {
    #[get("/{name}.{ext}")]
    fn any(name: &str, ext: &str) -> String {
        format!("{name} as {ext}")
    }

    #[get("/{name}.json")]
    fn json(name: String) -> String {
        name
    }
}

#[actix_web::test]
async fn the_order_of_declaration_does_not_matter() {
    let rows = [("GET /a.json", r#""a""#), ("GET /a.xml", r#""a as xml""#)];
    expect(&client(Files).await, &rows).await;
}

struct Escaped;

#[controller]
impl Escaped {
    #[get("/caf%C3%A9")]
    fn cafe() {}
}

struct Cafes;

#[controller]
impl Cafes {
    #[get("/café")]
    fn cafe() {}

    #[get("/a%2Fb")]
    fn slash() {}
}

#[actix_web::test]
async fn an_escape_that_no_request_could_match_is_a_mount_error() {
    let cafes = Api::new().controller(Cafes);
    for api in [
        Api::new().controller(Escaped),
        cafes.clone().prefix("/caf%C3%A9"),
        cafes.service_endpoint("/caf%C3%A9"),
    ] {
        let problem = api.check().unwrap_err().to_string();
        assert!(
            problem.contains("has `%C3`, which actix decodes"),
            "{problem}"
        );
    }
    expect(
        &client(Cafes).await,
        &[("GET /caf%C3%A9", "204"), ("GET /a%2Fb", "204")],
    )
    .await;
}
