use serde_json::{Value, json};
use ureq::RequestBuilder;
use ureq::typestate::WithBody;

use crate::support::{Outcome, PDF, Shop, upload};

fn place(shop: &Shop, cookie: &str, query: &str) -> RequestBuilder<WithBody> {
    shop.post(&format!("/orders?{query}"))
        .header("cookie", cookie)
        .header("x-request-id", "first")
}

fn order_of(lines: Value) -> Value {
    json!({"address": {"street": "1 Rue Haute", "city": "Lyon", "country": "FR"}, "lines": lines})
}

#[test]
fn an_order_takes_a_coupon_two_headers_a_nested_body_and_a_receipt() {
    let shop = Shop::start();
    let ada = shop.customer("ada@example.com");
    let form = upload("receipt", "paid.pdf", "application/pdf", PDF)
        .text("address[street]", "1 Rue Haute")
        .text("address[city]", "Lyon")
        .text("address[country]", "fr")
        .text("lines[0][bookId]", "2")
        .text("lines[0][quantity]", "1")
        .text("lines[1][bookId]", "1")
        .text("lines[1][quantity]", "3");
    let request = place(&shop, &ada, "coupon=welcome10").header("x-sales-channel", "App");
    let order = request.send(form).json(201);
    assert_eq!(
        order,
        json!({
            "id": 1, "requestId": "first", "channel": "app",
            "address": {"street": "1 Rue Haute", "city": "Lyon", "country": "FR"},
            "lines": [
                {"bookId": 2, "title": "Frankenstein", "quantity": 1, "unitPriceCents": 850},
                {"bookId": 1, "title": "Pride and Prejudice", "quantity": 3, "unitPriceCents": 999},
            ],
            "coupon": "WELCOME10", "discountCents": 384, "totalCents": 3463,
            "hasReceipt": true, "placedAt": order["placedAt"].as_i64().unwrap(),
        })
    );

    // The order outlives its books and the process.
    shop.delete("/books?ids=1,2").call().reply(200);
    let shop = shop.restart();
    let get = |path, cookie: &str| shop.get(path).header("cookie", cookie).call();
    assert_eq!(get("/orders/1", &ada).json(200), order);
    let receipt = get("/orders/1/receipt", &ada).reply(200);
    assert_eq!(receipt.bytes, PDF);
    assert_eq!(receipt.header("content-type"), "application/pdf");
    assert_eq!(
        receipt.header("content-disposition"),
        "attachment; filename*=UTF-8''paid.pdf"
    );

    let eve = shop.customer("eve@example.com");
    for path in ["/orders/1", "/orders/1/receipt"] {
        get(path, &eve).reply(404);
        shop.get(path).call().reply(401);
    }
}

#[test]
fn faults_in_every_source_come_back_together() {
    let shop = Shop::start();
    let ada = shop.customer("ada@example.com");
    let order = json!({
        "address": {"street": "1 Rue Haute", "country": "France"},
        "lines": [{"bookId": 1, "quantity": 1}, {"bookId": "two", "quantity": 0}],
    });
    let request = shop
        .post("/orders?coupon=10%25")
        .header("cookie", &ada)
        .header("x-sales-channel", "fax");
    assert_eq!(
        request.send_json(order).faults(),
        [
            "body address.city missing",
            "body address.country length",
            "body lines[1].bookId invalid",
            "body lines[1].quantity min",
            "header X-Request-Id missing",
            "header X-Sales-Channel one_of",
            "query coupon alphanumeric",
        ]
    );
}

#[test]
fn a_refused_order_stores_nothing_and_a_retry_never_orders_twice() {
    let shop = Shop::start();
    let ada = shop.customer("ada@example.com");
    let send = |cookie: &str, query, book_id: i64| {
        let lines = json!([{"bookId": 1, "quantity": 1}, {"bookId": book_id, "quantity": 1}]);
        place(&shop, cookie, query).send_json(order_of(lines))
    };
    assert_eq!(send("a=b", "", 2).json(401)["detail"], "Sign in first");
    assert_eq!(
        send(&ada, "", 99).json(422)["detail"],
        "There is no book 99"
    );
    assert_eq!(
        send(&ada, "coupon=FREE", 2).json(422)["detail"],
        "There is no such coupon"
    );

    let order = send(&ada, "coupon=", 2).json(201);
    assert_eq!(
        ["id", "channel", "coupon", "totalCents", "hasReceipt"].map(|key| order[key].clone()),
        [
            json!(1),
            json!("web"),
            json!(null),
            json!(1849),
            json!(false)
        ]
    );
    assert_eq!(
        send(&ada, "", 2).json(409)["detail"],
        "Order 1 was already placed with this X-Request-Id"
    );
    let eve = shop.customer("eve@example.com");
    assert_eq!(send(&eve, "", 2).json(201)["id"], 2);
}

#[test]
fn the_largest_order_is_exact() {
    let shop = Shop::start();
    let ada = shop.customer("ada@example.com");
    let dearest = json!({"priceCents": 100_000_000});
    shop.patch("/books/1").send_json(dearest).reply(200);
    let send = |count| {
        let lines = vec![json!({"bookId": 1, "quantity": 1000}); count];
        place(&shop, &ada, "coupon=WELCOME10").send_json(order_of(lines.into()))
    };
    assert_eq!(send(0).faults(), ["body lines length"]);
    assert_eq!(send(101).faults(), ["body lines length"]);
    assert_eq!(send(100).json(201)["totalCents"], 9_000_000_000_000_i64);
}
