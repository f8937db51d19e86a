//! What is compared with what, and the targets.

use actix_web::{http::Method, rt::SystemRunner, web::ServiceConfig};
use serde_json::Value;

use crate::{
    endpoint::{Endpoint, Mount},
    idiomatic, product, rows,
    sample::{self, Sample},
    side::Side,
};

/// In controllers of ten routes. Debug builds leave out the largest, to keep `cargo test` quick.
const GROUP_COUNTS: &[usize] = if cfg!(debug_assertions) {
    &[3, 30]
} else {
    &[3, 30, 100]
};

/// What the product's time is divided by.
pub enum Baseline {
    /// Idiomatic actix, given the same request.
    Idiomatic,
    /// The product, given this valid request in place of one with a fault.
    ValidRequest(Sample),
    /// The product, given the same request in this app.
    OtherApp(Endpoint),
    /// Idiomatic actix, which refuses the request with this status too, but with another body.
    Refusal(u16),
    /// Building idiomatic actix's app. The request only shows that both apps work.
    Build(Build),
}

/// How much of an app is built.
#[derive(Clone, Copy)]
pub enum Build {
    /// All of it, as when a server starts.
    FromNothing,
    /// What each further worker adds, with the `Api` and the compiled patterns shared.
    AnotherWorker,
}

/// One row of the results.
pub struct Workload {
    /// What filters match.
    pub name: String,
    /// The product's app.
    pub endpoint: Endpoint,
    /// The product's request.
    pub sample: Sample,
    /// The other side.
    pub baseline: Baseline,
    /// The highest acceptable ratio, if there is one. A small request has one only over a socket.
    pub target: Option<f64>,
}

impl Workload {
    fn new(name: impl Into<String>, endpoint: Endpoint, sample: Sample) -> Self {
        Self {
            name: name.into(),
            endpoint,
            sample,
            baseline: Baseline::Idiomatic,
            target: None,
        }
    }

    fn target(self, ratio: f64) -> Self {
        Self {
            target: Some(ratio),
            ..self
        }
    }

    fn against(self, baseline: Baseline) -> Self {
        Self { baseline, ..self }
    }

    /// The product and its baseline.
    ///
    /// # Panics
    /// If their answers show that they do not do the work that the row claims.
    pub fn sides(&self, runtime: &SystemRunner) -> (Side, Side) {
        let on_product = |endpoint, sample: &Sample| {
            Side::actix(runtime, &|config| product::mount(endpoint, config), sample)
        };
        let product = on_product(self.endpoint, &self.sample);
        let baseline = match &self.baseline {
            Baseline::Idiomatic | Baseline::Refusal(_) | Baseline::Build(_) => Side::actix(
                runtime,
                &|config| idiomatic::mount(self.endpoint, config),
                &self.sample,
            ),
            Baseline::OtherApp(other) => on_product(*other, &self.sample),
            Baseline::ValidRequest(valid) => on_product(self.endpoint, valid),
        };
        self.verify(runtime, &product, &baseline);
        match (&self.baseline, self.endpoint) {
            (Baseline::Build(build), Endpoint::Groups(count, _)) => {
                // actix compiles a pattern again unless an app that has it is alive.
                drop((product, baseline));
                builders(runtime, *build, count)
            }
            _ => (product, baseline),
        }
    }

    /// Checks that the baseline succeeds, and that the product gives the same bytes or, where the
    /// request has a fault, reports exactly one.
    ///
    /// # Panics
    /// If that is not so.
    pub fn verify(&self, runtime: &SystemRunner, product: &Side, baseline: &Side) {
        let name = &self.name;
        let (product, baseline) = (product.answer(runtime), baseline.answer(runtime));
        if let Baseline::Refusal(status) = self.baseline {
            return assert_eq!(
                (product.status, baseline.status),
                (status, status),
                "{name}"
            );
        }
        assert_eq!(baseline.status, 200, "{name}: {baseline:?}");
        if let Baseline::ValidRequest(_) = self.baseline {
            let problem: Value = serde_json::from_slice(&product.body).unwrap_or_default();
            let faults = problem["errors"].as_array().map(Vec::len);
            assert_eq!(
                (product.status, faults),
                (400, Some(1)),
                "{name}: {product:?}"
            );
        } else {
            assert_eq!(product, baseline, "{name}");
        }
    }
}

