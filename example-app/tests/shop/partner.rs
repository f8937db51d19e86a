use std::time::{SystemTime, UNIX_EPOCH};

use hmac::{Hmac, KeyInit, Mac};
use serde_json::json;
use sha2::Sha256;
use ureq::Body;
use ureq::http::Response;

use crate::support::{Outcome, SECRET, Shop};

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";
const OFFER: &str = r#"{"bookId":1,"priceCents":600}"#;

fn now() -> i64 {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap();
    elapsed.as_secs().cast_signed()
}

fn target(service: &str, timestamp: i64) -> String {
    format!("/partner?s={service}&partner=acme&timestamp={timestamp}")
}

fn sign(secret: &str, method: &str, target: &str, content_type: &str, body: &str) -> String {
    let mut mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).unwrap();
    mac.update(format!("{method}\n{target}\n{content_type}\n{body}").as_bytes());
    hex::encode(mac.finalize().into_bytes())
}

type Sent = Result<Response<Body>, ureq::Error>;

fn get(shop: &Shop, target: &str) -> Sent {
    let signature = sign(SECRET, "GET", target, "", "");
    shop.get(target).header("x-signature", signature).call()
}

fn post(shop: &Shop, target: &str, content_type: &str, body: &str) -> Sent {
    let signature = sign(SECRET, "POST", target, content_type, body);
    post_as(shop, &signature, target, content_type, body)
}

fn post_as(shop: &Shop, signature: &str, target: &str, content_type: &str, body: &str) -> Sent {
    let request = shop.post(target).header("x-signature", signature);
    request.content_type(content_type).send(body)
}

#[test]
fn a_signed_call_is_served_by_service_name_or_by_path() {
    let shop = Shop::start();
    let book = shop.get("/books/3").call().json(200);
    let time = now();
    let common = format!("partner=acme&timestamp={time}");
    let json = json!({"s": "Catalog.Search", "partner": "acme", "timestamp": time, "q": "moby"});
    for outcome in [
        get(&shop, &format!("/partner?s=Catalog.Search&q=moby&{common}")),
        get(&shop, &format!("/partner/catalog/search?q=m%6Fby&{common}")),
        post(
            &shop,
            "/partner",
            FORM,
            &format!("s=catalog.search&q=moby&{common}"),
        ),
        post(&shop, "/partner", JSON, &json.to_string()),
    ] {
        assert_eq!(
            outcome.json(200),
            json!({"ret": 200, "data": [book], "total": 1, "msg": ""})
        );
    }
    assert_eq!(get(&shop, &target("No.Such", time)).json(404)["ret"], 404);
}

#[test]
fn the_time_needs_no_signature() {
    let shop = Shop::start();
    for path in ["/partner", "/partner/site/index"] {
        let before = now();
        let time = shop.get(path).call().json(200)["data"].as_i64().unwrap();
        assert!((before..=now()).contains(&time), "{time}");
    }
}

