//! A small bookshop built on actix-controller.
//!
//! Each folder under `src` holds one subject: its controller, the types that it takes and
//! returns (`model`), and its SQL (`store`).

mod books;
mod database;
mod orders;
mod partner;
mod server_error;
mod stored_file;
mod users;

use actix_controller::{Api, RouteInfo};
use actix_web::web::{self, ServiceConfig};

use crate::books::Books;
pub use crate::database::{Database, OpenError};
use crate::orders::Orders;
use crate::users::Users;

const SIGN_IN_FIRST: [(&str, &str); 2] = [
    ("kind.missing_credential", "Sign in first"),
    ("kind.invalid_credential", "Sign in first"),
];

/// The API for customers: books, users and orders.
pub fn shop_api(database: &Database) -> Api {
    Api::new()
        .title("Bookshop")
        .docs("/docs")
        .mcp("/mcp")
        .same_origin()
        .data(database.clone())
        .messages("en", SIGN_IN_FIRST)
        .controller(Books::new(database.clone()))
        .controller(Users::new(database.clone()))
        .controller(Orders::new(database.clone()))
}

/// The whole application, ready to mount on an actix `App`.
#[derive(Clone)]
pub struct Bookshop {
    apis: Vec<Api>,
}

impl Bookshop {
    /// Builds the shop's API, and the partner API if there is a secret to check calls with.
    pub fn new(database: Database, partner_secret: Option<&str>) -> Self {
        let mut apis = vec![shop_api(&database)];
        apis.extend(partner_secret.map(|secret| partner::api(&database, secret)));
        Self { apis }
    }

    /// Every route that is served.
    pub fn routes(&self) -> Vec<RouteInfo> {
        self.apis.iter().flat_map(Api::routes).collect()
    }

    /// Mounts the application. Pass it to `App::configure`.
    pub fn configure(&self, cfg: &mut ServiceConfig) {
        cfg.service(web::redirect("/", "/docs"));
        let shop = self.apis[0].clone();
        let older = move || std::future::ready(web::Json(shop.openapi_3_0()));
        cfg.route("/docs/openapi-3.0.json", web::get().to(older));
        for api in &self.apis {
            api.configure(cfg);
        }
        cfg.default_service(self.apis[0].not_found());
    }
}
