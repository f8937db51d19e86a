//! What the server prints when it starts.

use std::net::SocketAddr;

use actix_controller::RouteInfo;

use crate::settings::Settings;

/// The address, the routes and some requests to try.
pub fn text(address: SocketAddr, settings: &Settings, routes: &[RouteInfo]) -> String {
    let url = format!("http://{address}");
    let database = settings.database.display();
    let partner = match settings.partner_secret {
        Some(_) => "on; example-app/README.md shows how to sign a call",
        None => "off; set PARTNER_SECRET to turn it on",
    };
    let routes: String = routes.iter().map(|route| format!("  {route}\n")).collect();
    format!(
        r#"Bookshop listening on {url}
Docs: {url}/docs
MCP: {url}/mcp
Database: {database}
Partner API: {partner}

Routes:
{routes}
Try:
  curl '{url}/books?q=austen&limit=1'
  curl {url}/books -H 'Content-Type: application/json' -d '{{"title":"Emma","author":"Jane Austen","priceCents":899}}'
  curl {url}/books -d title=Walden -d 'author=Henry David Thoreau' -d priceCents=750
  curl {url}/books -d title= -d priceCents=cheap

Press Ctrl-C to stop."#
    )
}
