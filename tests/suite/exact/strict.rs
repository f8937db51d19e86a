//! `strict`: the types of JSON, and lists that are absent.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::expect_on_both_paths;

#[derive(Deserialize, Serialize)]
enum Sort {
    Price,
}

/// It has no `Validate`, which `strict` does not need.
#[derive(Deserialize, Serialize)]
struct Search {
    limit: Option<u8>,
    ratio: Option<f32>,
    text: Option<String>,
    exact: Option<bool>,
    sort: Option<Sort>,
    #[serde(default)]
    page: u8,
    sizes: Vec<u8>,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(tag = "op")]
enum Command {
    Find {
        limit: u8,
        text: Option<String>,
        sizes: Vec<u8>,
    },
    Count {
        field: String,
    },
}

fn lenient_number<'de, D: serde::Deserializer<'de>>(value: D) -> Result<u8, D::Error> {
    Ok(u8::deserialize(value).unwrap_or(0))
}

#[derive(Deserialize, Serialize)]
struct Swallowing {
    #[serde(deserialize_with = "lenient_number")]
    number: u8,
}

struct Tenant;

#[extractor]
impl Tenant {
    fn read(_tenant: Option<u32>) -> Self {
        Self
    }
}

struct Books;

#[controller(strict)]
impl Books {
    #[post("/search")]
    #[post("/lenient", strict = false)]
    fn search(_search: Search) {}

    #[route("/arguments", method = "GET", method = "POST", require(Tenant))]
    fn arguments(ids: Vec<u32>, #[bind(default = 1)] page: u8, name: Option<&str>) -> Value {
        json!([ids, page, name])
    }

    #[post("/split")]
    fn split(
        #[bind(split)] ids: Vec<u32>,
        #[bind(parse = str::parse::<u8>)] level: Option<u8>,
    ) -> Value {
        json!([ids, level])
    }

    #[post("/command")]
    fn command(_command: Command) {}

    #[post("/swallowing")]
    fn swallowing(_value: Swallowing) {}
}

#[actix_web::test]
async fn json_of_another_type_is_invalid() {
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Books), &[
        (r#"POST /search {"sizes":[1],"limit":25.0,"ratio":1,"text":"a","exact":true,"sort":"Price"}"#, "204"),
        (r#"POST /search {"sizes":[],"limit":null}"#, "204"),
        (r#"POST /search {"sizes":[],"limit":"25","ratio":"1"}"#, "400 body limit invalid, body ratio invalid"),
        (r#"POST /search {"sizes":[],"text":25}"#, "400 body text invalid"),
        (r#"POST /search {"sizes":[],"exact":"yes"}"#, "400 body exact invalid"),
        (r#"POST /search {"sizes":[],"exact":1}"#, "400 body exact invalid"),
        (r#"POST /search {"sizes":[],"sort":"price"}"#, "400 body sort invalid"),
        (r#"POST /search {"sizes":1}"#, "400 body sizes invalid"),
        (r#"POST /search {"sizes":[1,"2"]}"#, "400 body sizes[1] invalid"),
        (r#"POST /search {"sizes":[],"limit":""}"#, "400 body limit invalid"),
        (r#"POST /search {"sizes":[],"page":null}"#, "400 body page invalid"),
        (r#"POST /lenient {"sizes":"1","limit":"25","text":25,"exact":1,"sort":"price","x":0}"#, "204"),
        (r#"POST /arguments {"ids":1,"page":"2","name":3}"#, "400 body ids invalid, body page invalid, body name invalid"),
        (r#"POST /arguments {"ids":[],"page":null}"#, "400 body page invalid"),
        (r#"POST /arguments {"ids":[],"tenant":"1"}"#, "400 body tenant invalid"),
        ("POST /arguments [1]", "400: must be an object"),
        ("POST /arguments?ids=1 null", "400: must be an object"),
        (r#"POST /split {"ids":"1,2","level":"3"}"#, "[[1,2],3]"),
        (r#"POST /split {"ids":[1],"level":3}"#, "400 body level invalid"),
        (r#"POST /swallowing {"number":"25"}"#, "400 body number invalid"),
    ])
    .await;
}

#[actix_web::test]
async fn text_is_converted_as_ever() {
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Books), &[
        ("POST /search sizes=1&limit=25&exact=yes&sort=price&page=", "204"),
        (r#"POST /search?limit=25&sort=price {"sizes":[]}"#, "204"),
        ("GET /arguments?ids=1&page=&name=3", r#"[[1],1,"3"]"#),
    ])
    .await;
}

#[actix_web::test]
async fn a_list_that_is_not_sent_is_missing() {
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Books), &[
        ("POST /search {}", "400 body sizes missing"),
        (r#"POST /search {"sizes":null}"#, "400 body sizes missing"),
        ("POST /search limit=1", "400 body sizes missing"),
        ("POST /search sizes=", "204"),
        ("GET /arguments", "400 query ids missing"),
        ("GET /arguments?ids=", "[[],1,null]"),
        (r#"POST /arguments {"ids":null}"#, "400 body ids missing"),
        ("POST /lenient {}", "204"),
    ])
    .await;
}

#[actix_web::test]
async fn a_tagged_enum_is_judged_by_what_validate_knows() {
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Books), &[
        (r#"POST /command {"op":"Find","limit":1,"sizes":[2]}"#, "204"),
        ("POST /command op=find&limit=1&sizes=2", "204"),
        (r#"POST /command {"op":"find","limit":1,"sizes":[]}"#, "400 body op invalid"),
        (r#"POST /command {"op":"Find","limit":"1","text":2,"sizes":3}"#, "400 body limit invalid, body text invalid, body sizes invalid"),
        (r#"POST /command {"op":"Find","limit":1}"#, "400 body sizes missing"),
        (r#"POST /command {"op":"Count","field":"a","limit":1}"#, "400 body limit unknown_field"),
        (r#"POST /command {"command":{"op":"Count","field":"a","limit":1}}"#, "400 body command.limit unknown_field"),
        (r#"POST /command {"command":["Count","a"]}"#, "400 body command invalid"),
    ])
    .await;
}

struct Levels;

#[controller]
impl Levels {
    #[get("/inherits")]
    #[get("/lifted", strict = false)]
    fn ping() {}
}

#[actix_web::test]
async fn the_nearest_setting_wins() {
    let rows = [
        ("GET /inherits?x=1", "400 query x unknown_field"),
        ("GET /lifted?x=1", "204"),
    ];
    expect_on_both_paths(Api::new().strict().controller(Levels), &rows).await;
    expect_on_both_paths(
        Api::new().controller(Levels),
        &[("GET /inherits?x=1", "204")],
    )
    .await;
}
