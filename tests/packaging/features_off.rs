//! Fails in a project that has none of the crate's features, with the errors in the comments.

#[derive(controllers::Validate)]
#[rule(crate = "controllers")]
struct Book {
    // error: `regex` needs the feature `regex`
    #[rule(regex = "^[0-9]+$")]
    isbn: String,
    // error: `url` needs the feature `url`
    #[rule(url)]
    site: String,
    // error: `mime` needs the feature `mime`
    #[rule(mime("image/*"))]
    cover: controllers::Upload,
    // error: `date` needs the feature `dates`
    // error: `before` needs the feature `dates`
    // error: `after` needs the feature `dates`
    #[rule(date, before = "now", after = "1450-01-01")]
    published: String,
    // error: `timestamp` needs the feature `dates`
    #[bind(timestamp)]
    #[rule(min = "2000-01-01")]
    added: i64,
}

struct Books;

#[controllers::controller(crate = "controllers")]
impl Books {
    // error: `tool` needs the feature `mcp`
    #[get(tool)]
    fn find() {}
}

fn main() {}
