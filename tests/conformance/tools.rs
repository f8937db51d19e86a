//! The tools that MCP's conformance suite asks for, and tools whose types are the hardest for its clients.

#![allow(missing_docs)]

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_web::{App, HttpServer};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

struct Test;

#[controller]
impl Test {
    #[get("/text", tool, produces = "text/plain")]
    #[get("/logging", tool = "test_logging_tool", produces = "text/plain")]
    #[get(
        "/elicitation",
        tool = "test_streaming_elicitation",
        produces = "text/plain"
    )]
    fn simple_text() -> &'static str {
        "Some text."
    }

    #[get("/error", tool)]
    fn error_handling() -> Result<(), ApiError> {
        Err(ApiError::conflict("This tool always fails"))
    }

    #[get("/image", tool, produces = "image/png")]
    fn image_content() -> Vec<u8> {
        b"\x89PNG\r\n\x1a\n".into()
    }

    #[get("/audio", tool, produces = "audio/wav")]
    fn audio_content() -> Vec<u8> {
        b"RIFF\x04\0\0\0WAVE".into()
    }
}

#[derive(Serialize, Deserialize, Validate, JsonSchema)]
struct Tree {
    #[rule(regex = "(?i)^[a-z]+$")]
    name: String,
    size: Option<u32>,
    extra: Value,
    children: Vec<Tree>,
}

#[derive(Serialize, Deserialize, Validate, JsonSchema)]
#[serde(tag = "kind")]
enum Shape {
    Circle { radius: f64 },
    Line { ends: (i16, Option<i16>) },
}

#[derive(Serialize, JsonSchema)]
struct Measures {
    /// serde_json writes this as `null`.
    not_a_number: f64,
    #[schemars(extend("format" = "date-time", "pattern" = r"^\p{L}$"))]
    local_time: String,
    by_id: BTreeMap<u8, Option<Tree>>,
}

struct Me;

#[extractor]
impl Me {
    fn signed_in(#[credential(bearer)] token: &str) -> Option<Self> {
        (token == "t0ken").then_some(Self)
    }
}

struct Types;

#[controller(envelope = Envelope::status())]
impl Types {
    #[post("/tree", tool)]
    fn tree(tree: Tree) -> Tree {
        tree
    }

    #[put("/forests/{id}", tool, returns = "trees")]
    fn forest(id: u64, #[body(whole)] trees: Vec<Tree>, echoed: &mut u64) -> Vec<Tree> {
        *echoed = id;
        trees
    }

    #[post("/shape", tool)]
    fn shape(shape: Shape) -> Shape {
        shape
    }

    #[post("/value", tool)]
    fn value(#[body(whole)] value: Value) -> Value {
        value
    }

    #[get("/list", tool)]
    fn list(tags: Vec<String>, #[rule(max = 9)] limit: Option<u8>) -> Vec<(String, Option<u8>)> {
        tags.into_iter().map(|tag| (tag, limit)).collect()
    }

    #[get("/measures", tool)]
    fn measures() -> Measures {
        Measures {
            not_a_number: f64::NAN,
            local_time: "2026-01-01T12:00:00".into(),
            by_id: BTreeMap::from([(1, None)]),
        }
    }

    #[delete("/private", tool, require(Me))]
    fn private() {}
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let api = Api::new().mcp("/mcp").controller(Test).controller(Types);
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.workers(1).bind("127.0.0.1:0")?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}
