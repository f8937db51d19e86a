// compile_time.py appends this to each module, so that no two modules share a type.

#[derive(serde::Serialize, serde::Deserialize)]
struct Book {
    title: String,
    price: f64,
    pages: u32,
    tags: Vec<String>,
}

#[derive(serde::Serialize, serde::Deserialize)]
struct Changes {
    title: Option<String>,
    price: Option<f64>,
}

#[derive(serde::Serialize, serde::Deserialize)]
struct Review {
    author: String,
    stars: u8,
    text: String,
}

fn book(id: u64) -> Book {
    Book {
        title: format!("Book {id} on shelf NUMBER"),
        price: 9.5,
        pages: 120,
        tags: Vec::new(),
    }
}

fn review(id: u64, stars: u8) -> Review {
    Review {
        author: format!("Reader {id}"),
        stars,
        text: String::new(),
    }
}
