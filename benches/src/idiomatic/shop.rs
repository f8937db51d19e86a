//! The shop's handlers.

use std::future::{Ready, ready};

use actix_multipart::form::{MultipartForm, tempfile::TempFile, text::Text};
use actix_web::{
    Error, FromRequest, HttpRequest, Result,
    dev::Payload,
    error::{ErrorBadRequest, ErrorUnauthorized},
    get,
    http::header::AUTHORIZATION,
    post, routes,
    web::{Form, Json, Path, Query, ServiceConfig},
};
use garde::Validate;
use serde_json::Value;

use crate::{
    model::{
        self, CheckedOrder, Customer, Item, Listing, Login, Order, OrderOptions, Page, Receipt,
        Search, Signup,
    },
    rows::{self, Batch, Counts, Flattened, Partial, Tagged, Untagged},
};

/// In the order that suits actix best: the smallest requests first, and the patterns with a
/// variable last, as each of those costs a regular expression to pass.
pub fn whole(config: &mut ServiceConfig) {
    config
        .service((status, list, featured, me, log_in, sign_up))
        .service((place, place_checked, catalogue, upload))
        .service((partial, tagged, untagged, flattened, values, maps))
        .service((show, search, place_in_shop));
}

pub fn four_routes(config: &mut ServiceConfig) {
    config.service((sign_up, log_in, me, search));
}

#[get("/status")]
async fn status() -> Json<Item> {
    Json(Item { id: 1 })
}

#[get("/books")]
async fn list(listing: Query<Listing>) -> Json<Receipt> {
    Json(model::list(listing.into_inner()))
}

#[get("/books/featured")]
async fn featured(listing: Query<Listing>) -> Json<Receipt> {
    Json(model::list(listing.into_inner()))
}

#[get("/books/{id}")]
async fn show(id: Path<u64>) -> Json<Item> {
    Json(Item {
        id: id.into_inner(),
    })
}

pub(crate) struct Bearer(pub Customer);

impl FromRequest for Bearer {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let line = request.headers().get(AUTHORIZATION);
        let token = line.and_then(|line| line.to_str().ok()?.strip_prefix("Bearer "));
        let customer = token.and_then(Customer::with_token);
        ready(
            customer
                .map(Self)
                .ok_or_else(|| ErrorUnauthorized("Sign in")),
        )
    }
}

#[get("/me")]
pub(super) async fn me(Bearer(customer): Bearer) -> Json<Item> {
    Json(Item { id: customer.id })
}

#[post("/logins")]
async fn log_in(login: Json<Login>) -> Json<Receipt> {
    Json(model::log_in(login.into_inner()))
}

#[post("/hooks/partial")]
async fn partial(batch: Json<Batch<Partial>>) -> Json<Item> {
    Json(rows::total(batch.into_inner()))
}

#[post("/hooks/tagged")]
async fn tagged(batch: Json<Batch<Tagged>>) -> Json<Item> {
    Json(rows::total(batch.into_inner()))
}

#[post("/hooks/untagged")]
async fn untagged(batch: Json<Batch<Untagged>>) -> Json<Item> {
    Json(rows::total(batch.into_inner()))
}

#[post("/hooks/flattened")]
async fn flattened(batch: Json<Batch<Flattened>>) -> Json<Item> {
    Json(rows::total(batch.into_inner()))
}

#[post("/hooks/values")]
async fn values(batch: Json<Batch<Value>>) -> Json<Item> {
    Json(rows::total(batch.into_inner()))
}

#[post("/hooks/maps")]
async fn maps(batch: Json<Batch<Counts>>) -> Json<Item> {
    Json(rows::total(batch.into_inner()))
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

#[routes]
#[post("/orders")]
#[post("/orders/arguments")]
async fn place(order: Json<Order>) -> Json<Receipt> {
    Json(model::place(order.into_inner()))
}

#[routes]
#[post("/orders/checked")]
#[post("/orders/checked-arguments")]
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
