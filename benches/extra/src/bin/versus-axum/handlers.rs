//! Each endpoint on axum's own extractors.

use axum::{
    Form, Json, Router,
    extract::{DefaultBodyLimit, Multipart, Path, Query},
    http::{HeaderMap, StatusCode, header::AUTHORIZATION},
    response::Result,
    routing::{get, post},
};
use benches::{
    endpoint::Endpoint,
    model::{
        self, CheckedOrder, Customer, Item, Listing, Login, Order, OrderOptions, Page, Receipt,
        Search, Signup,
    },
    rows::{self, Batch, Counts, Flattened, Partial, Row, Tagged, Untagged},
};
use garde::Validate;
use serde_json::Value;
use tokio::{fs::File, io::AsyncWriteExt};

const UPLOAD_LIMIT: usize = 50 * 1024 * 1024;

pub fn router(endpoint: Endpoint) -> Router {
    let router = Router::new();
    match endpoint {
        Endpoint::Shop => shop(),
        Endpoint::FourRoutes => four_routes(),
        Endpoint::Bearer | Endpoint::BearerByHand => router.route("/me", get(me)),
        // These measure our extractors and streams against actix's, and are not compared with axum.
        Endpoint::Service | Endpoint::Streams | Endpoint::Intake | Endpoint::Tools => router,
        Endpoint::ThreeRoutes => (0..3).fold(router, |router, kind| {
            router.route(&format!("/kind{kind}/{{id}}"), get(item))
        }),
        // Only `Mount::Root` is compared: the other ways of mounting are actix's own.
        Endpoint::Groups(count, _) => groups(count).route("/health", get(async || "up")),
    }
}

fn four_routes() -> Router {
    Router::new()
        .route("/signups", post(sign_up))
        .route("/logins", post(log_in))
        .route("/me", get(me))
        .route("/shops/{shop}/books", get(search))
}

fn shop() -> Router {
    four_routes()
        .route("/status", get(async || Json(Item { id: 1 })))
        .route("/books", get(list))
        .route("/books/featured", get(list))
        .route("/books/{id}", get(item))
        .route("/shops/{shop}/orders", post(place_in_shop))
        .route("/orders", post(place))
        .route("/orders/arguments", post(place))
        .route("/orders/checked", post(place_checked))
        .route("/orders/checked-arguments", post(place_checked))
        .route("/hooks/partial", post(hook::<Partial>))
        .route("/hooks/tagged", post(hook::<Tagged>))
        .route("/hooks/untagged", post(hook::<Untagged>))
        .route("/hooks/flattened", post(hook::<Flattened>))
        .route("/hooks/values", post(hook::<Value>))
        .route("/hooks/maps", post(hook::<Counts>))
        .route("/catalogue", get(catalogue))
        .route(
            "/scans",
            post(upload).layer(DefaultBodyLimit::max(UPLOAD_LIMIT)),
        )
}

fn groups(count: usize) -> Router {
    (0..count * 10).fold(Router::new(), |router, n| {
        router.route(
            &format!("/group{}/kind{}/{{id}}", n / 10, n % 10),
            get(item),
        )
    })
}

async fn item(Path(id): Path<u64>) -> Json<Item> {
    Json(Item { id })
}

async fn search(Path(shop): Path<u64>, Query(search): Query<Search>) -> Json<Receipt> {
    Json(model::search(shop, search))
}

async fn list(Query(listing): Query<Listing>) -> Json<Receipt> {
    Json(model::list(listing))
}

async fn log_in(Json(login): Json<Login>) -> Json<Receipt> {
    Json(model::log_in(login))
}

async fn me(headers: HeaderMap) -> Result<Json<Item>> {
    let line = headers.get(AUTHORIZATION);
    let token = line.and_then(|line| line.to_str().ok()?.strip_prefix("Bearer "));
    let customer = token.and_then(Customer::with_token);
    let id = customer.ok_or(StatusCode::UNAUTHORIZED)?.id;
    Ok(Json(Item { id }))
}

async fn hook<R: Row>(Json(batch): Json<Batch<R>>) -> Json<Item> {
    Json(rows::total(batch))
}

async fn sign_up(Form(signup): Form<Signup>) -> Json<Receipt> {
    Json(model::sign_up(signup))
}

async fn place_in_shop(
    Path(shop): Path<u64>,
    Query(options): Query<OrderOptions>,
    headers: HeaderMap,
    Json(order): Json<Order>,
) -> Result<Json<Receipt>> {
    let request_id = headers
        .get("x-request-id")
        .and_then(|value| value.to_str().ok())
        .ok_or(StatusCode::BAD_REQUEST)?;
    Ok(Json(model::place_in_shop(shop, options, request_id, order)))
}

async fn place(Json(order): Json<Order>) -> Json<Receipt> {
    Json(model::place(order))
}

async fn place_checked(Json(order): Json<CheckedOrder>) -> Result<Json<Receipt>> {
    order
        .validate()
        .map_err(|report| (StatusCode::BAD_REQUEST, report.to_string()))?;
    Ok(Json(model::place_checked(order)))
}

async fn catalogue() -> Json<Page> {
    Json(Page::of(model::catalogue()))
}

async fn upload(mut parts: Multipart) -> Result<Json<Receipt>> {
    let disk_failed = |_| StatusCode::INTERNAL_SERVER_ERROR;
    let (mut title, mut size) = (None, 0);
    while let Some(mut part) = parts.next_field().await? {
        match part.name() {
            Some("title") => title = Some(part.text().await?),
            Some("scan") => {
                let mut file = File::from_std(tempfile::tempfile().map_err(disk_failed)?);
                while let Some(chunk) = part.chunk().await? {
                    size += chunk.len() as u64;
                    file.write_all(&chunk).await.map_err(disk_failed)?;
                }
                file.flush().await.map_err(disk_failed)?;
            }
            _ => {}
        }
    }
    Ok(Json(Receipt {
        label: title.ok_or(StatusCode::BAD_REQUEST)?,
        checksum: size,
    }))
}
