//! Each endpoint on actix-web's own macros and extractors.

#![expect(
    missing_docs,
    reason = "actix's route macros make each handler a public struct"
)]

use actix_multipart::form::{MultipartForm, tempfile::TempFile, text::Text};
use actix_web::{
    HttpRequest, Resource, Result,
    error::ErrorBadRequest,
    get,
    guard::{self, Guard},
    middleware::DefaultHeaders,
    post,
    web::{self, Form, Json, Path, Query, ServiceConfig},
};
use garde::Validate;

use crate::{
    endpoint::{Endpoint, Mount},
    model::{self, CheckedOrder, Item, Order, OrderOptions, Page, Receipt, Search, Signup},
    sample,
};

/// Mounts the endpoint, and nothing else.
pub fn mount(endpoint: Endpoint, config: &mut ServiceConfig) {
    match endpoint {
        Endpoint::Search => config.service(search),
        Endpoint::Signup => config.service(sign_up),
        Endpoint::ShopOrder => config.service(place_in_shop),
        Endpoint::Order | Endpoint::OrderArguments => config.service(place),
        Endpoint::CheckedOrder | Endpoint::CheckedOrderArguments => config.service(place_checked),
        Endpoint::Catalogue => config.service(catalogue),
        Endpoint::Upload => config.service(upload),
        Endpoint::ThreeRoutes => config.service(Vec::from_iter((0..3).map(kind))),
        Endpoint::Groups(count, Mount::Scope) => config
            .service(web::scope("/v1").configure(|config| groups(count, Mount::Scope, config)))
            .configure(mount_health),
        Endpoint::Groups(count, mount) => config
            .configure(|config| groups(count, mount, config))
            .configure(mount_health),
    };
}

/// One scope for each controller, which spares actix's router most of its linear scan.
fn groups(count: usize, mount: Mount, config: &mut ServiceConfig) {
    for group in 0..count {
        let resources: Vec<_> = match mount {
            Mount::VariableFirst => (0..10).map(|n| get(format!("/{{id}}/part{n}"))).collect(),
            Mount::ConfigureSmall => (0..5).map(kind).collect(),
            _ => (0..10).map(kind).collect(),
        };
        let scope = web::scope(&format!("/group{group}")).service(resources);
        match mount {
            Mount::Guard if group == count - 1 => config.service(scope.guard(host_guard())),
            Mount::Wrap if group == count - 1 => config.service(scope.wrap(no_store())),
            _ => config.service(scope),
        };
    }
}

fn kind(number: usize) -> Resource {
    get(format!("/kind{number}/{{id}}"))
}

/// What `#[get]` expands to, for a path that is not a literal.
fn get(path: String) -> Resource {
    web::resource(path).guard(guard::Get()).to(item)
}

/// The guard that both sides use.
pub(crate) fn host_guard() -> impl Guard {
    guard::Header("host", sample::HOST)
}

/// The middleware that both sides use.
pub(crate) fn no_store() -> DefaultHeaders {
    DefaultHeaders::new().add(("cache-control", "no-store"))
}

async fn item(id: Path<u64>) -> Json<Item> {
    Json(Item {
        id: id.into_inner(),
    })
}

/// Mounts the plain handler that both sides register after their routes.
pub(crate) fn mount_health(config: &mut ServiceConfig) {
    config.service(health);
}

#[get("/health")]
async fn health() -> &'static str {
    "up"
}

#[get("/shops/{shop}/books")]
async fn search(shop: Path<u64>, query: Query<Search>) -> Json<Receipt> {
    Json(model::search(shop.into_inner(), query.into_inner()))
}

#[post("/signups")]
async fn sign_up(signup: Form<Signup>) -> Json<Receipt> {
    Json(model::sign_up(signup.into_inner()))
}

#[post("/shops/{shop}/orders")]
async fn place_in_shop(
    request: HttpRequest,
    shop: Path<u64>,
    options: Query<OrderOptions>,
    order: Json<Order>,
) -> Result<Json<Receipt>> {
    let request_id = request
        .headers()
        .get("x-request-id")
        .and_then(|value| value.to_str().ok())
        .ok_or_else(|| ErrorBadRequest("X-Request-Id is required"))?;
    Ok(Json(model::place_in_shop(
        shop.into_inner(),
        options.into_inner(),
        request_id,
        order.into_inner(),
    )))
}

#[post("/orders")]
async fn place(order: Json<Order>) -> Json<Receipt> {
    Json(model::place(order.into_inner()))
}

#[post("/orders")]
async fn place_checked(order: Json<CheckedOrder>) -> Result<Json<Receipt>> {
    order.validate().map_err(ErrorBadRequest)?;
    Ok(Json(model::place_checked(order.into_inner())))
}

#[get("/catalogue")]
async fn catalogue() -> Json<Page> {
    Json(Page::of(model::catalogue()))
}

#[derive(MultipartForm)]
struct ScanForm {
    title: Text<String>,
    scan: TempFile,
}

#[post("/scans")]
async fn upload(MultipartForm(form): MultipartForm<ScanForm>) -> Json<Receipt> {
    Json(Receipt {
        label: form.title.into_inner(),
        checksum: form.scan.size as u64,
    })
}
