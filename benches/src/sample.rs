//! The requests that the workloads send.

use actix_web::{http::Method, web::Bytes};
use serde_json::{Value, json};

use crate::intake::Row;
use crate::model::{Address, LINES_IN_100_KB, Line, Order, TOKEN};

/// A large body arrives from a socket in pieces, not whole.
const CHUNK_BYTES: usize = 64 * 1024;
const LINES_IN_1_KB: u32 = 7;
const UPLOAD_BYTES: usize = 10_000_000;
pub(crate) const HOST: &str = "localhost";
const BOUNDARY: &str = "----FormBoundary7d93b2a1c04e58f6";

/// A request, in no framework's types.
#[derive(Clone)]
pub struct Sample {
    /// The HTTP method.
    pub method: Method,
    /// The path and the query.
    pub uri: String,
    /// Lower-case names, and their values.
    pub headers: Vec<(&'static str, String)>,
    /// Empty for a GET.
    pub body: Bytes,
}

impl Sample {
    /// The body, cut as a server would receive it.
    pub fn chunks(&self) -> impl Iterator<Item = Bytes> {
        self.body
            .chunks(CHUNK_BYTES)
            .map(|chunk| self.body.slice_ref(chunk))
    }

    pub(crate) fn get(uri: &str) -> Self {
        let headers = [
            ("host", HOST),
            ("user-agent", "benches/1.0"),
            ("accept", "*/*"),
        ];
        Self {
            method: Method::GET,
            uri: uri.to_owned(),
            headers: headers.map(|(name, value)| (name, value.to_owned())).into(),
            body: Bytes::new(),
        }
    }

    fn post(uri: &str, content_type: &str, body: impl Into<Bytes>) -> Self {
        let body = body.into();
        let length = body.len().to_string();
        Self {
            method: Method::POST,
            body,
            ..Self::get(uri)
        }
        .header("content-type", content_type)
        .header("content-length", &length)
    }

    /// The same request for another route.
    pub(crate) fn at(self, uri: &str) -> Self {
        let uri = uri.to_owned();
        Self { uri, ..self }
    }

    pub(crate) fn signed_in(self) -> Self {
        self.header("authorization", &format!("Bearer {TOKEN}"))
    }

    fn header(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.to_owned()));
        self
    }
}

pub(crate) fn search() -> Sample {
    Sample::get("/shops/42/books?q=field+guide&offset=40&limit=20&sort=price&in_stock=true")
}

pub(crate) fn bearer() -> Sample {
    Sample::get("/me").signed_in()
}

pub(crate) fn login() -> Sample {
    let json = r#"{"email":"renee@example.com","password":"tide-lantern-58"}"#;
    Sample::post("/logins", "application/json", json)
}

pub(crate) fn hundred_rows(uri: &str, row: fn(u64) -> Value) -> Sample {
    let batch = json!({"rows": Vec::from_iter((0..100).map(row))});
    Sample::post(uri, "application/json", batch.to_string())
}

pub(crate) fn signup() -> Sample {
    let form = "name=Ren%C3%A9e+Okafor&email=renee%40example.com&password=tide-lantern-58&age=34\
                &city=Rotterdam&postcode=3011AD&referrer=880214&newsletter=true";
    Sample::post("/signups", "application/x-www-form-urlencoded", form)
}

pub(crate) fn shop_order() -> Sample {
    let uri = "/shops/42/orders?channel=web&dry_run=false";
    Sample::post(uri, "application/json", order_json(LINES_IN_1_KB))
        .header("x-request-id", "6f1c2a9e-3b7d-4c55-9a10-e2d84b7f0c31")
}

pub(crate) fn order_1kb() -> Sample {
    Sample::post("/orders", "application/json", order_json(LINES_IN_1_KB))
}

pub(crate) fn order_100kb() -> Sample {
    Sample::post("/orders", "application/json", order_json(LINES_IN_100_KB))
}

