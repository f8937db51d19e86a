//! What is compared with what, and the targets.

use actix_web::rt::SystemRunner;
use serde_json::Value;

use crate::{
    idiomatic, product,
    sample::{self, Sample},
    side::Side,
};

/// Debug builds leave out the largest controller, to keep `cargo test` quick.
const ROUTE_COUNTS: &[usize] = if cfg!(debug_assertions) {
    &[10, 100]
} else {
    &[10, 100, 1000]
};

/// An app that every side implements.
#[derive(Clone, Copy)]
pub enum Endpoint {
    /// A path variable and five query values.
    Search,
    /// A form of eight fields.
    Signup,
    /// A path variable, two query values, a header and a JSON body.
    ShopOrder,
    /// A JSON body as one struct.
    Order,
    /// A JSON body as eight arguments.
    OrderArguments,
    /// A JSON body as one struct, with rules.
    CheckedOrder,
    /// A JSON body as eight arguments, with rules.
    CheckedOrderArguments,
    /// A long list in an envelope, beside its total.
    Catalogue,
    /// A text part and a file, which goes to a temporary file.
    Upload,
    /// This many routes, each with a variable.
    Routes(usize),
    /// The same routes inside `web::scope("/api")`.
    RoutesInScope(usize),
    /// The same routes, and after them a plain actix handler.
    RoutesThenHealth(usize),
}

/// What the product's time is divided by.
pub enum Baseline {
    /// Idiomatic actix, given the same request.
    Idiomatic,
    /// The product, given this valid request in place of one with a fault.
    ValidRequest(Sample),
    /// The product with this many routes, asked for its last.
    FewerRoutes(usize),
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
    /// The highest acceptable ratio, if there is one.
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
            Baseline::Idiomatic => Side::actix(
                runtime,
                &|config| idiomatic::mount(self.endpoint, config),
                &self.sample,
            ),
            Baseline::ValidRequest(valid) => on_product(self.endpoint, valid),
            Baseline::FewerRoutes(count) => {
                on_product(Endpoint::Routes(*count), &last_item(*count))
            }
        };
        self.verify(runtime, &product, &baseline);
        (product, baseline)
    }

    /// Checks that the baseline succeeds, and that the product gives the same bytes or, where the
    /// request has a fault, reports exactly one.
    ///
    /// # Panics
    /// If that is not so.
    pub fn verify(&self, runtime: &SystemRunner, product: &Side, baseline: &Side) {
        let name = &self.name;
        let (product, baseline) = (product.answer(runtime), baseline.answer(runtime));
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

fn binding() -> Vec<Workload> {
    let order = |name, endpoint| Workload::new(name, endpoint, sample::order_1kb());
    let fault = |name, quantity| {
        Workload::new(
            name,
            Endpoint::CheckedOrder,
            sample::order_ending_in_quantity(quantity),
        )
        .against(Baseline::ValidRequest(sample::order_1kb()))
    };
    vec![
        Workload::new("query", Endpoint::Search, sample::search()).target(0.70),
        Workload::new("form", Endpoint::Signup, sample::signup()).target(0.55),
        Workload::new("mixed", Endpoint::ShopOrder, sample::shop_order()).target(0.80),
        order("json-1kb", Endpoint::Order).target(0.85),
        Workload::new("json-100kb", Endpoint::Order, sample::order_100kb()).target(0.90),
        order("json-args", Endpoint::OrderArguments).target(0.90),
        order("json-rules", Endpoint::CheckedOrder).target(0.90),
        order("json-args-rules", Endpoint::CheckedOrderArguments).target(0.90),
        Workload::new(
            "reply-100kb",
            Endpoint::Catalogue,
            Sample::get("/catalogue"),
        )
        .target(0.95),
        Workload::new("upload-10mb", Endpoint::Upload, sample::upload()).target(1.00),
        fault("fault-type", r#""many""#).target(4.0),
        fault("fault-rule", "0").target(4.0),
    ]
}

fn routing() -> Vec<Workload> {
    let mut workloads = Vec::new();
    for &count in ROUTE_COUNTS {
        let name = format!("routes-{count}");
        workloads.push(Workload::new(name, Endpoint::Routes(count), last_item(count)).target(0.60));
    }

    let (fewest, most) = (ROUTE_COUNTS[0], ROUTE_COUNTS[ROUTE_COUNTS.len() - 1]);
    let name = format!("routes-{most}-over-{fewest}");
    let growth = Workload::new(name, Endpoint::Routes(most), last_item(most));
    workloads.push(growth.against(Baseline::FewerRoutes(fewest)).target(1.5));

    for &count in ROUTE_COUNTS {
        let last = sample::last_route(count);
        let detours = [
            (
                "in-scope",
                Endpoint::RoutesInScope(count),
                format!("/api{last}/42"),
            ),
            ("encoded", Endpoint::Routes(count), format!("{last}/%34%32")),
            (
                "fall-through",
                Endpoint::RoutesThenHealth(count),
                "/health".to_owned(),
            ),
        ];
        workloads.extend(detours.map(|(kind, endpoint, uri)| {
            Workload::new(format!("{kind}-{count}"), endpoint, Sample::get(&uri))
        }));
    }
    workloads
}

fn last_item(count: usize) -> Sample {
    Sample::get(&format!("{}/42", sample::last_route(count)))
}
