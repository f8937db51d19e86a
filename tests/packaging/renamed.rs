//! Builds in a project that calls the crate `controllers`, and has none of its features.

use controllers::prelude::*;

#[derive(serde::Deserialize, Validate)]
#[rule(crate = "controllers")]
struct Review {
    #[rule(trim, length = 1..=100)]
    text: String,
}

#[derive(Debug, ApiError)]
#[api_error(crate = "controllers", status = 403, data)]
struct Banned {
    days: u8,
}

impl std::fmt::Display for Banned {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "banned for {} days", self.days)
    }
}

struct Reader;

#[extractor(crate = "controllers")]
impl Reader {
    fn signed_in(#[credential(bearer)] token: &str) -> Result<Self, Banned> {
        (token == "t0ken").then_some(Self).ok_or(Banned { days: 7 })
    }
}

struct Books;

#[controller("/books", crate = "controllers", require(Reader))]
impl Books {
    #[post("/{id}/reviews")]
    fn review(#[rule(min = 1)] id: u64, review: Review) -> String {
        format!("{id}: {}", review.text)
    }
}

fn main() -> Result<(), controllers::MountError> {
    Api::new().controller(Books).controller(Layers).check()
}

// The describing traits exist without the feature `openapi`.
struct Plain<T>(T);

impl<T> controllers::DescribeInput for Plain<T> {
    type Data = T;

    fn describe(operation: &mut controllers::Operation, data: controllers::Schema) {
        operation.body("text/plain", data);
    }
}

impl<T> controllers::DescribeReply for Plain<T> {
    type Data = T;

    fn describe(operation: &mut controllers::Operation, data: controllers::Schema) {
        operation.content("text/plain", data);
    }
}

impl<T> controllers::IntoReply for Plain<T> {
    type Value = T;

    fn into_reply(self, _: &actix_web::HttpRequest) -> Result<controllers::Reply<T>, controllers::ApiError> {
        Ok(controllers::Reply::new(self.0))
    }
}

struct Layers;

#[controllers::controller(crate = "controllers", describe = |operation| _ = operation.status(304, "Nothing is new"))]
impl Layers {
    #[get("/plain")]
    fn plain() -> Plain<u8> {
        Plain(1)
    }
}
