//! The options of a controller or a route that shape what it takes and gives.

use actix_controller::prelude::*;
use serde_json::json;

use crate::support::{client, faults, ok};
use crate::table::expect;

struct Notes;

#[controller(
    consumes = "json",
    body_limit = 32,
    upload_limit = 1024,
    rename_all = "camelCase"
)]
impl Notes {
    #[post("/json")]
    fn json(note_text: Option<String>) -> usize {
        note_text.map_or(0, |text| text.len())
    }

    #[post("/forms", consumes = "form", consumes = "multipart")]
    fn forms(note_text: &str) -> usize {
        note_text.len()
    }

    #[post("/roomy", body_limit = 2 * 32)]
    fn roomy(note_text: &str) -> usize {
        note_text.len()
    }

    #[post("/file", consumes = "multipart")]
    fn file(scan: Upload) -> u64 {
        scan.size()
    }

    #[post("/big-file", consumes = "multipart", upload_limit = 4096)]
    fn big_file(scan: Upload) -> u64 {
        scan.size()
    }

    #[post("/created", status = 201, returns = "note")]
    fn created(fail: Option<bool>) -> Result<u32, ApiError> {
        fail.map_or(Ok(7), |_| Err(ApiError::conflict("taken")))
    }

    #[get("/internal", hidden)]
    fn internal() -> bool {
        true
    }
}

#[actix_web::test]
async fn consumes_refuses_other_bodies() {
    let client = client(Notes).await;
    let rows = [
        (r#"POST /json {"noteText":"abc"}"#, "3"),
        ("POST /json noteText=abc", "415"),
        ("POST /json?noteText=abc", "3"),
        ("POST /json?noteText=abc other=1", "415"),
        ("POST /forms noteText=abc", "3"),
        (r#"POST /forms {"noteText":"abc"}"#, "415"),
    ];
    expect(&client, &rows).await;
    assert_eq!(
        client.post("/json").text("noteText", "abc").await.status(),
        415
    );
    assert_eq!(ok(&client.post("/forms").text("noteText", "abc").await), 3);
}

#[actix_web::test]
async fn the_limits_of_a_route_replace_those_of_its_controller() {
    let client = client(Notes).await;
    let note = json!({ "noteText": "x".repeat(40) });
    assert_eq!(client.post("/json").json(&note).await.status(), 413);
    assert_eq!(ok(&client.post("/roomy").json(&note).await), 40);

    let upload = |uri| {
        client
            .post(uri)
            .file("scan", "a.bin", "image/png", vec![0; 2000])
    };
    assert_eq!(upload("/file").await.status(), 413);
    assert_eq!(ok(&upload("/big-file").await), 2000);
}

#[actix_web::test]
async fn rename_all_picks_the_spelling_of_faults_and_both_still_bind() {
    let client = client(Notes).await;
    assert_eq!(
        faults(&client.post("/roomy").await),
        ["body noteText missing"]
    );
    assert_eq!(ok(&client.post("/roomy?note_text=abc").await), 3);
}

#[actix_web::test]
async fn status_and_returns_shape_only_a_success() {
    let client = client(Notes).await;
    let reply = client.post("/created").await;
    assert_eq!(reply.status(), 201);
    assert_eq!(reply.json(), json!({ "note": 7 }));
    assert_eq!(client.post("/created?fail").await.status(), 409);
}

#[actix_web::test]
async fn a_hidden_route_is_still_served() {
    assert_eq!(ok(&client(Notes).await.get("/internal").await), true);
}
