//! One name, sent twice.

use actix_controller::prelude::*;

use crate::both_paths::expect_faults;

struct Numbers;

#[controller]
impl Numbers {
    #[post("/number")]
    fn number(x: u8) -> u8 {
        x
    }
}

#[actix_web::test]
async fn an_escaped_json_key_is_the_same_key() {
    let rows = [("/number", r#"{"x":1,"\u0078":2}"#, "body x duplicate")];
    expect_faults(Numbers, &rows).await;
}
