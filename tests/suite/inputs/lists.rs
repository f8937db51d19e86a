//! Lists and nested values.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::support::client;
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Deserialize, Serialize)]
struct User {
    address: Address,
}

#[derive(Deserialize, Serialize)]
struct Address {
    city: String,
}

#[derive(Deserialize, Serialize)]
struct Item {
    sku: String,
    qty: u32,
}

echo_controller!(Lists {
    "/numbers" => numbers(Vec<u32>),
    "/words" => words(Vec<String>),
    "/optional" => optional(Option<Vec<u32>>),
    "/set" => set(BTreeSet<u32>),
    "/array" => array([u32; 2]),
    "/tuple" => tuple(#[bind] (u32, String)),
    "/grid" => grid(Vec<Vec<u32>>),
    "/commas" => commas(#[bind(split)] Vec<u32>),
    "/pipes" => pipes(#[bind(split = "|")] Vec<String>),
    "/user" => user(User),
    "/items" => items(Vec<Item>),
});

#[actix_web::test]
async fn a_list_is_sent_in_any_of_the_usual_styles() {
    let client = client(Lists).await;
    let rows = [
        ("/numbers?v=1&w=9&v=2&v=1", "[1,2,1]"),
        ("/numbers?v[]=1&v[]=2", "[1,2]"),
        ("/numbers?v[0]=1&v[1]=2", "[1,2]"),
        ("/numbers?v[10]=2&v[9]=1", "[1,2]"),
        ("/numbers?v=1", "[1]"),
        ("/set?v=2&v=1&v=2", "[1,2]"),
        ("/array?v=1&v=2", "[1,2]"),
        ("/array?v=1&v=2&v=3", "400 query v invalid"),
        ("/tuple?v=1&v=2", r#"[1,"2"]"#),
        ("/grid?v[0][]=1&v[0][]=2&v[1][0]=3", "[[1,2],[3]]"),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /numbers {"v":[1,"2"]}"#, "[1,2]"),
        (r#"POST /numbers {"v":1}"#, "[1]"),
        ("POST /numbers?v=1 v=2", "[1]"),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn an_absent_list_is_empty() {
    let client = client(Lists).await;
    let rows = [
        ("/numbers?w=1", "[]"),
        ("/numbers?v=", "[]"),
        ("/set?w=1", "[]"),
        ("/optional?w=1", "null"),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /numbers {"v":null}"#, "[]"),
        ("POST /numbers {}", "[]"),
        (r#"POST /optional {"v":null}"#, "null"),
        (r#"POST /optional {"v":[]}"#, "[]"),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn a_bad_item_is_named_by_its_index() {
    let client = client(Lists).await;
    let rows = [
        ("/numbers?v=1&v=x", "400 query v[1] invalid"),
        ("/numbers?v=1&v=&v=3", "400 query v[1] missing"),
        ("/commas?v=1,2,x", "400 query v[2] invalid"),
        (
            "/items?v[0][sku]=a&v[0][qty]=x",
            "400 query v[0].qty invalid",
        ),
    ];
    expect_from_all_text(&client, &rows).await;
    expect(
        &client,
        &[(r#"POST /numbers {"v":[1,{}]}"#, "400 body v[1] invalid")],
    )
    .await;
}

#[actix_web::test]
async fn text_is_cut_only_with_split_and_after_decoding() {
    let client = client(Lists).await;
    let rows = [
        ("/words?v=a,b", r#"["a,b"]"#),
        ("/commas?v=1,2", "[1,2]"),
        ("/commas?v=1%2C2", "[1,2]"),
        ("/commas?v=1,+2&v=3", "[1,2,3]"),
        ("/commas?v=", "[]"),
        ("/pipes?v=a,b%7Cc", r#"["a,b","c"]"#),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /commas {"v":"1,2"}"#, "[1,2]"),
        (r#"POST /commas {"v":[1,2]}"#, "[1,2]"),
        (r#"POST /words {"v":"a,b"}"#, r#"["a,b"]"#),
    ];
    expect(&client, &rows).await;
}

const USER: &str = r#"{"address":{"city":"York"}}"#;
const ITEMS: &str = r#"[{"sku":"a","qty":1},{"sku":"b","qty":2}]"#;

#[actix_web::test]
async fn nesting_is_written_with_brackets_or_dots() {
    let rows = [
        ("/user?v[address][city]=York", USER),
        ("/user?v%5Baddress%5D%5Bcity%5D=York", USER),
        ("/user?v.address.city=York", USER),
        ("/user?v[address].city=York", USER),
        (
            "/user?v[address][town]=York",
            "400 query v.address.city missing",
        ),
        (
            "/items?v[0][sku]=a&v[1][sku]=b&v[0][qty]=1&v[1][qty]=2",
            ITEMS,
        ),
        ("/items?v[0].sku=a&v[0].qty=1&v[1].sku=b&v[1].qty=2", ITEMS),
    ];
    expect_from_all_text(&client(Lists).await, &rows).await;
}

#[actix_web::test]
async fn objects_without_indices_group_only_when_regular() {
    let rows = [
        ("/items?v[][sku]=a&v[][qty]=1&v[][sku]=b&v[][qty]=2", ITEMS),
        (
            "/items?v[][sku]=a&v[][sku]=b&v[][qty]=2",
            "400 query v invalid",
        ),
    ];
    expect_from_all_text(&client(Lists).await, &rows).await;
}

#[actix_web::test]
async fn a_form_or_multipart_body_may_hold_an_object_as_json_text() {
    let client = client(Lists).await;
    assert_eq!(client.post("/user").form(&[("v", USER)]).await.text(), USER);
    assert_eq!(client.post("/user").text("v", USER).await.text(), USER);
    let rows = [
        (r#"POST /user v[address]={"city":"York"}"#, USER),
        (
            r#"POST /items v={"sku":"a","qty":1}&v={"sku":"b","qty":2}"#,
            ITEMS,
        ),
        ("POST /user v={broken", "400 body v invalid"),
        (r#"POST /words v={"a":1}"#, r#"["{\"a\":1}"]"#),
        (
            "GET /user?v=%7B%22address%22:%7B%22city%22:%22York%22%7D%7D",
            "400 query v invalid",
        ),
    ];
    expect(&client, &rows).await;
}
