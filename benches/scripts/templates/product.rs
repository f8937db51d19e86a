// Ten routes on actix-controller. compile_time.py makes a module of this for each number.

use actix_controller::prelude::*;

pub struct ShelfNUMBER;

#[controller("/shelfNUMBER")]
impl ShelfNUMBER {
    #[get("/books")]
    async fn list(&self, offset: u64, limit: u64, q: Option<String>) -> Vec<Book> {
        let wanted = |book: &Book| q.as_ref().is_none_or(|q| book.title.contains(q));
        (offset..offset + limit).map(book).filter(wanted).collect()
    }

    #[get("/books/{id}")]
    async fn show(&self, id: u64) -> Option<Book> {
        // edit here
        (id > 0).then(|| book(id))
    }

    #[post("/books")]
    async fn create(&self, new: Book) -> Book {
        new
    }

    #[put("/books/{id}")]
    async fn replace(&self, id: u64, new: Book) -> Result<Book, ApiError> {
        if id == 0 {
            return Err(ApiError::conflict("that book is fixed"));
        }
        Ok(new)
    }

    #[patch("/books/{id}")]
    async fn change(&self, id: u64, changes: Changes) -> Book {
        let mut book = book(id);
        book.title = changes.title.unwrap_or(book.title);
        book.price = changes.price.unwrap_or(book.price);
        book
    }

    #[delete("/books/{id}")]
    async fn remove(&self, id: u64) {
        println!("removed {id}");
    }

    #[get("/books/{id}/reviews")]
    async fn reviews(&self, id: u64, stars: u8, count: u64) -> Vec<Review> {
        (id..id + count).map(|id| review(id, stars)).collect()
    }

    #[post("/books/{id}/reviews")]
    async fn add_review(&self, id: u64, new: Review) -> (u64, Review) {
        (id, new)
    }

    #[get("/books/{id}/reviews/{stars}")]
    async fn show_review(&self, id: u64, stars: u8) -> Review {
        review(id, stars)
    }

    #[get("/featured")]
    async fn featured(&self, #[header] x_region: String) -> Book {
        book(x_region.len() as u64)
    }
}
