//! What holds for a field holds for it under `flatten` and `tag` too.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use chrono::{NaiveDateTime, NaiveTime};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::support::client;
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Deserialize, Serialize, Validate)]
struct Filter {
    owner: Option<Uuid>,
    note: Option<String>,
    at: Option<NaiveDateTime>,
}

#[derive(Deserialize, Serialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: T,
}

#[derive(Deserialize, Serialize, Validate)]
struct Checked {
    #[serde(flatten)]
    inner: Filter,
}

#[derive(Deserialize, Serialize)]
struct Stock {
    counts: BTreeMap<u32, u8>,
}

#[derive(Deserialize, Serialize)]
struct Form {
    n: u8,
    on: bool,
    tags: Vec<String>,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "type")]
enum Tagged<T> {
    Only(T),
}

#[derive(Deserialize, Serialize)]
struct Bracketed {
    #[serde(rename = "ids[]", default)]
    ids: Vec<u8>,
    #[serde(default)]
    tags: Vec<String>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Name(String);

#[derive(Deserialize, Serialize, Validate)]
struct Person {
    name: Option<Name>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Member {
    #[serde(flatten)]
    person: Person,
}

echo_controller!(Objects {
    "/tagged" => tagged(Tagged<Filter>),
    "/bracketed" => bracketed(Flat<Bracketed>),
    "/tagged-bracketed" => tagged_bracketed(Tagged<Bracketed>),
    "/member" => member(Member),
    "/form" => form(Flat<Form>),
    "/plain" => plain(Filter),
    "/flat" => flat(Flat<Filter>),
    "/checked" => checked(Checked),
    "/by-id" => by_id(Flat<BTreeMap<u32, String>>),
    "/stock" => stock(Flat<Stock>),
    "/moment" => moment(NaiveDateTime),
    "/time" => time(NaiveTime),
    "/civil" => civil(jiff::civil::DateTime),
});

#[actix_web::test]
async fn a_blank_is_absent_unless_the_field_is_text() {
    let client = client(Objects).await;
    for path in ["/plain", "/flat", "/checked"] {
        let uri = format!("{path}?owner=&note=&at=");
        expect_from_all_text(&client, &[(&uri, r#"{"owner":null,"note":"","at":null}"#)]).await;
    }
}

#[actix_web::test]
async fn a_map_may_have_integer_keys() {
    let client = client(Objects).await;
    #[rustfmt::skip]
    expect_from_all_text(&client, &[
        ("/by-id?7=a&9=b", r#"{"7":"a","9":"b"}"#),
        ("/stock?counts[7]=1&counts[9]=2", r#"{"counts":{"7":1,"9":2}}"#),
    ])
    .await;
    #[rustfmt::skip]
    expect(&client, &[
        (r#"POST /by-id {"7":"a"}"#, r#"{"7":"a"}"#),
        (r#"POST /stock {"counts":{"7":1}}"#, r#"{"counts":{"7":1}}"#),
        (r#"POST /by-id {"x":"a"}"#, "400 body  invalid"),
    ])
    .await;
}

#[actix_web::test]
async fn a_browsers_time_without_seconds_binds() {
    let client = client(Objects).await;
    #[rustfmt::skip]
    expect_from_all_text(&client, &[
        ("/moment?v=2025-06-01T08:15", r#""2025-06-01T08:15:00""#),
        ("/civil?v=2025-06-01T08:15", r#""2025-06-01T08:15:00""#),
        ("/time?v=08:15", r#""08:15:00""#),
        ("/moment?v=2025-06-01T28:15", "400 query v invalid"),
    ])
    .await;
    let bound = r#"{"owner":null,"note":"08:15","at":"2025-06-01T08:15:00"}"#;
    for path in ["/plain", "/flat", "/checked"] {
        let uri = format!("{path}?at=2025-06-01T08:15&note=08:15");
        expect_from_all_text(&client, &[(&uri, bound)]).await;
    }
}

#[actix_web::test]
async fn a_repeated_key_is_one_value_or_a_duplicate() {
    let client = client(Objects).await;
    #[rustfmt::skip]
    expect_from_all_text(&client, &[
        ("/form?n=1&n=01&on=0&on=1&tags=a&tags=a", r#"{"n":1,"on":true,"tags":["a","a"]}"#),
        ("/form?n=1&n=2&on=1", "400 query n duplicate"),
    ])
    .await;
}

#[actix_web::test]
async fn blanks_times_and_brackets_mean_the_same_in_every_buffer() {
    #[rustfmt::skip]
    expect_from_all_text(&client(Objects).await, &[
        ("/tagged?type=Only&owner=&note=&at=2025-06-01T08:15", r#"{"type":"Only","owner":null,"note":"","at":"2025-06-01T08:15:00"}"#),
        ("/bracketed?ids[]=1&ids[]=2&tags[]=a", r#"{"ids[]":[1,2],"tags":["a"]}"#),
        ("/tagged-bracketed?type=Only&tags[]=a&ids[]=1", r#"{"type":"Only","ids[]":[1],"tags":["a"]}"#),
        ("/member?name=", r#"{"name":""}"#),
    ])
    .await;
}
