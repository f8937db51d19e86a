use serde_json::{Value, json};

use crate::support::{Outcome, PASSWORD, Shop};

fn envelope(status: u16, message: &str, data: Value) -> Value {
    json!({"status": status, "success": true, "message": message, "data": data})
}

#[test]
fn a_user_registers_signs_in_and_signs_out() {
    let shop = Shop::start();
    let ada = json!({"id": 1, "email": "ada@example.com", "name": "Ada"});

    let new = json!({"email": " Ada@Example.com", "name": "Ada", "password": PASSWORD});
    let registered = shop.post("/users").send_json(new).json(201);
    assert_eq!(registered, envelope(201, "OK", ada.clone()));

    let form = [("email", "ADA@example.com"), ("password", PASSWORD)];
    let signed_in = shop.post("/users/sign-in").send_form(form).reply(200);
    assert_eq!(signed_in.json(), envelope(200, "Signed in", ada.clone()));
    let (cookie, attributes) = signed_in.header("set-cookie").split_once(';').unwrap();
    assert!(attributes.contains("HttpOnly"), "{attributes}");

    let me = || shop.get("/users/me").header("cookie", cookie).call();
    assert_eq!(me().json(200), envelope(200, "OK", ada));

    let sign_out = shop.post("/users/sign-out").header("cookie", cookie);
    let signed_out = sign_out.send_empty().reply(200);
    assert_eq!(signed_out.json(), envelope(200, "Signed out", json!(null)));
    assert_eq!(
        signed_out.header("set-cookie"),
        "session=; Path=/; Max-Age=0"
    );
    me().reply(401);
}

#[test]
fn registration_has_rules_and_refuses_a_taken_address() {
    let shop = Shop::start();
    let register = |email, name, password| {
        let user = json!({"email": email, "name": name, "password": password});
        shop.post("/users").send_json(user)
    };
    assert_eq!(
        register("ada", " ", "short").faults(),
        [
            "body email email",
            "body name length",
            "body password length"
        ]
    );
    assert_eq!(
        register("ada@example.com", "Ada", "ada@example.com").faults(),
        ["body password differs"]
    );
    register("ada@example.com", "Ada", PASSWORD).reply(201);
    assert_eq!(
        register("ADA@example.com", "Eve", PASSWORD).json(409)["message"],
        "This email address already has an account"
    );
}

#[test]
fn wrong_credentials_are_refused() {
    let shop = Shop::start();
    shop.customer("ada@example.com");
    for (email, password) in [
        ("ada@example.com", "a guess"),
        ("eve@example.com", PASSWORD),
    ] {
        let form = [("email", email), ("password", password)];
        assert_eq!(
            shop.post("/users/sign-in").send_form(form).json(401)["message"],
            "Wrong email address or password"
        );
    }
    let in_the_url = shop.post("/users/sign-in").query("password", PASSWORD);
    assert_eq!(
        in_the_url
            .send_form([("email", "ada@example.com")])
            .faults(),
        ["body password missing"]
    );
}

#[test]
fn a_missing_invented_or_expired_session_is_401() {
    let shop = Shop::start();
    let expired = shop.customer("ada@example.com");
    let expire = "UPDATE sessions SET expires_at = unixepoch()";
    shop.database().execute(expire, []).unwrap();
    for cookie in ["theme=dark", "session=", "session=0123abcd", &expired] {
        let reply = shop.get("/users/me").header("cookie", cookie).call();
        let kind = if cookie == "theme=dark" {
            "missing_credential"
        } else {
            "invalid_credential"
        };
        assert_eq!(
            reply.json(401),
            json!({"status": 401, "success": false, "message": "Sign in first", "errors": [], "kind": kind})
        );
    }
}

#[test]
fn the_file_holds_no_password_and_no_token() {
    let shop = Shop::start();
    let cookie = shop.customer("ada@example.com");
    let file = std::fs::read(shop.stop().path().join("shop.db")).unwrap();
    let file = String::from_utf8_lossy(&file);
    assert!(file.contains("$argon2id$"));
    assert!(!file.contains(PASSWORD));
    assert!(!file.contains(cookie.strip_prefix("session=").unwrap()));
}

#[test]
fn a_bearer_token_works_as_the_cookie_does() {
    let shop = Shop::start();
    shop.customer("ada@example.com");
    let login = |password| [("email", "ada@example.com"), ("password", password)];
    shop.post("/users/tokens")
        .send_form(login("a guess"))
        .reply(401);
    let created = shop
        .post("/users/tokens")
        .send_form(login(PASSWORD))
        .json(201);
    let bearer = format!("Bearer {}", created["data"]["token"].as_str().unwrap());

    let get = |path| shop.get(path).header("authorization", &bearer).call();
    assert_eq!(
        get("/users/me").json(200)["data"]["email"],
        "ada@example.com"
    );
    get("/orders/1").reply(404);
    shop.post("/users/sign-out")
        .header("authorization", &bearer)
        .send_empty()
        .reply(200);
    assert_eq!(
        get("/orders/1").reply(401).header("www-authenticate"),
        r#"Bearer error="invalid_token""#
    );
}
