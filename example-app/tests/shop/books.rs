use serde_json::{Value, json};

use crate::support::{Outcome, Shop, png, upload};

fn emma(id: i64) -> Value {
    json!({
        "id": id, "title": "Emma", "author": "Jane Austen", "priceCents": 899,
        "year": 1815, "description": null, "hasCover": false,
    })
}

/// The `total` and the ids of one page.
fn page(shop: &Shop, query: &str) -> Value {
    let page = shop.get(&format!("/books?{query}")).call().json(200);
    let books = page["data"].as_array().unwrap();
    let ids: Vec<_> = books.iter().map(|book| &book["id"]).collect();
    json!([page["total"], ids])
}

#[test]
fn the_list_is_paged_and_searched() {
    let shop = Shop::start();
    for (query, expected) in [
        ("", json!([4, [4, 3, 2, 1]])),
        ("offset=1&limit=2", json!([4, [3, 2]])),
        ("offset=4294967295", json!([4, []])),
        ("q=+AUSTEN+", json!([1, [1]])),
        ("q=moby", json!([1, [3]])),
        ("q=%E7%BA%A2", json!([1, [4]])),
        ("q=%25", json!([0, []])),
        ("q=_", json!([0, []])),
        ("q=%00", json!([0, []])),
        ("q=%27+OR+1--", json!([0, []])),
    ] {
        assert_eq!(page(&shop, query), expected, "{query}");
    }
    assert_eq!(
        shop.get("/books?offset=4294967296&limit=101")
            .call()
            .faults(),
        ["query limit max", "query offset invalid"]
    );
}

#[test]
fn a_book_is_created_from_json_xml_a_form_or_multipart() {
    let shop = Shop::start();
    let fields = [
        ("title", " Emma "),
        ("author", "Jane Austen"),
        ("priceCents", "899"),
        ("year", "1815"),
    ];
    let json = json!({"title": " Emma ", "author": "Jane Austen", "priceCents": 899, "year": 1815});
    let xml = "<book><title>Emma</title><author>Jane Austen</author>\
               <priceCents>899</priceCents><year>1815</year></book>";
    // This is what a browser sends when no file was chosen.
    let no_cover = upload("cover", "", "application/octet-stream", b"");
    let multipart = fields
        .iter()
        .fold(no_cover, |form, (name, value)| form.text(name, value));
    let outcomes = [
        shop.post("/books").send_json(json),
        shop.post("/books").content_type("text/xml").send(xml),
        shop.post("/books").send_form(fields),
        shop.post("/books").send(multipart),
    ];
    for (outcome, id) in outcomes.into_iter().zip(5..) {
        let reply = outcome.reply(201);
        assert_eq!(reply.json(), emma(id));
        assert_eq!(
            shop.get(reply.header("location")).call().json(200),
            emma(id)
        );
    }
}

#[test]
fn every_fault_in_a_new_book_comes_back_at_once() {
    let shop = Shop::start();
    let form = upload("cover", "cover.png", "image/png", b"<script>1</script>")
        .text("title", "  ")
        .text("priceCents", "9.99")
        .text("year", "10000");
    assert_eq!(
        shop.post("/books").send(form).faults(),
        [
            "body author missing",
            "body cover mime",
            "body priceCents invalid",
            "body title length",
            "body year max",
        ]
    );
    assert_eq!(page(&shop, "limit=1"), json!([4, [4]]));
}

#[test]
fn text_is_stored_as_it_was_sent() {
    let shop = Shop::start();
    let title = "100% a\0b '); -- 📚";
    let book = json!({"title": title, "author": "X", "priceCents": 1});
    shop.post("/books").send_json(book).reply(201);
    assert_eq!(shop.get("/books/5").call().json(200)["title"], title);
    assert_eq!(page(&shop, "q=a%00b"), json!([1, [5]]));
    assert_eq!(page(&shop, "q=%25"), json!([1, [5]]));
}

#[test]
fn a_patch_tells_null_from_absent() {
    let shop = Shop::start();
    let mut book = shop.get("/books/1").call().json(200);
    for (field, value) in [
        ("priceCents", json!(1099)),
        ("description", Value::Null),
        ("year", Value::Null),
        ("year", json!(1814)),
        ("title", json!("First Impressions")),
    ] {
        let reply = shop.patch("/books/1").send_json(json!({field: value}));
        book[field] = value;
        assert_eq!(reply.json(200), book, "{field}");
        assert_eq!(shop.get("/books/1").call().json(200), book, "{field}");
    }
    let changes = json!({"titel": "Emma", "year": 0});
    assert_eq!(
        shop.patch("/books/1").send_json(changes).faults(),
        ["body titel unknown_field", "body year min"]
    );
}

#[test]
fn books_are_deleted_singly_or_in_a_batch() {
    let shop = Shop::start();
    assert_eq!(shop.delete("/books/4").call().reply(204).bytes, b"");
    assert_eq!(
        shop.delete("/books?ids=1,3,3,99").call().json(200),
        json!({"deleted": 2})
    );
    assert_eq!(shop.delete("/books").call().faults(), ["query ids length"]);
    assert_eq!(page(&shop, ""), json!([1, [2]]));
    assert_eq!(shop.post("/books").send_json(emma(0)).json(201), emma(5));
}

