// Ten routes on actix's macros. compile_time.py makes a module of this for each number.

use actix_web::{
    HttpRequest, HttpResponse, Result, Scope, delete, error, get, patch, post, put,
    web::{self, Form, Json, Path, Query},
};

pub fn scope() -> Scope {
    web::scope("/shelfNUMBER")
        .service(list)
        .service(show)
        .service(create)
        .service(replace)
        .service(change)
        .service(remove)
        .service(reviews)
        .service(add_review)
        .service(show_review)
        .service(featured)
}

#[derive(serde::Deserialize)]
struct ListQuery {
    offset: u64,
    limit: u64,
    q: Option<String>,
}

#[get("/books")]
async fn list(query: Query<ListQuery>) -> Json<Vec<Book>> {
    let ListQuery { offset, limit, q } = query.into_inner();
    let wanted = |book: &Book| q.as_ref().is_none_or(|q| book.title.contains(q));
    Json((offset..offset + limit).map(book).filter(wanted).collect())
}

#[get("/books/{id}")]
async fn show(id: Path<u64>) -> Option<Json<Book>> {
    let id = id.into_inner();
    // edit here
    (id > 0).then(|| Json(book(id)))
}

#[post("/books")]
async fn create(new: Json<Book>) -> Json<Book> {
    new
}

#[put("/books/{id}")]
async fn replace(id: Path<u64>, new: Json<Book>) -> Result<Json<Book>> {
    if *id == 0 {
        return Err(error::ErrorConflict("that book is fixed"));
    }
    Ok(new)
}

#[patch("/books/{id}")]
async fn change(id: Path<u64>, Json(changes): Json<Changes>) -> Json<Book> {
    let mut book = book(*id);
    book.title = changes.title.unwrap_or(book.title);
    book.price = changes.price.unwrap_or(book.price);
    Json(book)
}

#[delete("/books/{id}")]
async fn remove(id: Path<u64>) -> HttpResponse {
    println!("removed {id}");
    HttpResponse::NoContent().finish()
}

#[derive(serde::Deserialize)]
struct ReviewsQuery {
    stars: u8,
    count: u64,
}

#[get("/books/{id}/reviews")]
async fn reviews(id: Path<u64>, query: Query<ReviewsQuery>) -> Json<Vec<Review>> {
    let ids = *id..*id + query.count;
    Json(ids.map(|id| review(id, query.stars)).collect())
}

#[post("/books/{id}/reviews")]
async fn add_review(id: Path<u64>, new: Form<Review>) -> Json<(u64, Review)> {
    Json((*id, new.into_inner()))
}

#[get("/books/{id}/reviews/{stars}")]
async fn show_review(path: Path<(u64, u8)>) -> Json<Review> {
    let (id, stars) = path.into_inner();
    Json(review(id, stars))
}

#[get("/featured")]
async fn featured(request: HttpRequest) -> Result<Json<Book>> {
    let region = request
        .headers()
        .get("x-region")
        .ok_or_else(|| error::ErrorBadRequest("X-Region is required"))?;
    Ok(Json(book(region.len() as u64)))
}
