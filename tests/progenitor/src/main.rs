//! Serves the API on loopback, and calls it through the generated client.

use actix_web::{App, HttpServer, rt};
use reqwest::header::{AUTHORIZATION, HeaderMap};

#[allow(warnings)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/client.rs"));
}

#[actix_web::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let server = HttpServer::new(|| App::new().service(api::api()));
    let server = server.workers(1).bind("127.0.0.1:0")?;
    let url = format!("http://{}", server.addrs()[0]);
    rt::spawn(server.run());

    let headers = HeaderMap::from_iter([(AUTHORIZATION, "Bearer t0ken".parse()?)]);
    let http = reqwest::Client::builder()
        .default_headers(headers)
        .no_proxy();
    let client = generated::Client::new_with_client(&url, http.build()?);

    let note = serde_json::from_value(serde_json::json!({"text": "a", "views": u64::MAX}))?;
    assert_eq!(client.create_note(&note).await?.data.views, u64::MAX);
    assert_eq!(client.show_note(u64::MAX).await?.data, u64::MAX);
    let Err(generated::Error::ErrorResponse(failure)) = client.show_note(0).await else {
        return Err("the note 0 was not refused".into());
    };
    assert_eq!(failure.kind.as_deref(), Some("unknown_note"));
    println!("Created a note, read the largest u64 back, and read a typed error.");
    Ok(())
}
