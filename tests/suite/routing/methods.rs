//! What a controller and its methods may look like.

use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::http::Method;
use actix_web::rt::System;
use actix_web::rt::task::yield_now;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::{client, ok};
use crate::table::expect;

struct Verbs;

#[controller("/verbs")]
impl Verbs {
    #[get]
    fn get() -> &'static str {
        "get"
    }

    #[post]
    fn post() -> &'static str {
        "post"
    }

    #[put]
    fn put() -> &'static str {
        "put"
    }

    #[patch]
    fn patch() -> &'static str {
        "patch"
    }

    #[delete]
    fn delete() -> &'static str {
        "delete"
    }

    #[head(status = 202)]
    fn head() {}

    #[options]
    fn options() -> &'static str {
        "options"
    }

    #[route("/listed", method = "GET", method = "POST", method = "PURGE")]
    fn listed(method: Method) -> String {
        method.to_string()
    }

    #[get("/one")]
    #[get("/two/{n}")]
    #[put("/three", status = 201)]
    fn several(#[bind(default = 0)] n: u32) -> u32 {
        n
    }
}

#[actix_web::test]
async fn each_attribute_routes_its_http_method() {
    let rows = [
        ("GET /verbs", r#""get""#),
        ("POST /verbs", r#""post""#),
        ("PUT /verbs", r#""put""#),
        ("PATCH /verbs", r#""patch""#),
        ("DELETE /verbs", r#""delete""#),
        ("HEAD /verbs", "202"),
        ("OPTIONS /verbs", r#""options""#),
        ("GET /verbs/listed", r#""GET""#),
        ("POST /verbs/listed", r#""POST""#),
        ("PURGE /verbs/listed", r#""PURGE""#),
        ("PUT /verbs/listed", "405"),
    ];
    expect(&client(Verbs).await, &rows).await;
}

#[actix_web::test]
async fn a_method_may_carry_several_routes_each_with_its_own_options() {
    let rows = [
        ("GET /verbs/one", "0"),
        ("GET /verbs/two/5", "5"),
        ("PUT /verbs/three", "201"),
        ("GET /verbs/three", "405"),
    ];
    expect(&client(Verbs).await, &rows).await;
}

#[derive(Default)]
struct Counter {
    count: AtomicU32,
}

#[controller]
impl Counter {
    const STEP: u32 = 1;

    #[post("/count")]
    fn count(&self) -> u32 {
        self.add(Self::STEP)
    }

    #[post("/add")]
    async fn add_later(&self, #[query] amount: u32, before: &mut u32) -> u32 {
        *before = self.add(0);
        yield_now().await;
        self.add(amount)
    }

    #[get("/double")]
    fn double(mut n: u32) -> u32 {
        n += n;
        n
    }

    #[get("/not-send")]
    async fn not_send(word: &str) -> String {
        let held = Rc::new(word);
        yield_now().await;
        held.to_uppercase()
    }

    #[cfg(test)]
    #[get("/compiled")]
    fn compiled() -> bool {
        true
    }

    #[cfg(not(test))]
    #[get("/left-out")]
    fn left_out(value: NoSuchType) {}

    pub fn add(&self, amount: u32) -> u32 {
        self.count.fetch_add(amount, Ordering::Relaxed) + amount
    }
}

#[actix_web::test]
async fn methods_are_async_or_not_and_take_self_or_not() {
    let rows = [
        ("POST /count", "1"),
        ("POST /add?amount=4", r#"{"before":1,"data":5}"#),
        ("GET /double?n=21", "42"),
        ("GET /not-send?word=hi", r#""HI""#),
    ];
    expect(&client(Counter::default()).await, &rows).await;
}

#[actix_web::test]
async fn methods_stay_ordinary() {
    let counter = Counter::default();
    let mut before = 0;
    assert_eq!(counter.count(), 1);
    assert_eq!(counter.add_later(4, &mut before).await, 5);
    assert_eq!(before, 1);
    assert_eq!(Counter::double(2), 4);
}

#[actix_web::test]
async fn cfg_holds_for_the_route_and_a_plain_method_gets_none() {
    let api = Api::new().controller(Counter::default());
    let mut actions: Vec<_> = api
        .routes()
        .iter()
        .map(|route| route.action().to_owned())
        .collect();
    actions.sort();
    assert_eq!(
        actions,
        ["add_later", "compiled", "count", "double", "not_send"]
    );
    let rows = [("GET /compiled", "true"), ("GET /left-out", "404")];
    expect(&Client::new(api).await, &rows).await;
}

#[test]
fn workers_share_one_controller() {
    fn shareable<T: Clone + Send + Sync + 'static>(value: T) -> T {
        value
    }

    let api = shareable(Api::new().controller(Counter::default()));
    for expected in 1..=3 {
        let api = api.clone();
        let worker = std::thread::spawn(move || {
            System::new().block_on(async { ok(&Client::new(api).await.post("/count").await) })
        });
        assert_eq!(worker.join().unwrap(), expected);
    }
}

trait Store: Send + Sync + 'static {
    type Key: DeserializeOwned + Validate;
    type Item: Serialize;

    fn find(&self, key: Self::Key) -> Option<Self::Item>;
}

impl Store for Vec<&'static str> {
    type Key = usize;
    type Item = &'static str;

    fn find(&self, key: usize) -> Option<&'static str> {
        self.get(key).copied()
    }
}

struct Catalog<S, const PAGE: usize>(S);

#[controller("/catalog")]
impl<S, const PAGE: usize> Catalog<S, PAGE>
where
    S: Store,
{
    #[get("/{key}")]
    async fn show(&self, #[path] key: S::Key) -> Option<S::Item> {
        self.0.find(key)
    }

    #[get("/page-size")]
    fn page_size() -> usize {
        PAGE
    }
}

#[actix_web::test]
async fn a_controller_may_be_generic() {
    let rows = [
        ("GET /catalog/1", r#""Emma""#),
        ("GET /catalog/2", "404"),
        ("GET /catalog/x", "400 path key invalid"),
        ("GET /catalog/page-size", "25"),
    ];
    expect(&client(Catalog::<_, 25>(vec!["Dune", "Emma"])).await, &rows).await;
}

struct Wide;

#[controller]
#[allow(clippy::too_many_arguments)]
impl Wide {
    #[rustfmt::skip]
    #[get("/wide")]
    fn wide(
        a: u32, b: u32, c: u32, d: u32, e: u32, f: u32, g: u32, h: u32, i: u32, j: u32,
        k: u32, l: u32, m: u32, n: u32, o: u32, p: u32, q: u32, r: u32, s: u32, t: u32,
    ) -> [u32; 20] {
        [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t]
    }
}

#[actix_web::test]
async fn a_method_may_take_more_than_sixteen_arguments() {
    let pairs: Vec<_> = ('a'..='t')
        .zip(0..)
        .map(|(name, n)| format!("{name}={n}"))
        .collect();
    let reply = client(Wide)
        .await
        .get(format!("/wide?{}", pairs.join("&")))
        .await;
    assert_eq!(reply.json_as::<Vec<u32>>(), Vec::from_iter(0..20));
}