#[test]
fn the_latest_offer_stands_even_after_a_replay() {
    let shop = Shop::start();
    let time = now();
    let submit = |time, body| post(&shop, &target("Offers.Submit", time), JSON, body);
    let latest = json!({"bookId": 1, "priceCents": 650, "offeredAt": time});
    assert_eq!(submit(time - 1, OFFER).json(200)["data"]["priceCents"], 600);
    submit(time, r#"{"bookId":1,"priceCents":650}"#).reply(200);
    assert_eq!(submit(time - 1, OFFER).json(200)["data"], latest);
    submit(time, r#"{"bookId":99,"priceCents":650}"#).reply(404);

    let shop = shop.restart();
    let list = target("Offers.List", time);
    assert_eq!(get(&shop, &list).json(200)["data"], json!([latest]));
    let rival = list.replace("acme", "rival");
    assert_eq!(get(&shop, &rival).json(200)["data"], json!([]));
    shop.delete("/books/1").call().reply(204);
    assert_eq!(get(&shop, &list).json(200)["data"], json!([]));
}

#[test]
fn a_change_to_any_signed_part_is_refused() {
    let shop = Shop::start();
    let time = now();
    let submit = target("Offers.Submit", time);
    let by_path = submit.replace("?s=Offers.Submit&", "/offers/submit?");
    let good = sign(SECRET, "POST", &submit, JSON, OFFER);
    let signed_as = |signature: &str| post_as(&shop, signature, &submit, JSON, OFFER);
    for outcome in [
        post_as(&shop, &good, &submit, JSON, &OFFER.replace("600", "1")),
        post_as(&shop, &good, &format!("{submit}&priceCents=1"), JSON, OFFER),
        post_as(&shop, &good, &target("Offers.List", time), JSON, OFFER),
        post_as(
            &shop,
            &good,
            &target("Offers.Submit", time + 1),
            JSON,
            OFFER,
        ),
        post_as(&shop, &good, &by_path, JSON, OFFER),
        post_as(&shop, &good, &submit, "application/ld+json", OFFER),
        signed_as(&sign(SECRET, "GET", &submit, JSON, OFFER)),
        signed_as(&sign("another secret", "POST", &submit, JSON, OFFER)),
        signed_as(&good[..32]),
        signed_as("not hex"),
        shop.post(&submit).content_type(JSON).send(OFFER),
    ] {
        assert_eq!(
            outcome.json(401),
            json!({"ret": 401, "data": {}, "msg": "X-Signature is missing or wrong", "errors": [], "kind": "wrong_signature"})
        );
    }
    let offers = get(&shop, &target("Offers.List", time)).json(200);
    assert_eq!(offers["data"], json!([]));
    signed_as(&good).reply(200);
}

#[test]
fn a_timestamp_outside_the_window_is_refused() {
    let shop = Shop::start();
    let time = now();
    let stale = [time - 301, time + 3600, i64::MIN, i64::MAX].map(|t| target("Offers.List", t));
    let undated = "/partner?s=Offers.List&partner=acme".to_owned();
    for target in stale.into_iter().chain([undated]) {
        assert_eq!(
            get(&shop, &target).json(401)["msg"],
            "timestamp must be within 300 seconds of the server's time"
        );
    }
    get(&shop, &target("Offers.List", time + 300)).reply(200);
}

#[test]
fn a_multipart_body_cannot_slip_past_the_signature() {
    let shop = Shop::start();
    let search = target("Catalog.Search", now());
    let body = "--b\r\nContent-Disposition: form-data; name=\"q\"\r\n\r\nmoby\r\n--b--\r\n";
    for content_type in [
        "multipart/form-data; boundary=b",
        "Multipart/Form-Data; boundary=b",
    ] {
        let signature = sign(SECRET, "POST", &search, content_type, "");
        let outcome = post_as(&shop, &signature, &search, content_type, body);
        assert_eq!(outcome.json(415)["ret"], 415);
    }
}

#[test]
fn common_parameters_are_checked_on_every_signed_route() {
    let shop = Shop::start();
    let search = target("Catalog.Search", now());
    for (partner, fault) in [
        ("", "query partner missing"),
        ("partner=Acme+Ltd&", "query partner slug"),
    ] {
        let target = search.replace("partner=acme&", partner);
        assert_eq!(get(&shop, &target).faults(), [fault]);
    }
}

#[test]
fn without_a_secret_there_is_no_partner_api() {
    let shop = Shop::start_with(|command| {
        command.env("PARTNER_SECRET", "");
    });
    assert!(
        shop.banner.contains("set PARTNER_SECRET"),
        "{}",
        shop.banner
    );
    let search = target("Catalog.Search", now());
    let signature = sign("", "GET", &search, "", "");
    let request = shop.get(&search).header("x-signature", signature);
    request.call().reply(404);
}
