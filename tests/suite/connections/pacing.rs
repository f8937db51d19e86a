//! When the items of a stream are sent, and what else the worker can do meanwhile, in HTTP/1.1 and HTTP/2.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use actix_controller::prelude::*;
use actix_controller::{Events, JsonLines};
use actix_web::body::MessageBody;
use actix_web::http::header::ACCEPT_ENCODING;
use actix_web::middleware::Compress;
use actix_web::rt::Runtime;
use actix_web::rt::net::TcpStream;
use actix_web::rt::task::yield_now;
use actix_web::rt::time::{sleep, timeout};
use actix_web::test::{self, TestRequest};
use actix_web::{App, web};
use futures_util::{Stream, StreamExt, stream};
use serde::Deserialize;
use tests::{Connection, Request, Server};

const PATIENCE: Duration = Duration::from_secs(20);

#[derive(Debug, Clone, Copy, Deserialize)]
enum Producer {
    Yields,
    YieldsAfterPairs,
    Sleeps,
    IsReady,
}

#[derive(Default)]
struct Progress {
    made: AtomicUsize,
    is_released: AtomicBool,
}

struct Jobs(Arc<Progress>);

#[controller]
impl Jobs {
    /// Counts up for ever. With `hold`, it works on the item 1 until the test releases it.
    fn items(&self, producer: Producer, hold: bool) -> impl Stream<Item = usize> + use<> {
        stream::unfold(
            (0, Arc::clone(&self.0)),
            move |(number, progress)| async move {
                let started = Instant::now();
                loop {
                    match producer {
                        Producer::YieldsAfterPairs if number % 2 == 1 => {}
                        Producer::Yields | Producer::YieldsAfterPairs => yield_now().await,
                        Producer::Sleeps => sleep(Duration::from_millis(1)).await,
                        Producer::IsReady => {}
                    }
                    let is_held =
                        hold && number == 1 && !progress.is_released.load(Ordering::SeqCst);
                    if !is_held || started.elapsed() > 2 * PATIENCE {
                        break;
                    }
                }
                progress.made.fetch_add(1, Ordering::SeqCst);
                Some((number, (number + 1, progress)))
            },
        )
    }

    #[get("/lines")]
    fn lines(&self, producer: Producer, #[bind(default)] hold: bool) -> JsonLines<usize> {
        JsonLines::new(self.items(producer, hold))
    }

    #[get("/events")]
    fn events(&self, producer: Producer, #[bind(default)] hold: bool) -> Events<usize> {
        Events::new(self.items(producer, hold))
    }

    #[get("/wide")]
    fn wide(&self, producer: Producer) -> JsonLines<String> {
        JsonLines::new(self.items(producer, false).map(|_| "x".repeat(50_000)))
    }

    #[get("/ping")]
    fn ping() -> &'static str {
        "pong"
    }
}

/// A server with one worker, behind `Compress`.
struct Site {
    server: Server,
    progress: Arc<Progress>,
}

impl Site {
    fn start() -> Self {
        let progress = Arc::<Progress>::default();
        let api = Api::new().controller(Jobs(Arc::clone(&progress)));
        let server = Server::configured(move |config| {
            config.service(
                web::scope("")
                    .wrap(Compress::default())
                    .service(api.clone()),
            );
        });
        Self { server, progress }
    }

    fn open(&self, version: Version, uri: &str, coding: &str) -> Reading {
        let (source, sent_coding) = match version {
            Version::Http1 => {
                let mut connection = self.server.connect();
                let head =
                    connection.send(&Request::new("GET", uri).header("accept-encoding", coding));
                let coding = head.header("content-encoding").concat();
                (Source::Http1(connection), coding)
            }
            Version::Http2 => {
                let runtime = Runtime::new().unwrap();
                let response = runtime.block_on(async {
                    let socket = TcpStream::connect(self.server.address()).await.unwrap();
                    let (mut client, connection) = h2::client::handshake(socket).await.unwrap();
                    actix_web::rt::spawn(connection);
                    let request = http::Request::get(format!("http://localhost{uri}"));
                    let request = request.header(ACCEPT_ENCODING, coding).body(()).unwrap();
                    let (response, _) = client.send_request(request, true).unwrap();
                    timeout(PATIENCE, response).await.unwrap().unwrap()
                });
                let coding = response.headers().get("content-encoding");
                let coding = coding
                    .map_or("", |coding| coding.to_str().unwrap())
                    .to_owned();
                (Source::Http2(response.into_body(), runtime), coding)
            }
        };
        let gzip = (sent_coding == "gzip").then(|| flate2::write::GzDecoder::new(Vec::new()));
        Reading { source, gzip }
    }

