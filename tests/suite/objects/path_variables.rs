//! A path variable fills the member of its name, in whatever shape the object was sent.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tests::JSON;

use super::enums::Change;
use crate::both_paths::{expect_faults, expect_values};

#[derive(Deserialize, Serialize)]
struct Book {
    id: u64,
    title: String,
}

struct Objects;

#[controller]
impl Objects {
    #[post("/named/{id}")]
    fn named(#[bind(name = "book")] book: Book) -> Book {
        book
    }

    #[post("/map/{id}")]
    fn map(map: BTreeMap<String, String>) -> BTreeMap<String, String> {
        map
    }

    #[post("/change/{user_id}")]
    fn change(change: Change) -> Change {
        change
    }
}

#[actix_web::test]
async fn the_path_outranks_a_member_of_the_body() {
    #[rustfmt::skip]
    let rows = [
        ("/named/5", JSON, r#"{"book":{"id":9,"title":"x"}}"#, json!({"id": 5, "title": "x"})),
        ("/named/5", JSON, r#"{"book":{"title":"x"}}"#, json!({"id": 5, "title": "x"})),
        ("/map/5", JSON, r#"{"map":{"id":"9"}}"#, json!({"id": "5"})),
        ("/change/5", JSON, r#"{"op":"Rename","userId":9,"name":"x"}"#, json!({"op": "Rename", "userId": 5, "name": "x"})),
    ];
    expect_values(Objects, &rows).await;
}

#[actix_web::test]
async fn an_array_cannot_get_round_the_path() {
    let rows = [("/change/5", r#"["Rename",9,"x"]"#, "body change invalid")];
    expect_faults(Objects, &rows).await;
}