#[test]
fn an_unknown_book_is_404_and_an_impossible_id_is_400() {
    let shop = Shop::start();
    let picture = png(100);
    let cover = upload("cover", "a.png", "image/png", &picture);
    for outcome in [
        shop.get("/books/99").call(),
        shop.get("/books/-1").call(),
        shop.get("/books/1/cover").call(),
        shop.patch("/books/99").send_json(json!({"year": 1900})),
        shop.delete("/books/99").call(),
        shop.put("/books/99/cover").send(cover),
    ] {
        let reply = outcome.reply(404);
        assert_eq!(reply.header("content-type"), "application/problem+json");
    }
    assert_eq!(
        shop.get("/books/9223372036854775808").call().faults(),
        ["path id invalid"]
    );
}

#[test]
fn a_cover_comes_back_whole_with_the_type_of_its_content() {
    let shop = Shop::start();
    let picture = png(300_000);
    let form = upload("cover", "menü.html", "text/html", &picture)
        .text("title", "Emma")
        .text("author", "Jane Austen")
        .text("priceCents", "899");
    assert_eq!(shop.post("/books").send(form).json(201)["hasCover"], true);

    let cover = shop.get("/books/5/cover").call().reply(200);
    assert!(cover.bytes == picture);
    assert_eq!(cover.header("content-type"), "image/png");
    assert_eq!(cover.header("x-content-type-options"), "nosniff");
    assert_eq!(
        cover.header("content-disposition"),
        "inline; filename*=UTF-8''men%C3%BC.html"
    );
}

#[test]
fn a_cover_is_replaced_only_by_a_picture_and_goes_with_its_book() {
    let shop = Shop::start();
    let put = |content_type, bytes: &[u8]| {
        shop.put("/books/1/cover")
            .send(upload("cover", "cover", content_type, bytes))
    };
    let gif = b"GIF89a\x01\x00\x01\x00";
    let svg = b"<svg xmlns='http://www.w3.org/2000/svg' onload='alert(1)'/>";
    assert_eq!(put("image/png", &png(5 << 20)).json(200)["hasCover"], true);
    put("image/gif", gif).reply(200);
    assert_eq!(put("image/svg+xml", svg).faults(), ["body cover mime"]);
    assert_eq!(
        put("image/png", &png((5 << 20) + 1)).faults(),
        ["body cover size"]
    );

    let cover = shop.get("/books/1/cover").call().reply(200);
    assert_eq!(cover.bytes, gif);
    assert_eq!(cover.header("content-type"), "image/gif");
    shop.delete("/books/1").call().reply(204);
    shop.get("/books/1/cover").call().reply(404);
}

#[test]
fn the_export_has_every_book_across_its_pages() {
    let shop = Shop::start();
    let insert = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 246)
                  INSERT INTO books (title, author, price_cents) SELECT 'Volume', 'Anon', i FROM n";
    shop.database().execute(insert, []).unwrap();
    let reply = shop.get("/books/export").call().reply(200);
    assert_eq!(reply.header("content-type"), "application/jsonl");
    let id = |line| {
        serde_json::from_str::<serde_json::Value>(line).unwrap()["id"]
            .as_i64()
            .unwrap()
    };
    let ids: Vec<_> = str::from_utf8(&reply.bytes)
        .unwrap()
        .lines()
        .map(id)
        .collect();
    assert_eq!(ids, Vec::from_iter(1..=250));
}

#[test]
fn an_import_adds_the_good_lines_and_reports_the_others() {
    let shop = Shop::start();
    let total = || {
        shop.get("/books").call().reply(200).json()["total"]
            .as_u64()
            .unwrap()
    };
    let import = |lines: String| {
        shop.post("/books/import")
            .content_type("application/jsonl")
            .send(lines)
    };
    let (before, good) = (
        total(),
        r#"{"title":"Cranford","author":"Gaskell","priceCents":650}"#,
    );

    let lines = format!(
        "{}\n{{\"title\":\"Emma\",\"priceCents\":1}}\n{good}",
        [good; 450].join("\n")
    );
    let reasons = ["Line 451: [450].author is required"];
    assert_eq!(
        import(lines).reply(200).json(),
        json!({ "added": 451, "refused": 1, "reasons": reasons })
    );
    assert_eq!(total(), before + 451);

    let too_long = format!("{good}\n{}", " ".repeat((2 << 20) + 1));
    assert_eq!(import(too_long).reply(413).json()["data"]["added"], 1);
    assert_eq!(total(), before + 452);
}

#[test]
fn a_model_adds_and_finds_a_book_but_needs_a_token_for_orders() {
    let shop = Shop::start();
    let call = |name: &str, arguments: serde_json::Value| {
        let params = json!({ "name": name, "arguments": arguments });
        shop.post("/mcp").send_json(
            json!({ "jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": params }),
        )
    };
    let value = |name, arguments| {
        call(name, arguments).reply(200).json()["result"]["structuredContent"].clone()
    };
    let added = value(
        "add_book",
        json!({ "title": "Cranford", "author": "Gaskell", "priceCents": 650 }),
    );
    assert_eq!(added["title"], "Cranford");
    assert_eq!(value("books_show", json!({ "id": added["id"] })), added);
    assert_eq!(
        value("books_list", json!({ "q": "gaskell" })),
        json!({ "total": 1, "data": [added] })
    );
    assert_eq!(
        call("orders_show", json!({ "id": 1 })).reply(401).json()["error"]["message"],
        "Sign in first"
    );
}