/// The 1 KB order with other JSON for its last quantity, where a fault wastes the most parsing.
pub(crate) fn order_ending_in_quantity(quantity: &str) -> Sample {
    let json = order_json(LINES_IN_1_KB);
    let (before, rest) = json
        .rsplit_once(r#""quantity":"#)
        .expect("an order has lines");
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    Sample::post(
        "/orders/checked",
        "application/json",
        format!(r#"{before}"quantity":{quantity}{after}"#),
    )
}

fn order_json(lines: u32) -> String {
    let order = Order {
        reference: "WEB-2031-004817".to_owned(),
        customer_id: 7_340_112,
        currency: "EUR".to_owned(),
        express: true,
        coupon: None,
        note: "Ring twice.\nLeave it by the \"side\" door.".to_owned(),
        ship_to: Address {
            name: "Renée Okafor".to_owned(),
            street: "Havenkade 18".to_owned(),
            city: "Rotterdam".to_owned(),
            postcode: "3011AD".to_owned(),
        },
        lines: (0..lines).map(Line::numbered).collect(),
    };
    serde_json::to_string(&order).expect("an order is plain data")
}

pub(crate) fn upload() -> Sample {
    let mut body = format!(
        "--{BOUNDARY}\r\n\
         Content-Disposition: form-data; name=\"title\"\r\n\r\n\
         Signed delivery note\r\n\
         --{BOUNDARY}\r\n\
         Content-Disposition: form-data; name=\"scan\"; filename=\"note.bin\"\r\n\
         Content-Type: application/octet-stream\r\n\r\n"
    )
    .into_bytes();
    body.extend(noise().take(UPLOAD_BYTES));
    body.extend(format!("\r\n--{BOUNDARY}--\r\n").bytes());
    Sample::post(
        "/scans",
        &format!("multipart/form-data; boundary={BOUNDARY}"),
        body,
    )
}

/// Debug builds send a hundredth of the large bodies, to keep `cargo test` quick.
const SHRINK: usize = if cfg!(debug_assertions) { 100 } else { 1 };

pub(crate) fn bytes_100_mib() -> Sample {
    Sample::post(
        "/bytes",
        "application/octet-stream",
        Vec::from_iter(noise().take((100 << 20) / SHRINK)),
    )
}

pub(crate) fn rows_200_000() -> Sample {
    let lines = (0..).take(200_000 / SHRINK).map(|id| Row::json(id) + "\n");
    Sample::post("/rows", "application/jsonl", String::from_iter(lines))
}

/// The HTTP request for the route of [`tool_call`].
pub fn tool_route() -> Sample {
    Sample::get("/books?title=field+guide&limit=3")
}

/// A call as a client of the revision 2026-07-28 sends it, which is the larger of the two eras' forms.
pub fn tool_call() -> Sample {
    let meta = json!({
        "io.modelcontextprotocol/protocolVersion": "2026-07-28",
        "io.modelcontextprotocol/clientCapabilities": {},
        "io.modelcontextprotocol/clientInfo": { "name": "benches", "version": "1.0" },
    });
    let params = json!({ "name": "books_find", "arguments": { "title": "field guide", "limit": 3 }, "_meta": meta });
    let message = json!({ "jsonrpc": "2.0", "id": 3, "method": "tools/call", "params": params });
    let mut sample = Sample::post("/mcp", "application/json", message.to_string());
    sample.headers.retain(|(name, _)| *name != "accept");
    sample
        .header("accept", "application/json, text/event-stream")
        .header("mcp-protocol-version", "2026-07-28")
        .header("mcp-method", "tools/call")
        .header("mcp-name", "books_find")
}

/// The request that opens the socket which echoes.
pub fn handshake() -> Sample {
    Sample::get("/echo")
        .header("connection", "upgrade")
        .header("upgrade", "websocket")
        .header("sec-websocket-version", "13")
        .header("sec-websocket-key", "MDEyMzQ1Njc4OWFiY2RlZg==")
}

/// Bytes like a compressed file's, whose stray line breaks make the search for the boundary work.
fn noise() -> impl Iterator<Item = u8> {
    let mut state = 1_u64;
    std::iter::repeat_with(move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        state.to_be_bytes()[0]
    })
}

/// A sign-up with 4 KB of prose in one field, and 40 more fields that the route does not read.
pub(crate) fn long_form() -> Sample {
    let prose = "A+quiet+town+on+the+river%2C+with+two+bookshops+and+a+caf%C3%A9.+".repeat(64);
    let mut form = format!(
        "name=Ada+Quill&email=ada%40example.com&password=correct-horse&age=36&city={prose}\
         &postcode=N1+9GU&referrer=123456&newsletter=true"
    );
    form.extend((0..40).map(|number| format!("&question_{number}=answer_number_{number}")));
    Sample::post("/signups", "application/x-www-form-urlencoded", form)
}
