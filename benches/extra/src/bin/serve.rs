//! `serve WORKLOAD SCRIPT` serves both sides of a workload on loopback, for wrk.
//!
//! It writes the request to the file `SCRIPT` in wrk's Lua, prints the product's URL and idiomatic
//! actix's on one line, and stops when its standard input closes.

use std::{
    env, fs,
    io::{self, Read},
    net::{Ipv4Addr, SocketAddr},
};

use actix_web::{
    App, HttpServer, rt,
    web::{self, ServiceConfig},
};
use benches::{endpoint::Endpoint, idiomatic, product, sample::Sample, workload};

#[actix_web::main]
async fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [name, script] = arguments.as_slice() else {
        return Err(io::Error::other("usage: serve WORKLOAD SCRIPT"));
    };
    let workload = workload::named(name).ok_or_else(|| io::Error::other("no such workload"))?;
    fs::write(script, wrk_script(&workload.sample))?;

    let product = start(product::mount, workload.endpoint)?;
    let idiomatic = start(idiomatic::mount, workload.endpoint)?;
    let uri = &workload.sample.uri;
    println!("http://{product}{uri} http://{idiomatic}{uri}");

    let closed = web::block(|| io::stdin().read_to_end(&mut Vec::new())).await;
    closed.map_err(io::Error::other)?.map(drop)
}

/// One worker, which leaves a core of even a small machine to wrk.
fn start(mount: fn(Endpoint, &mut ServiceConfig), endpoint: Endpoint) -> io::Result<SocketAddr> {
    let server = HttpServer::new(move || App::new().configure(|config| mount(endpoint, config)))
        .workers(1)
        .disable_signals()
        .bind((Ipv4Addr::LOCALHOST, 0))?;
    let address = server.addrs()[0];
    rt::spawn(server.run());
    Ok(address)
}

fn wrk_script(sample: &Sample) -> String {
    let mut script = format!("wrk.method = \"{}\"\n", sample.method);
    // wrk writes these two itself.
    for (name, value) in &sample.headers {
        if !["host", "content-length"].contains(name) {
            script += &format!("wrk.headers[\"{name}\"] = \"{value}\"\n");
        }
    }
    if !sample.body.is_empty() {
        let escaped: String = sample.body.iter().map(|byte| format!("\\{byte}")).collect();
        script += &format!("wrk.body = \"{escaped}\"\n");
    }
    script
}
