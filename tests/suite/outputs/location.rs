//! The `Location` header of a success and of a failure.

use actix_controller::prelude::*;

use crate::support::client;

struct Replies;

#[controller]
impl Replies {
    #[post("/created")]
    fn created() -> Reply<u8> {
        Reply::new(1).header("location", "/bücher?q=%20é")
    }

    #[post("/taken")]
    fn taken() -> Result<(), ApiError> {
        Err(ApiError::conflict("It exists").with_header("location", "/bücher?q=%20é"))
    }
}

#[actix_web::test]
async fn a_location_is_percent_encoded() {
    for uri in ["/created", "/taken"] {
        let reply = client(Replies).await.post(uri).await;
        assert_eq!(reply.header("location"), Some("/b%C3%BCcher?q=%20%C3%A9"));
    }
}
