//! Serves one code block of the manual: `manual-server PAGE BLOCK`, where blocks count from 0.

#![allow(
    dead_code,
    reason = "the manual shows some items only to say that they are not served"
)]

use actix_web::{App, HttpServer};

include!(concat!(env!("OUT_DIR"), "/pages.rs"));

#[actix_web::main]
async fn main() -> anyhow::Result<()> {
    let argument = |place| std::env::args().nth(place).unwrap_or_default();
    let Some(api) = find(&argument(1), &argument(2)) else {
        anyhow::bail!("the manual has no such block");
    };
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let address = format!("127.0.0.1:{}", std::env::var("PORT")?);
    Ok(server.workers(1).bind(address)?.run().await?)
}