    #[track_caller]
    fn serves_another_request(&self) {
        let answer = self.server.connect().send(&Request::new("GET", "/ping"));
        assert_eq!(answer.body, r#""pong""#);
    }

    fn made(&self) -> usize {
        self.progress.made.load(Ordering::SeqCst)
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        self.progress.is_released.store(true, Ordering::SeqCst);
    }
}

#[derive(Debug, Clone, Copy)]
enum Version {
    Http1,
    Http2,
}

const VERSIONS: [Version; 2] = [Version::Http1, Version::Http2];

enum Source {
    Http1(Connection),
    Http2(h2::RecvStream, Runtime),
}

/// A client that reads only when it is told to.
struct Reading {
    source: Source,
    gzip: Option<flate2::write::GzDecoder<Vec<u8>>>,
}

impl Reading {
    /// Reads until there are at least `length` bytes of text.
    fn text(&mut self, length: usize) -> String {
        let mut text = Vec::new();
        while text.len() < length {
            let mut chunk = match &mut self.source {
                Source::Http1(connection) => connection.chunk_of_bytes().unwrap(),
                Source::Http2(body, runtime) => {
                    let data = runtime.block_on(async { timeout(PATIENCE, body.data()).await });
                    let data = data.unwrap().unwrap().unwrap();
                    body.flow_control().release_capacity(data.len()).unwrap();
                    data.to_vec()
                }
            };
            if let Some(gzip) = &mut self.gzip {
                gzip.write_all(&chunk).and_then(|()| gzip.flush()).unwrap();
                chunk = std::mem::take(gzip.get_mut());
            }
            text.extend(chunk);
        }
        String::from_utf8(text).unwrap()
    }
}

#[test]
fn an_item_is_sent_and_others_are_served_while_the_producer_works_on_the_next() {
    let rows = [
        ("lines", "identity", "0\n", "1\n"),
        ("lines", "gzip", "0\n", "1\n"),
        ("events", "gzip", "data: 0\n\n", "data: 1\n\n"),
    ];
    for version in VERSIONS {
        for producer in [Producer::Yields, Producer::Sleeps] {
            for (path, coding, first, second) in rows {
                let site = Site::start();
                let mut reading = site.open(
                    version,
                    &format!("/{path}?producer={producer:?}&hold"),
                    coding,
                );
                let case = format!("{version:?} {producer:?} {path} {coding}");
                assert_eq!(
                    reading.gzip.is_some(),
                    (path, coding) == ("lines", "gzip"),
                    "{case}"
                );
                assert_eq!(reading.text(first.len()), first, "{case}");
                site.serves_another_request();
                assert_eq!(site.made(), 1, "{case}");
                site.progress.is_released.store(true, Ordering::SeqCst);
                assert!(reading.text(second.len()).starts_with(second), "{case}");
            }
        }
    }
}

#[test]
fn an_endless_stream_arrives_in_order_and_leaves_the_worker_to_others() {
    let expected: String = (0..100).map(|number| format!("{number}\n")).collect();
    for version in VERSIONS {
        for producer in [Producer::Yields, Producer::Sleeps, Producer::IsReady] {
            for coding in ["identity", "gzip"] {
                let site = Site::start();
                let mut reading =
                    site.open(version, &format!("/lines?producer={producer:?}"), coding);
                site.serves_another_request();
                let text = reading.text(expected.len());
                assert!(
                    text.starts_with(&expected),
                    "{version:?} {producer:?} {coding}"
                );
            }
        }
    }
}

#[test]
fn a_client_that_stalls_stops_the_producer_until_it_reads_again() {
    for version in VERSIONS {
        for producer in [Producer::Yields, Producer::Sleeps, Producer::IsReady] {
            let site = Site::start();
            let mut reading =
                site.open(version, &format!("/wide?producer={producer:?}"), "identity");
            let mut made = 0;
            while made == 0 || made != site.made() {
                made = site.made();
                assert!(
                    made < 2_000,
                    "{version:?} {producer:?}: more than a socket holds"
                );
                thread::sleep(Duration::from_millis(150));
            }
            site.serves_another_request();
            reading.text((made + 1) * 50_003);
            assert!(site.made() > made);
        }
    }
}

/// HTTP/2 queues chunks by their length for a client that has stalled, so spare capacity would pile up.
#[actix_web::test]
async fn a_small_chunk_holds_little_memory() {
    let app =
        test::init_service(App::new().service(Api::new().controller(Jobs(Arc::default())))).await;
    let request = TestRequest::get().uri("/events?producer=YieldsAfterPairs");
    let mut body = request.send_request(&app).await.into_body();
    for first in [0, 2, 4] {
        let next = std::future::poll_fn(|context| std::pin::Pin::new(&mut body).poll_next(context));
        let chunk = Vec::from(next.await.unwrap().unwrap());
        assert_eq!(
            chunk,
            format!("data: {first}\n\ndata: {}\n\n", first + 1).as_bytes()
        );
        assert!(chunk.capacity() <= 512, "{}", chunk.capacity());
    }
}
