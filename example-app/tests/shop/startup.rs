use std::fs;
use std::net::TcpListener;
use std::process::Command;

use rusqlite::Connection;
use serde_json::json;
use tempfile::TempDir;

use crate::support::{Outcome, PASSWORD, Shop, command, png, upload};

/// What a start that must fail says.
#[track_caller]
fn refusal(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(output.stdout, b"");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_banner_gives_the_real_address_the_routes_and_curl_lines() {
    let shop = Shop::start();
    let has_line = |words: &[&str]| {
        let mut lines = shop.banner.lines();
        lines.any(|line| words.iter().all(|word| line.contains(word)))
    };
    for words in [
        ["PUT", "/books/{id}/cover"],
        ["POST", "/users/sign-in"],
        ["GET", "/orders/{id}"],
        ["POST", "/partner/offers/submit"],
        ["curl", &format!("{}/books", shop.url)],
    ] {
        assert!(has_line(&words), "{words:?} is not in {}", shop.banner);
    }
}

#[test]
fn data_survives_a_restart_and_the_seed_is_not_repeated() {
    let shop = Shop::start();
    let cookie = shop.customer("ada@example.com");
    let picture = png(100_000);
    let form = upload("cover", "emma.png", "image/png", &picture)
        .text("title", "Emma")
        .text("author", "Jane Austen")
        .text("priceCents", "899");
    let book = shop.post("/books").send(form).json(201);
    shop.delete("/books?ids=1,2,3,4").call().reply(200);

    let shop = shop.restart();
    let books = shop.get("/books").call().json(200);
    assert_eq!(books, json!({"total": 1, "data": [book]}));
    assert!(shop.get("/books/5/cover").call().reply(200).bytes == picture);
    let me = shop.get("/users/me").header("cookie", cookie);
    assert_eq!(me.call().json(200)["data"]["email"], "ada@example.com");
    let form = [("email", "ada@example.com"), ("password", PASSWORD)];
    shop.post("/users/sign-in").send_form(form).reply(200);

    shop.delete("/books/5").call().reply(204);
    assert_eq!(shop.restart().get("/books").call().json(200)["total"], 0);
}

#[test]
fn the_default_database_is_in_the_working_folder() {
    let shop = Shop::start_with(|command| {
        command.env_remove("DATABASE");
    });
    assert!(shop.stop().path().join("bookshop.db").is_file());
}

#[test]
fn a_taken_or_malformed_port_is_explained() {
    let folder = TempDir::new().unwrap();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    assert_eq!(
        refusal(command(folder.path()).env("PORT", &port)),
        format!(
            "error: port {port} is already in use. \
             Set PORT to another one, or to 0 for any free port.\n"
        )
    );
    assert_eq!(
        refusal(command(folder.path()).env("PORT", "http")),
        "error: PORT must be a number from 0 to 65535, not \"http\"\n"
    );
}

#[test]
fn a_newer_or_foreign_database_is_refused_and_left_alone() {
    for (change, reason) in [
        (
            "PRAGMA user_version = 99",
            "its schema is version 99, and this program knows only up to 1. \
             Run a newer release, or set DATABASE to another file.",
        ),
        (
            "PRAGMA application_id = 0",
            "it is not a bookshop database. Set DATABASE to another file.",
        ),
    ] {
        let folder = Shop::start().stop();
        let path = folder.path().join("shop.db");
        Connection::open(&path)
            .unwrap()
            .execute_batch(change)
            .unwrap();
        let before = fs::read(&path).unwrap();
        assert_eq!(
            refusal(&mut command(folder.path())),
            format!("error: cannot use {}: {reason}\n", path.display())
        );
        assert!(fs::read(&path).unwrap() == before);
    }
}

#[test]
fn an_unknown_path_gets_a_problem() {
    let shop = Shop::start();
    for path in ["/nowhere", "/books/1/nowhere", "/%20%3F"] {
        let reply = shop.get(path).call().reply(404);
        assert_eq!(reply.header("content-type"), "application/problem+json");
        assert_eq!(reply.json()["detail"], "Not Found");
    }
}
