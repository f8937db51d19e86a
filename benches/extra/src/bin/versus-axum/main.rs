//! `versus-axum [FILTER…]` times the product beside axum, in-process, and prints a Markdown table.

mod handlers;

use std::{convert::Infallible, env};

use actix_web::rt::System;
use axum::{
    Router,
    body::{self, Body},
    http::Request,
};
use benches::{
    endpoint::{Endpoint, Mount},
    sample::Sample,
    side::{Answer, Side},
    timing::{self, Comparison},
    workload::{self, Baseline},
};
use futures_util::stream;
use tower::Service;

const HEADER: &str = "\
| Workload            | Ratio |   Quartiles | Product ns |    axum ns |
|---------------------|------:|------------:|-----------:|-----------:|";

fn main() {
    let filters: Vec<String> = env::args().skip(1).collect();
    let runtime = System::new();
    println!("{HEADER}");
    for workload in workload::matching(&filters) {
        let is_actix_mount =
            matches!(workload.endpoint, Endpoint::Groups(_, mount) if mount != Mount::Root);
        let has_axum_side = !is_actix_mount && !matches!(workload.endpoint, Endpoint::Service);
        if !has_axum_side || !matches!(workload.baseline, Baseline::Idiomatic) {
            continue;
        }
        let (product, _) = workload.sides(&runtime);
        let axum = side(handlers::router(workload.endpoint), workload.sample.clone());
        workload.verify(&runtime, &product, &axum);

        let Comparison {
            ratio,
            spread: (low, high),
            product_ns,
            baseline_ns,
        } = timing::compare(&runtime, &product, &axum);
        let spread = format!("{low:.2}-{high:.2}");
        println!(
            "| {:<19} | {ratio:>5.2} | {spread:>11} | {product_ns:>10.0} | {baseline_ns:>10.0} |",
            workload.name
        );
    }
}

fn side(router: Router, sample: Sample) -> Side {
    // As `axum::serve` does: without this, each request would turn its handler into a route anew.
    let router: Router = router.with_state(());
    Side::new(
        move || request(&sample),
        async move |request| {
            let Ok(response) = router.clone().call(request).await;
            let status = response.status().as_u16();
            let body = body::to_bytes(response.into_body(), usize::MAX).await;
            Answer {
                status,
                body: body.expect("a reply in memory can be read"),
            }
        },
    )
}

fn request(sample: &Sample) -> Request<Body> {
    let mut request = Request::builder()
        .method(sample.method.as_str())
        .uri(&sample.uri);
    for (name, value) in &sample.headers {
        request = request.header(*name, value);
    }
    let body = if sample.body.is_empty() {
        Body::empty()
    } else {
        let chunks: Vec<_> = sample.chunks().map(Ok::<_, Infallible>).collect();
        Body::from_stream(stream::iter(chunks))
    };
    request.body(body).expect("a sample is a valid request")
}
