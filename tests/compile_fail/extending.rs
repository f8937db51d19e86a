use actix_controller::{Call, IntoReply, prelude::*};
use actix_web::{HttpRequest, HttpResponse, middleware::Logger};

#[derive(serde::Serialize)]
struct Page(u8);

impl IntoReply for Page {
    type Value = u8;

    fn into_reply(self, _: &HttpRequest) -> Result<Reply<u8>, ApiError> {
        Ok(Reply::new(self.0))
    }
}

async fn nosy(call: Call<'_>) -> actix_web::Result<HttpResponse> {
    call.extract::<HttpRequest>().await?;
    Ok(call.run().await)
}

struct Books;

#[controller]
impl Books {
    #[get("/a", intercept = Logger::default())]
    fn middleware() {}

    #[get("/b", describe = "A slow report")]
    fn text() {}

    #[get("/c")]
    fn deep() -> Option<Option<Option<Option<Page>>>> {
        None
    }
}

fn main() {}
