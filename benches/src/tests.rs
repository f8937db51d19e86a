//! Allocation counts, and proof that the benchmark compares like with like.

use std::{
    alloc::System,
    sync::{Mutex, MutexGuard, PoisonError},
};

use actix_controller::{Api, controller};
use actix_web::{rt, web::ServiceConfig};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

use crate::{
    endpoint::{Endpoint, Mount},
    model::{self, Receipt, Search},
    product,
    sample::{self, Sample},
    side::Side,
    workload,
};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The allocator counts for the whole process, so the tests take turns.
fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn allocations(mount: &dyn Fn(&mut ServiceConfig), sample: &Sample) -> usize {
    let runtime = rt::System::new();
    let side = Side::actix(&runtime, mount, sample);
    assert_eq!(side.answer(&runtime).status, 200);
    let count = side.allocations(&runtime);
    assert!(count > 0, "the allocator is not counting");
    count
}

struct CheckedBooks;

#[controller]
impl CheckedBooks {
    #[get("/shops/{shop}/books")]
    async fn search(
        #[rule(gt = 0)] shop: u64,
        #[rule(not_blank, length = 1..=100)] q: String,
        #[rule(max = 10_000)] offset: u32,
        #[rule(min = 1, max = 100)] limit: u32,
        #[rule(one_of("title", "price"), none_of("secret"))] sort: String,
        in_stock: bool,
    ) -> Receipt {
        model::search(
            shop,
            Search {
                q,
                offset,
                limit,
                sort,
                in_stock,
            },
        )
    }
}

#[test]
fn rules_on_a_valid_query_allocate_nothing() {
    let _turn = take_turn();
    let api = Api::new().controller(CheckedBooks);
    let with_rules = allocations(&|config| api.configure(config), &sample::search());
    let without = allocations(
        &|config| product::mount(Endpoint::FourRoutes, config),
        &sample::search(),
    );
    assert!(
        with_rules <= without,
        "{with_rules} with rules, {without} without"
    );
}

#[test]
fn rules_on_a_valid_body_allocate_nothing() {
    let _turn = take_turn();
    let count = |uri| {
        allocations(
            &|config| product::mount(Endpoint::Shop, config),
            &sample::order_1kb().at(uri),
        )
    };
    for (shape, checked, plain) in [
        ("struct", "/orders/checked", "/orders"),
        (
            "arguments",
            "/orders/checked-arguments",
            "/orders/arguments",
        ),
    ] {
        let (with_rules, without) = (count(checked), count(plain));
        assert!(
            with_rules <= without,
            "{shape}: {with_rules} with rules, {without} without"
        );
    }
}

#[test]
fn both_sides_of_every_workload_agree() {
    let _turn = take_turn();
    let runtime = rt::System::new();
    for workload in workload::matching(&[])
        .into_iter()
        .chain(workload::over_a_socket())
    {
        // Panics on any difference.
        workload.sides(&runtime);
    }
}

#[test]
fn bodies_have_the_sizes_that_their_names_claim() {
    let _turn = take_turn();
    let reply = serde_json::to_vec(model::catalogue()).unwrap();
    for (size, claimed) in [
        (sample::order_1kb().body.len(), 1_000),
        (sample::order_100kb().body.len(), 100_000),
        (reply.len(), 100_000),
    ] {
        assert!(
            size.abs_diff(claimed) <= claimed / 10,
            "{size} bytes is not about {claimed}"
        );
    }
}

#[test]
fn passing_by_many_small_mounts_costs_no_more_than_passing_by_a_few() {
    let _turn = take_turn();
    let [few, many] = [2, 30].map(|count| {
        let endpoint = Endpoint::Groups(count, Mount::ConfigureSmall);
        allocations(
            &|config| product::mount(endpoint, config),
            &Sample::get("/health"),
        )
    });
    assert_eq!(many, few);
}

#[test]
fn the_origin_check_allocates_nothing_for_a_request_that_passes() {
    let _turn = take_turn();
    let count = |api: Api, headers: &[(&'static str, &str)]| {
        let mut sample = sample::login();
        let headers = headers.iter().map(|(name, value)| (*name, (*value).into()));
        sample.headers.extend(headers);
        let api = api.controller(Logins);
        allocations(&|config| api.configure(config), &sample)
    };
    for headers in [
        &[("origin", "https://App.example.com")][..],
        &[("sec-fetch-site", "same-origin")],
        &[("origin", "http://localhost")],
        &[],
    ] {
        let checked = Api::new().trust_origin("https://app.example.com:443");
        assert_eq!(count(checked, headers), count(Api::new(), headers));
    }
}

struct Logins;

#[controller]
impl Logins {
    #[post("/logins")]
    async fn log_in(email: String) -> String {
        email
    }
}