fn builders(runtime: &SystemRunner, build: Build, count: usize) -> (Side, Side) {
    let endpoint = Endpoint::Groups(count, Mount::Root);
    let baseline = move |config: &mut ServiceConfig| idiomatic::mount(endpoint, config);
    match build {
        Build::FromNothing => (
            Side::building(move |config| product::mount(endpoint, config)),
            Side::building(baseline),
        ),
        Build::AnotherWorker => {
            let api = product::groups(count);
            let first_worker = Side::actix(runtime, &baseline, &Sample::get("/health"));
            (
                Side::building(move |config| {
                    api.configure(config);
                    idiomatic::mount_health(config);
                }),
                Side::building(move |config| {
                    let _alive = &first_worker;
                    baseline(config);
                }),
            )
        }
    }
}

/// The workloads whose name contains one of the filters, or all of them when there is no filter.
pub fn matching(filters: &[String]) -> Vec<Workload> {
    let mut workloads = binding();
    workloads.extend(routing());
    workloads.retain(|workload| {
        filters.is_empty() || filters.iter().any(|filter| workload.name.contains(filter))
    });
    workloads
}

/// The workload of exactly this name.
pub fn named(name: &str) -> Option<Workload> {
    matching(&[])
        .into_iter()
        .find(|workload| workload.name == name)
}

/// The workloads that are measured over a socket: the streams, and some requests of each size.
pub fn over_a_socket() -> Vec<Workload> {
    let stream = |name, uri| Workload::new(name, Endpoint::Streams, Sample::get(uri));
    let request = |name, target| named(name).map(|workload| workload.target(target));
    let small = [
        "no-input",
        "short-query",
        "form",
        "long-form",
        "json-1kb",
        "service-get",
    ];
    let large = ["json-100kb", "reply-100kb"];
    let mut workloads = vec![
        stream("events", "/events/ready").target(0.8),
        stream("lines", "/lines/ready").target(0.7),
        stream("events-trickle", "/events/trickle"),
        stream("lines-trickle", "/lines/trickle"),
        Workload::new("bytes-in", Endpoint::Intake, sample::bytes_100_mib()).target(1.1),
        Workload::new("rows-in", Endpoint::Intake, sample::rows_200_000()).target(1.0),
        Workload::new(
            "rows-in-tuned",
            Endpoint::Intake,
            sample::rows_200_000().at("/rows/tuned"),
        ),
    ];
    workloads.extend(small.into_iter().filter_map(|name| request(name, 1.1)));
    workloads.extend(large.into_iter().filter_map(|name| request(name, 0.97)));
    workloads
}

