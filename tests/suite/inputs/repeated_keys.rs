//! One name, sent twice.

use std::collections::BTreeMap;

use actix_controller::prelude::*;

use crate::both_paths::expect_faults;
use crate::support::{client, faults};

struct Numbers;

#[controller]
impl Numbers {
    #[post("/map")]
    fn map(counts: BTreeMap<String, u8>) -> usize {
        counts.len()
    }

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

#[actix_web::test]
async fn a_map_finds_its_repeated_key_at_any_place() {
    let client = client(Numbers).await;
    let members: String = (0..30).map(|n| format!(r#""k{n}":1,"#)).collect();
    for n in 0..30 {
        let body = format!(r#"{{"counts":{{{members}"k{n}":2}}}}"#);
        let reply = client.post("/map").body(tests::JSON, body).await;
        assert_eq!(faults(&reply), [format!("body counts.k{n} duplicate")]);
    }
}
