//! Starts the bookshop on the loopback interface.

mod banner;
mod settings;

use std::error::Error;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};
use std::process::ExitCode;

use actix_web::{App, HttpServer};
use env_logger::Env;
use example_app::{Bookshop, Database};

use crate::settings::Settings;

#[actix_web::main]
async fn main() -> ExitCode {
    env_logger::init_from_env(Env::new().default_filter_or("warn"));
    match serve().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

async fn serve() -> Result<(), Box<dyn Error>> {
    let settings = Settings::from_env()?;
    let listener = listen(settings.port)?;
    let database = Database::open(&settings.database)
        .map_err(|error| format!("cannot use {}: {error}", settings.database.display()))?;
    let shop = Bookshop::new(database, settings.partner_secret.as_deref());
    let banner = banner::text(listener.local_addr()?, &settings, &shop.routes());

    let server = HttpServer::new(move || App::new().configure(|cfg| shop.configure(cfg)))
        // A feed never ends by itself.
        .shutdown_timeout(5)
        .listen(listener)?
        .run();
    println!("{banner}");
    Ok(server.await?)
}

fn listen(port: u16) -> Result<TcpListener, String> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => format!(
            "port {port} is already in use. Set PORT to another one, or to 0 for any free port."
        ),
        _ => format!("cannot listen on port {port}: {error}"),
    })
}