fn binding() -> Vec<Workload> {
    let shop = |name, sample| Workload::new(name, Endpoint::Shop, sample);
    let get = |name, uri| shop(name, Sample::get(uri));
    let order = |name, uri| shop(name, sample::order_1kb().at(uri));
    let hook = |name, uri, row| shop(name, sample::hundred_rows(uri, row));
    let service = |name, sample: Sample| Workload::new(name, Endpoint::Service, sample.signed_in());
    let fault = |name, quantity| {
        let valid = sample::order_1kb().at("/orders/checked");
        shop(name, sample::order_ending_in_quantity(quantity))
            .against(Baseline::ValidRequest(valid))
    };
    vec![
        get("no-input", "/status"),
        get("one-id", "/books/42"),
        get("short-query", "/books?author=Woolf&sort=price"),
        get(
            "short-struct",
            "/books/featured?author=Woolf&sort=price&utm_source=mail",
        ),
        shop("bearer", sample::bearer()),
        Workload::new("bearer-by-hand", Endpoint::Bearer, sample::bearer())
            .against(Baseline::OtherApp(Endpoint::BearerByHand)),
        service("service-get", Sample::get("/account")),
        service("service-json", sample::order_1kb()),
        shop("two-strings", sample::login()),
        shop("query", sample::search()),
        Workload::new("query-four-routes", Endpoint::FourRoutes, sample::search()),
        shop("form", sample::signup()),
        shop("long-form", sample::long_form()),
        shop("mixed", sample::shop_order()),
        order("json-1kb", "/orders"),
        shop("json-100kb", sample::order_100kb()).target(0.90),
        order("json-args", "/orders/arguments"),
        order("json-rules", "/orders/checked"),
        order("json-args-rules", "/orders/checked-arguments"),
        hook("rows-unread", "/hooks/partial", rows::sent_with_extras).target(0.95),
        hook("rows-tagged", "/hooks/tagged", rows::sent).target(1.0),
        hook("rows-untagged", "/hooks/untagged", rows::sent).target(1.0),
        hook("rows-flattened", "/hooks/flattened", rows::sent).target(1.0),
        hook("rows-value", "/hooks/values", rows::sent).target(1.0),
        hook("rows-map", "/hooks/maps", rows::sent_as_counts).target(1.0),
        get("shop-unknown", "/nowhere").against(Baseline::Refusal(404)),
        get("reply-100kb", "/catalogue").target(0.95),
        shop("upload-10mb", sample::upload()).target(1.00),
        fault("fault-type", r#""many""#).target(4.0),
        fault("fault-rule", "0").target(4.0),
    ]
}

fn routing() -> Vec<Workload> {
    let three = Workload::new(
        "three-routes",
        Endpoint::ThreeRoutes,
        Sample::get("/kind2/42"),
    );
    let mut workloads = vec![three];
    for &count in GROUP_COUNTS {
        let row = |name: &str, mount, uri: &str| {
            let name = format!("{name}-{}", count * 10);
            Workload::new(name, Endpoint::Groups(count, mount), Sample::get(uri))
        };
        let last = format!("/group{}/kind9/42", count - 1);
        let mut wrong_method = row("route-405", Mount::Root, &last);
        wrong_method.sample.method = Method::DELETE;
        workloads.extend([
            row("route-first", Mount::Root, "/group0/kind0/42"),
            row("route-last", Mount::Root, &last),
            row("route-scope", Mount::Scope, &format!("/v1{last}")),
            row("route-configure", Mount::Configure, &last),
            row("route-guard", Mount::Guard, &last),
            row("route-wrap", Mount::Wrap, &last),
            row("route-encoded", Mount::Root, &last.replace("42", "%34%32")),
            row("route-pass-by", Mount::Root, "/health"),
            row("route-unknown", Mount::Root, "/nowhere").against(Baseline::Refusal(404)),
            wrong_method.against(Baseline::Refusal(405)),
            row("build-app", Mount::Root, &last)
                .against(Baseline::Build(Build::FromNothing))
                .target(2.0),
            row("build-worker", Mount::Root, &last)
                .against(Baseline::Build(Build::AnotherWorker))
                .target(2.0),
        ]);
    }
    // The layouts that gain least from scopes.
    let worst =
        |name, mount, uri| Workload::new(name, Endpoint::Groups(30, mount), Sample::get(uri));
    workloads.extend([
        worst(
            "variable-first-300",
            Mount::VariableFirst,
            "/group29/42/part9",
        ),
        worst(
            "small-mounts-150",
            Mount::ConfigureSmall,
            "/group29/kind4/42",
        ),
        worst("wrap-one-300", Mount::WrapOne, "/reports/42"),
    ]);
    workloads
}
