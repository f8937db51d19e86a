//! Any path is routed as plain actix resources would route it. The first byte picks the table, the
//! method and whether guards pass.

#![no_main]

use actix_controller::Api;
use actix_web::http::Uri;
use actix_web::web;
use tests::route_pool::{Entry, POOL, reference};
use tests::{Answer, InProcess, Request};

const METHODS: [&str; 5] = ["GET", "POST", "PUT", "HEAD", "OPTIONS"];
/// A scope, a prefix, and how many of the pool's routes there are. The last ones take any path.
const TABLES: [(&str, &str, usize); 4] = [
    ("", "", POOL.len()),
    ("", "", POOL.len() - 4),
    ("/v1", "/a", POOL.len() - 1),
    ("/{town}", "", POOL.len() - 4),
];

fn apps((scope, prefix, count): (&'static str, &str, usize)) -> [InProcess; 2] {
    let entries = &POOL[..count];
    let add = |api: Api, entry: &Entry| (entry.add_to)(api);
    let api = entries.iter().fold(Api::new().prefix(prefix), add);
    let mount = |routes: &dyn Fn(&mut web::ServiceConfig)| {
        InProcess::configured(|config| match scope {
            "" => routes(config),
            _ => _ = config.service(web::scope(scope).configure(routes)),
        })
    };
    [
        mount(&|config| api.configure(config)),
        mount(&|config| reference::register(prefix, entries, scope.is_empty(), config)),
    ]
}

thread_local! {
    // Leaked, as a runtime cannot be dropped while its thread's locals are being destroyed.
    static APPS: &'static [[InProcess; 2]; 4] = Box::leak(Box::new(TABLES.map(apps)));
}

/// The reference sends no body with a failure.
fn routing(answer: &Answer) -> (u16, Vec<&str>, Option<&str>) {
    let route = (answer.status == 200).then_some(answer.body.as_str());
    (answer.status, answer.header("allow"), route)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((choice, Ok(rest))) = data
        .split_first()
        .map(|(first, rest)| (first, str::from_utf8(rest)))
    else {
        return;
    };
    let (choice, path) = (usize::from(*choice), format!("/{rest}"));
    if path.parse::<Uri>().is_err() {
        return;
    }
    let beta = if choice < 128 { "0" } else { "1" };
    let request = Request::new(METHODS[choice % METHODS.len()], &path).header("x-beta", beta);
    APPS.with(|apps| {
        let [ours, plain] = apps[choice % TABLES.len()]
            .each_ref()
            .map(|app| app.send(&request));
        // A variable that is not UTF-8 is a fault of the route that was found.
        if ours.status != 400 {
            assert_eq!(routing(&ours), routing(&plain), "{request:?}");
        }
    });
});
