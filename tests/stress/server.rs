//! A server with the default limits, for the scripts beside it and for tests that need a process.
//!
//! `stress-server UPLOAD_DIR SAVE_DIR` prints its address, logs to standard error, and runs until
//! its standard input closes. Methods reply with counts and bind into compact types, so that what
//! is measured is the library.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{env, io, process, thread};

use actix_controller::prelude::*;
use actix_controller::ws::WebSocket;
use actix_controller::{Events, JsonLines, StreamedBody};
use actix_web::rt::System;
use actix_web::{App, HttpResponse, HttpServer, web};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Deserialize;

#[derive(Deserialize, Validate)]
struct Order {
    #[rule(length = 1..=64)]
    token: String,
    lines: Vec<Line>,
}

#[derive(Deserialize, Validate)]
struct Line {
    #[rule(min = 1)]
    qty: u32,
}

#[derive(Deserialize)]
#[serde(tag = "op")]
enum Tagged {
    Sum { ids: Vec<u32> },
}

struct Tenant;

#[extractor]
impl Tenant {
    fn read(_tenant: Option<u32>) -> Self {
        Self
    }
}

struct Counted;

#[extractor]
impl Counted {
    fn read(counts: BTreeMap<String, u32>) -> Option<Self> {
        (!counts.is_empty()).then_some(Self)
    }
}

async fn length(mut body: web::Payload) -> actix_web::Result<usize> {
    let mut length = 0;
    while let Some(chunk) = body.next().await {
        length += chunk?.len();
    }
    Ok(length)
}

/// Its `Api` has a filter, which gets the whole body.
struct Filtered;

#[controller]
impl Filtered {
    #[post("/filtered", body_limit = 1 << 30)]
    async fn stream(body: web::Payload) -> actix_web::Result<usize> {
        length(body).await
    }
}

struct Stress {
    save_dir: PathBuf,
}

#[controller]
impl Stress {
    #[route("/order", method = "GET", method = "POST")]
    fn order(order: Order) -> (String, u64) {
        (
            order.token,
            order.lines.iter().map(|line| u64::from(line.qty)).sum(),
        )
    }

    #[post("/ids")]
    fn ids(ids: Vec<u32>) -> usize {
        ids.len()
    }

    #[post("/unique")]
    fn unique(
        #[bind(split)]
        #[rule(dedup, unique)]
        ids: Vec<u32>,
    ) -> usize {
        ids.len()
    }

    #[post("/text")]
    fn text(text: &str) -> usize {
        text.len()
    }

    #[post("/stream", body_limit = 1 << 30)]
    async fn stream(body: web::Payload) -> actix_web::Result<usize> {
        length(body).await
    }

    #[post("/map")]
    #[post("/map/named", require(Tenant))]
    #[post("/map/twice", require(Counted))]
    fn map(counts: BTreeMap<String, u32>) -> usize {
        counts.len()
    }

    #[post("/tagged")]
    fn tagged(command: Tagged) -> usize {
        let Tagged::Sum { ids } = command;
        ids.len()
    }

    #[post("/upload")]
    fn upload(token: String, docs: Vec<Upload>) -> (String, u64) {
        (token, docs.iter().map(Upload::size).sum())
    }

    #[post("/save")]
    async fn save(&self, doc: Upload) -> io::Result<()> {
        doc.save(self.save_dir.join(doc.file_name().unwrap_or("unnamed")))
            .await
    }

    #[get("/lines")]
    fn lines(count: u32) -> JsonLines<(u32, &'static str)> {
        JsonLines::new(stream::iter((0..count).map(|number| (number, "item"))))
    }

    /// Stays open after its last event if it is to `idle`.
    #[get("/events")]
    fn events(count: u32, #[query(default)] idle: bool) -> Events<u32> {
        let rest = stream::pending().take(idle.into());
        Events::new(stream::iter(0..count).chain(rest)).id(|number| *number)
    }

    #[post("/private")]
    fn private(#[header] x_token: String) -> Result<(), ApiError> {
        Err(ApiError::unauthorized(x_token))
    }

    #[post("/fail")]
    fn fail(reason: String) -> Result<(), ApiError> {
        Err(ApiError::internal(io::Error::other(reason)))
    }
}

#[derive(Default)]
struct Intake {
    /// The functions of sockets that have not ended.
    running: AtomicUsize,
}

#[controller("/intake", upload_limit = 2 << 30)]
impl Intake {
    #[post("/bytes")]
    async fn bytes(body: StreamedBody) -> Result<usize, ApiError> {
        body.try_fold(0, async |length, chunk| Ok(length + chunk.len()))
            .await
    }

    #[post("/rows")]
    async fn rows(rows: JsonLines<Line>) -> Result<u64, ApiError> {
        rows.try_fold(0, async |sum, line| Ok(sum + u64::from(line.qty)))
            .await
    }

    /// Echoes each message, unless it is `deaf`.
    #[get("/socket")]
    fn socket(
        self: Arc<Self>,
        #[query(default)] deaf: bool,
        #[query(default = 15)] seconds: u64,
        socket: WebSocket<String, String>,
    ) -> HttpResponse {
        socket
            .keep_alive(Duration::from_secs(seconds))
            .accept(async move |mut texts, echoes| {
                self.running.fetch_add(1, Ordering::Relaxed);
                while !deaf
                    && let Some(Ok(text)) = texts.next().await
                    && echoes.send(&text).await.is_ok()
                {}
                echoes.closed().await;
                self.running.fetch_sub(1, Ordering::Relaxed);
                Ok(())
            })
    }

    #[get("/running")]
    fn running(&self) -> usize {
        self.running.load(Ordering::Relaxed)
    }
}

struct StandardError;

impl log::Log for StandardError {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        eprintln!("{} {}", record.level(), record.args());
    }

    fn flush(&self) {}
}

fn main() -> io::Result<()> {
    let folders: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let Ok([upload_dir, save_dir]) = <[PathBuf; 2]>::try_from(folders) else {
        return Err(io::Error::other("usage: stress-server UPLOAD_DIR SAVE_DIR"));
    };
    log::set_logger(&StandardError).expect("no other logger is set");
    log::set_max_level(log::LevelFilter::Warn);
    thread::spawn(|| {
        let closed = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(i32::from(closed.is_err()));
    });

    let api = Api::new()
        .upload_dir(upload_dir)
        .controller(Stress { save_dir })
        .controller(Intake::default());
    let filtered = Api::new().filter(async |_| Ok(())).controller(Filtered);
    System::new().block_on(async {
        let server =
            HttpServer::new(move || App::new().service(filtered.clone()).service(api.clone()));
        let server = server.workers(2).bind("127.0.0.1:0")?;
        println!("{}", server.addrs()[0]);
        server.run().await
    })
}
