//! Whether an object is read from the key of its name or flat.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::support::client;
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Deserialize, Serialize)]
struct Point {
    x: u32,
    y: u32,
}

#[derive(Deserialize, Serialize, Validate)]
struct CheckedPoint {
    x: u32,
    y: u32,
}

/// Has a field named like the argument.
#[derive(Deserialize, Serialize)]
struct Vector {
    v: Point,
}

#[derive(Deserialize, Serialize)]
enum Shape {
    Dot,
    Circle { radius: u32 },
}

#[derive(Deserialize, Serialize)]
struct Loose {
    note: Option<String>,
    tags: Vec<String>,
}

echo_controller!(Shapes {
    "/plain" => plain(Point),
    "/checked" => checked(CheckedPoint),
    "/boxed" => boxed(Box<Point>),
    "/vector" => vector(Vector),
    "/flat" => flat(#[bind(flat)] Point),
    "/named" => named(#[bind(name = "at")] Point),
    "/query" => query(#[query] Point),
    "/map" => map(BTreeMap<String, u32>),
    "/enum" => shape(Shape),
    "/value" => value(Value),
    "/decimal" => decimal(Decimal),
    "/loose" => loose(Loose),
    "/optional" => optional(Option<Point>),
    "/optional-checked" => optional_checked(Option<CheckedPoint>),
    "/optional-map" => optional_map(Option<BTreeMap<String, u32>>),
    "/optional-value" => optional_value(Option<Value>),
    "/optional-flat-map" => optional_flat_map(#[bind(flat)] Option<BTreeMap<String, u32>>),
});

const POINT: &str = r#"{"x":1,"y":2}"#;

#[actix_web::test]
async fn a_struct_is_read_from_its_name_or_else_flat() {
    let client = client(Shapes).await;
    for path in [
        "/plain",
        "/checked",
        "/boxed",
        "/optional",
        "/optional-checked",
    ] {
        let rows = [
            (&*format!("{path}?x=1&y=2"), POINT),
            (&*format!("{path}?v[x]=1&v[y]=2"), POINT),
            (&*format!("{path}?x=8&v.x=1&v.y=2&y=9"), POINT),
            (&*format!("{path}?v[x]=1&y=2"), "400 query v.y missing"),
            (&*format!("{path}?x=1&y=no"), "400 query y invalid"),
            (&*format!("{path}?x=1&y=2&y=3"), "400 query y duplicate"),
        ];
        expect_from_all_text(&client, &rows).await;
        let rows = [
            (&*format!("POST {path} {POINT}"), POINT),
            (&*format!(r#"POST {path} {{"v":{POINT},"id":1}}"#), POINT),
            (
                &*format!(r#"POST {path} {{"x":8,"y":9,"v":{POINT}}}"#),
                POINT,
            ),
            (&*format!(r#"POST {path}?x=1 {{"x":8,"y":"2"}}"#), POINT),
            (&*format!(r#"POST {path} {{"x":1}}"#), "400 body y missing"),
            (&*format!(r#"POST {path} {{"v":5}}"#), "400 body v invalid"),
            (
                &*format!(r#"POST {path} {{"v":[1,2]}}"#),
                "400 body v invalid",
            ),
        ];
        expect(&client, &rows).await;
    }
}

#[actix_web::test]
async fn a_key_that_is_also_a_field_is_the_field() {
    let client = client(Shapes).await;
    let vector = r#"{"v":{"x":1,"y":2}}"#;
    expect_from_all_text(&client, &[("/vector?v[x]=1&v[y]=2", vector)]).await;
    expect(&client, &[(&format!("POST /vector {vector}"), vector)]).await;
}

#[actix_web::test]
async fn flat_and_name_force_a_shape() {
    let rows = [
        ("/flat?x=1&y=2&v[x]=8&v[y]=9", POINT),
        ("/flat?x=1&v[x]=1&v[y]=2", "400 query y missing"),
        ("/named?at[x]=1&at[y]=2", POINT),
        ("/named?x=1&y=2", "400 query at missing"),
    ];
    expect_from_all_text(&client(Shapes).await, &rows).await;
}

#[actix_web::test]
async fn a_flat_struct_reads_only_the_sources_of_its_argument() {
    let rows = [
        ("POST /query?x=1&y=2 x=8", POINT),
        ("POST /query?x=1 y=2", "400 query y missing"),
    ];
    expect(&client(Shapes).await, &rows).await;
}

#[actix_web::test]
async fn maps_and_enums_with_data_take_both_shapes() {
    let client = client(Shapes).await;
    let circle = r#"{"Circle":{"radius":3}}"#;
    let rows = [
        ("/map?x=1&y=2", POINT),
        ("/map?v[x]=1&v[y]=2&z=3", POINT),
        ("/map?x=no", "400 query x invalid"),
        ("/enum?v=Dot", r#""Dot""#),
        ("/enum?v[Circle][radius]=3", circle),
        ("/enum?Circle[radius]=3", circle),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /map?x=1 {"x":8,"y":2}"#, POINT),
        (r#"POST /enum {"Circle":{"radius":3}}"#, circle),
        (r#"POST /enum {"v":{"Circle":{"radius":3}}}"#, circle),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn a_type_that_asks_for_anything_is_tried_flat_when_its_name_is_absent() {
    let rows = [
        (r#"POST /value {"v":[1,null]}"#, "[1,null]"),
        (r#"POST /value {"x":1,"y":2}"#, POINT),
        ("GET /value?x=1", r#"{"x":"1"}"#),
        ("GET /decimal?v=1.10", r#""1.10""#),
        ("GET /decimal?x=1", "400 query v missing"),
        (r#"POST /decimal {"x":1}"#, "400 body v missing"),
    ];
    expect(&client(Shapes).await, &rows).await;
}

#[actix_web::test]
async fn an_optional_object_is_flat_only_when_a_known_field_was_sent() {
    let rows = [
        ("/optional?z=1", "null"),
        ("/optional-checked?z=1", "null"),
        ("/optional?x=1", "400 query y missing"),
        ("/optional-map?x=1&y=2", "null"),
        ("/optional-map?v[x]=1&v[y]=2", POINT),
        ("/optional-value?x=1", "null"),
        ("/optional-flat-map?x=1&y=2", POINT),
    ];
    expect_from_all_text(&client(Shapes).await, &rows).await;
}

#[actix_web::test]
async fn absent_fields_are_treated_like_absent_arguments() {
    let empty = r#"{"note":null,"tags":[]}"#;
    let rows = [
        ("GET /loose", empty),
        ("POST /loose {}", empty),
        (r#"POST /loose {"note":null,"tags":null}"#, empty),
        ("POST /checked", "400 body x missing, body y missing"),
    ];
    expect(&client(Shapes).await, &rows).await;
}

struct Whole;

#[controller]
impl Whole {
    #[post("/ids")]
    fn ids(ids: Vec<u32>, #[query] dry_run: Option<bool>) -> (Vec<u32>, Option<bool>) {
        (ids, dry_run)
    }

    #[post("/shelves/{shelf}")]
    fn shelve(shelf: u32, points: Vec<Point>) -> (u32, Vec<Point>) {
        (shelf, points)
    }

    #[post("/note")]
    fn note(#[body] note: String, page: Option<u32>) -> (String, Option<u32>) {
        (note, page)
    }

    #[post("/two")]
    fn two(a: u32, b: u32) -> u32 {
        a + b
    }

    #[post("/point")]
    fn point(user_info: Point) -> Point {
        user_info
    }
}

#[actix_web::test]
async fn a_json_body_that_is_no_object_goes_to_the_only_body_argument() {
    let rows = [
        ("POST /ids?dry_run [1,2]", "[[1,2],true]"),
        (r#"POST /ids [1,"x"]"#, "400 body ids[1] invalid"),
        (
            r#"POST /shelves/4 [{"x":1,"y":2}]"#,
            r#"[4,[{"x":1,"y":2}]]"#,
        ),
        (r#"POST /note?page=3 "hello""#, r#"["hello",3]"#),
        ("POST /point [1,2]", "400 body user_info invalid"),
    ];
    let client = client(Whole).await;
    expect(&client, &rows).await;
    assert_eq!(client.post("/two").json(&5).await.status(), 400);
}

#[actix_web::test]
async fn the_key_of_an_object_has_both_spellings() {
    let rows = [
        (r#"POST /point {"userInfo":{"x":1,"y":2},"id":1}"#, POINT),
        ("POST /point user_info[x]=1&user_info[y]=2", POINT),
    ];
    expect(&client(Whole).await, &rows).await;
}
