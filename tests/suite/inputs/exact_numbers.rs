//! A decimal or a wide integer gets every digit of a JSON number.

use actix_controller::prelude::*;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::both_paths::clients;
use crate::table::{echo_controller, expect};

#[derive(Deserialize, Serialize, Validate)]
struct Price {
    amount: Decimal,
    rate: Option<f64>,
}

#[derive(Deserialize, Serialize)]
struct Flat {
    #[serde(flatten)]
    price: Price,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "type")]
enum Tagged {
    Fixed(Price),
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Untagged {
    Fixed(Price),
}

echo_controller!(Prices {
    "/amount" => amount(Decimal),
    "/amounts" => amounts(Vec<Decimal>),
    "/wide" => wide(Option<i128>),
    "/wides" => wides(Vec<u128>),
    "/price" => price(Price),
    "/flat" => flat(Flat),
    "/tagged" => tagged(Tagged),
    "/untagged" => untagged(Untagged),
});

#[actix_web::test]
async fn money_is_exact_or_refused() {
    let exact = r#"{"amount":"98765432109876543.21","rate":1.5}"#;
    for client in clients(Api::new().controller(Prices)).await {
        #[rustfmt::skip]
        expect(&client, &[
            (r#"POST /amount {"v":98765432109876543.21}"#, r#""98765432109876543.21""#),
            (r#"POST /amount {"v":123456789012345678901234}"#, r#""123456789012345678901234""#),
            (r#"POST /amount {"v":0.1}"#, r#""0.1""#),
            ("POST /amounts [1,-0.12345678901234567891]", r#"["1","-0.12345678901234567891"]"#),
            (r#"POST /price {"amount":98765432109876543.21,"rate":1.5}"#, exact),
            (r#"POST /flat {"amount":98765432109876543.21,"rate":1.5}"#, exact),
            (r#"POST /flat {"amount":98765432109876543.21,"rate":1.50000000000000000001}"#, exact),
            (
                r#"POST /tagged {"type":"Fixed","amount":98765432109876543.21,"rate":1.5}"#,
                r#"{"type":"Fixed","amount":"98765432109876543.21","rate":1.5}"#,
            ),
            (r#"POST /untagged {"amount":"98765432109876543.21","rate":1.5}"#, exact),
            (r#"POST /untagged {"amount":98765432109876543.21}"#, "400 body amount invalid"),
        ])
        .await;
        let body = r#"{"amount":98765432109876543.21}"#;
        let reply = client.post("/untagged").body(tests::JSON, body).await;
        assert!(reply.text().contains("send it as a string"));
    }
}

#[actix_web::test]
async fn a_number_that_a_float_rounds_is_found_at_any_place() {
    let [client, _] = clients(Api::new().controller(Prices)).await;
    for gap in (0..40).map(|width| " ".repeat(width)) {
        let body = format!("[0.5,{gap}9007199254740.9931]");
        let reply = client.post("/amounts").body(tests::JSON, body).await;
        assert_eq!(reply.text(), r#"["0.5","9007199254740.9931"]"#);
    }
}

#[actix_web::test]
async fn a_wide_integer_is_not_cut_at_its_point_or_exponent() {
    for client in clients(Api::new().controller(Prices)).await {
        #[rustfmt::skip]
        expect(&client, &[
            (r#"POST /wide {"v":1.5}"#, "400 body v invalid"),
            (r#"POST /wide {"v":-2E3}"#, "-2000"),
            ("POST /wide 1.5", "400 body v invalid"),
            ("POST /wides [1e20,7.0]", "[100000000000000000000,7]"),
            (r#"POST /wides {"v":[1,7.9]}"#, "400 body v[1] invalid"),
        ])
        .await;
    }
}
