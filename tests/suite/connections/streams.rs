//! `Events` and `JsonLines` on a real socket.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use actix_controller::prelude::*;
use actix_controller::{Events, JsonLines};
use actix_web::middleware::Compress;
use actix_web::web;
use futures_util::{Stream, StreamExt, stream};
use tests::{Connection, Request, Server};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

type Item = Result<u32, ApiError>;

struct Unlucky(u32);

impl serde::Serialize for Unlucky {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            13 => Err(serde::ser::Error::custom("on purpose")),
            _ => serializer.serialize_unit(),
        }
    }
}

struct Feeds {
    items: Mutex<Option<UnboundedReceiver<Item>>>,
    made: Arc<AtomicUsize>,
}

#[controller(envelope = Envelope::ret())]
impl Feeds {
    fn items(&self) -> impl Stream<Item = Item> + use<> {
        let mut items = self.items.lock().unwrap().take().unwrap();
        stream::poll_fn(move |context| items.poll_recv(context))
    }

    #[get("/events")]
    fn events(&self, #[query(default = 0)] quiet: u64) -> Events<u32> {
        let items = self
            .items()
            .inspect(|item| assert!(!matches!(item, Ok(13)), "on purpose"));
        Events::try_new(items).keep_alive(Duration::from_millis(quiet))
    }

    #[get("/lines")]
    fn lines(&self) -> JsonLines<u32> {
        JsonLines::try_new(self.items())
    }

    #[get("/endless")]
    fn endless(&self) -> JsonLines<String> {
        let made = Arc::clone(&self.made);
        JsonLines::new(stream::repeat_with(move || {
            made.fetch_add(1, Ordering::Relaxed);
            "x".repeat(10_000)
        }))
    }

    /// Makes its items more slowly than a client reads them, so the socket never holds it up.
    #[get("/busy")]
    fn busy(&self) -> Events<String> {
        let made = Arc::clone(&self.made);
        Events::new(stream::repeat_with(move || {
            made.fetch_add(1, Ordering::Relaxed);
            thread::sleep(Duration::from_millis(5));
            "x".repeat(40_000)
        }))
    }

    #[get("/made")]
    fn made(&self) -> usize {
        self.made.load(Ordering::Relaxed)
    }

    /// The item 13 fails when a part of it has been written.
    #[get("/halves")]
    fn halves(&self) -> Events<(u32, Unlucky)> {
        Events::try_new(self.items().map(|item| item.map(|n| (n, Unlucky(n))))).id(|item| item.0)
    }

    #[get("/plain")]
    fn plain() {}
}

struct Feed {
    server: Server,
    items: UnboundedSender<Item>,
    made: Arc<AtomicUsize>,
}

impl Feed {
    /// Always behind `Compress`, which must not hold items back.
    fn start() -> Self {
        let ((items, receiver), made) = (unbounded_channel(), Arc::<AtomicUsize>::default());
        let api = Api::new().controller(Feeds {
            items: Mutex::new(Some(receiver)),
            made: Arc::clone(&made),
        });
        let server = Server::configured(move |config| {
            config.service(
                web::scope("")
                    .wrap(Compress::default())
                    .service(api.clone()),
            );
        });
        Self {
            server,
            items,
            made,
        }
    }

    /// Returns once the head has come, before any item is made.
    fn open(&self, uri: &str) -> Connection {
        let mut connection = self.server.connect();
        // Lines would be compressed, which `pacing` tests.
        let is_lines = matches!(uri, "/lines" | "/endless");
        let accepted = if is_lines { "identity" } else { "gzip" };
        let head = connection.send(&Request::new("GET", uri).header("accept-encoding", accepted));
        let coding = if is_lines { vec![] } else { vec!["identity"] };
        assert_eq!(
            (head.status, head.header("content-encoding")),
            (200, coding)
        );
        connection
    }

    fn send(&self, item: Item) {
        self.items.send(item).unwrap();
    }
}

#[track_caller]
fn eventually(mut holds: impl FnMut() -> bool) {
    let holds_in_time = (0..2000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        holds()
    });
    assert!(holds_in_time);
}

#[test]
fn an_item_arrives_before_the_next_is_made() {
    for (uri, first, second) in [
        ("/events", "data: 1\n\n", "data: 2\n\n"),
        ("/lines", "1\n", "2\n"),
    ] {
        let feed = Feed::start();
        let mut connection = feed.open(uri);
        feed.send(Ok(1));
        assert_eq!(connection.chunk().unwrap(), first);
        feed.send(Ok(2));
        assert_eq!(connection.chunk().unwrap(), second);
        drop(feed.items);
        assert_eq!(connection.chunk().unwrap(), "");
    }
}

