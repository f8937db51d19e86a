//! Compares the server's CPU time for one tool call with that of rmcp's stateless server, on loopback. It needs Linux.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::mpsc;
use std::{fs, io, thread};

use axum::serve::ListenerExt;
use benches::{endpoint::Endpoint, intake::Row, product, sample, socket::Served, timing};
use rmcp::handler::server::{router::tool::ToolRouter, wrapper::Parameters};
use rmcp::transport::streamable_http_server::session::never::NeverSessionManager;
use rmcp::transport::{StreamableHttpServerConfig, StreamableHttpService};
use rmcp::{ErrorData, Json, ServerHandler, schemars, tool, tool_handler, tool_router};
use serde::{Deserialize, Serialize};

#[derive(Deserialize, schemars::JsonSchema)]
struct Search {
    title: String,
    limit: Option<u8>,
}

#[derive(Serialize, schemars::JsonSchema)]
struct Found {
    #[schemars(with = "Vec<serde_json::Value>")]
    result: Vec<Row>,
}

#[derive(Clone)]
struct Books {
    tool_router: std::sync::Arc<ToolRouter<Self>>,
}

#[tool_router]
impl Books {
    #[tool(description = "Find books by a part of their title.")]
    async fn books_find(
        &self,
        Parameters(search): Parameters<Search>,
    ) -> Result<Json<Found>, ErrorData> {
        match search.limit.unwrap_or(10) {
            limit @ ..=100 => Ok(Json(Found {
                result: Row::titled(&search.title, limit),
            })),
            _ => Err(ErrorData::invalid_params("limit must be at most 100", None)),
        }
    }
}

#[tool_handler(router = self.tool_router)]
impl ServerHandler for Books {}

/// rmcp on axum, with one thread as the other side has.
fn start_rmcp(sample: &sample::Sample) -> io::Result<Served> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let (address, (sender, worker)) = (listener.local_addr()?, mpsc::channel());
    listener.set_nonblocking(true)?;
    thread::spawn(move || {
        _ = sender.send(fs::canonicalize("/proc/thread-self"));
        let books = Books {
            tool_router: Books::tool_router().into(),
        };
        let config = StreamableHttpServerConfig::default()
            .with_legacy_session_mode(false)
            .with_json_response(true);
        tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?
            .block_on(async {
                let service = StreamableHttpService::new(
                    move || Ok(books.clone()),
                    NeverSessionManager::default().into(),
                    config,
                );
                let listener = tokio::net::TcpListener::from_std(listener)?
                    .tap_io(|stream| _ = stream.set_nodelay(true));
                axum::serve(listener, axum::Router::new().route_service("/mcp", service)).await
            })
    });
    Served::connect(address, &worker.recv().map_err(io::Error::other)??, sample)
}

fn main() -> io::Result<()> {
    let sample = sample::tool_call();
    let (mut product, mut rmcp) = (
        Served::start(product::mount, Endpoint::Tools, &sample)?,
        start_rmcp(&sample)?,
    );
    let [ours, theirs] = [product.json()?, rmcp.json()?]
        .map(|mut reply| reply["result"]["structuredContent"].take());
    assert!(
        ours.is_object() && ours == theirs,
        "the two sides give {ours} and {theirs}"
    );

    let turn = |side: &mut Served| side.measure(500).expect("the server answers");
    let times = timing::in_rounds(|| turn(&mut product), || turn(&mut rmcp));
    println!("| Workload | Ratio | Quartiles | Product µs | rmcp µs |\n|---|--:|--:|--:|--:|");
    let (ours, theirs) = (times.product_ns / 1000.0, times.baseline_ns / 1000.0);
    println!(
        "| tool-call | {:.2} | {:.2}-{:.2} | {ours:.1} | {theirs:.1} |",
        times.ratio, times.spread.0, times.spread.1
    );
    Ok(())
}
