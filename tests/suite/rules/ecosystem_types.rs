//! Dates, ids and decimals from other crates bind through their own `Deserialize`.

use actix_controller::prelude::*;
use rust_decimal::Decimal;
use serde_json::{Value, json};

use super::formats::{FORMATS, escape, urlencoded};
use crate::support::{client, faults, ok};

macro_rules! binds_from_every_source {
    ($($test:ident: $type:ty = $good:literal, not $bad:literal;)*) => {$(
        #[actix_web::test]
        async fn $test() {
            struct Echo;

            #[controller]
            impl Echo {
                #[post("/{p}")]
                fn echo(p: $type, #[query] q: Option<$type>, b: $type, #[header] h: $type, #[cookie] c: $type) -> Value {
                    json!([p, q, b, h, c])
                }
            }

            check_sources(client(Echo).await, $good, $bad).await;
        }
    )*};
}

binds_from_every_source! {
    jiff_timestamp: jiff::Timestamp = "2024-03-09T10:00:00Z", not "2024-03-09";
    jiff_date: jiff::civil::Date = "2024-02-29", not "2023-02-29";
    chrono_date_time: chrono::DateTime<chrono::FixedOffset> = "2024-03-09T10:00:00+08:00", not "10:00";
    chrono_date: chrono::NaiveDate = "2024-02-29", not "2023-02-29";
    time_date: time::Date = "2024-02-29", not "2023-02-29";
    uuid: uuid::Uuid = "67e55044-10b1-426f-9247-bb680e5fe0c8", not "67e55044";
    decimal: Decimal = "1234567890123456789.10", not "1.2.3";
}

async fn check_sources(client: actix_controller::testing::Client, good: &str, bad: &str) {
    let request = |text: &str| {
        let uri = format!("/{0}?q={0}", escape(text));
        client.post(&uri).header("h", text).cookie("c", text)
    };
    let bodies = |text: &'_ str| {
        [
            request(text).json(&json!({"b": text})),
            request(text).form(&[("b", text)]),
            request(text).text("b", text),
        ]
    };
    for request in bodies(good) {
        assert_eq!(ok(&request.await), json!([good, good, good, good, good]));
    }
    for request in bodies(bad) {
        let reply = request.await;
        let expected = [
            "path p invalid",
            "query q invalid",
            "body b invalid",
            "header H invalid",
            "cookie c invalid",
        ];
        assert_eq!(faults(&reply), expected);
        assert!(!reply.text().contains(bad), "{}", reply.text());
    }
    let blank = client
        .post(format!("/{}?q=", escape(good)))
        .header("h", good)
        .cookie("c", good);
    assert_eq!(faults(&blank.form(&[("b", "")]).await), ["body b missing"]);
}

struct Prices;

#[controller]
impl Prices {
    #[post("/prices")]
    fn price(#[rule(min = Decimal::new(1, 2))] price: Decimal) -> Decimal {
        price
    }
}

#[actix_web::test]
async fn a_decimal_takes_number_rules_and_json_numbers() {
    let client = client(Prices).await;
    for format in FORMATS {
        assert_eq!(
            ok(&format
                .post(&client, "/prices", &json!({"price": 0.01}))
                .await),
            "0.01"
        );
        assert_eq!(
            faults(
                &format
                    .post(&client, "/prices", &json!({"price": 0.009}))
                    .await
            ),
            ["body price min"]
        );
    }
    let uri = format!("/prices?{}", urlencoded(&json!({"price": "19.90"})));
    assert_eq!(ok(&client.post(&uri).await), "19.90");
    assert_eq!(
        faults(&client.post("/prices").await),
        ["body price missing"]
    );
}