#[test]
fn the_items_that_are_ready_share_chunks_of_a_bounded_size() {
    for (uri, framed) in [("/events", "data: 12345\n\n"), ("/lines", "12345\n")] {
        let feed = Feed::start();
        (0..20_000).for_each(|_| feed.send(Ok(12345)));
        let mut connection = feed.open(uri);
        // The stream stays open, so the last items must come in a chunk that is not full.
        let mut chunks: Vec<String> = Vec::new();
        while chunks.concat().len() < 20_000 * framed.len() {
            chunks.push(connection.chunk().unwrap());
        }
        assert_eq!(chunks.concat(), framed.repeat(20_000));
        let largest = chunks.iter().map(String::len).max().unwrap();
        assert!((2 * framed.len()..32 * 1024 + framed.len()).contains(&largest));
    }
}

#[test]
fn a_stream_that_is_always_ready_lets_other_requests_through() {
    let feed = Feed::start();
    let mut other = feed.server.connect();
    let mut made = || {
        let reply = other.send(&Request::new("GET", "/made"));
        let body: serde_json::Value = serde_json::from_str(&reply.body).unwrap();
        body["data"].as_u64().unwrap()
    };
    let mut busy = feed.open("/busy");
    let reader = thread::spawn(move || (0..200).for_each(|_| drop(busy.chunk().unwrap())));
    let counts: Vec<u64> = (0..10).map(|_| made()).collect();
    reader.join().unwrap();
    // Left to tokio, the worker would turn to another request only after 128 writes.
    let fewest = counts.windows(2).map(|pair| pair[1] - pair[0]).min();
    assert!(fewest < Some(20) && counts[9] < 200, "{counts:?}");
}

#[test]
fn the_items_before_a_failure_are_sent_and_no_half_of_the_failed_one() {
    let rows = [
        ("/events", "data: 1\n\ndata: 2\n\n"),
        (
            "/halves",
            "id: 1\ndata: [1,null]\n\nid: 2\ndata: [2,null]\n\n",
        ),
    ];
    for (uri, good) in rows {
        let feed = Feed::start();
        [1, 2, 13, 4].into_iter().for_each(|n| feed.send(Ok(n)));
        let mut connection = feed.open(uri);
        assert_eq!(connection.chunk().unwrap(), good);
        assert!(connection.chunk().unwrap().starts_with("event: error\n"));
        assert_eq!(connection.chunk().unwrap(), "");
    }
}

#[test]
fn a_quiet_stream_sends_comments_until_its_client_leaves() {
    let feed = Feed::start();
    let mut connection = feed.open("/events?quiet=5");
    for _ in 0..2 {
        assert_eq!(connection.chunk().unwrap(), ": keep-alive\n\n");
    }
    drop(connection);
    eventually(|| feed.items.is_closed());
}

#[test]
fn a_client_that_stops_reading_stops_the_stream() {
    let feed = Feed::start();
    let connection = feed.open("/endless");
    let (mut last, mut still) = (0, 0);
    eventually(|| {
        let made = feed.made.load(Ordering::Relaxed);
        still = if made == last { still + 1 } else { 0 };
        last = made;
        still == 30
    });
    assert!(last < 10_000, "{last} items are more than a socket holds");
    drop(connection);
    // The controller and this test hold the counter, and the stream did.
    eventually(|| Arc::strong_count(&feed.made) == 2);
}

#[test]
fn a_failure_is_the_last_event() {
    let rows = [
        (
            Err(ApiError::conflict("Sold\nout")),
            r#"{"ret":409,"data":{},"msg":"Sold\nout","errors":[]}"#,
        ),
        (
            Ok(13),
            r#"{"ret":500,"data":{},"msg":"Internal Server Error","errors":[]}"#,
        ),
    ];
    for (item, body) in rows {
        let feed = Feed::start();
        let mut connection = feed.open("/events");
        feed.send(item);
        assert_eq!(
            connection.chunk().unwrap(),
            format!("event: error\ndata: {body}\n\n")
        );
        assert_eq!(connection.chunk().unwrap(), "");
    }
}

#[test]
fn a_failure_breaks_the_connection_after_the_good_lines() {
    let feed = Feed::start();
    feed.send(Ok(1));
    feed.send(Err(ApiError::conflict("Sold out")));
    let mut connection = feed.open("/lines");
    assert_eq!(connection.chunk().unwrap(), "1\n");
    assert_eq!(connection.chunk(), None);
}

#[test]
fn head_makes_no_item_and_frees_the_connection() {
    let feed = Feed::start();
    let mut connection = feed.server.connect();
    for (uri, content_type) in [
        ("/events", "text/event-stream"),
        ("/endless", "application/jsonl"),
    ] {
        let head = connection.send(&Request::new("HEAD", uri));
        assert_eq!(head.header("content-type"), [content_type]);
    }
    assert_eq!(connection.send(&Request::new("GET", "/plain")).status, 200);
    assert_eq!(feed.made.load(Ordering::Relaxed), 0);
}

#[test]
fn a_server_shuts_down_while_a_stream_is_open() {
    let feed = Feed::start();
    let mut connection = feed.open("/events");
    feed.server.shut_down();
    assert_eq!(connection.chunk(), None);
    eventually(|| feed.items.is_closed());
}
