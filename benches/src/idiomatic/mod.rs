//! Each app on actix-web's own macros and extractors.

#![expect(
    missing_docs,
    reason = "actix's route macros make each handler a public struct"
)]

mod intake;
mod service;
mod shop;
mod streams;

use actix_web::{
    Resource, get,
    guard::{self, Guard},
    middleware::DefaultHeaders,
    web::{self, Json, Path, ServiceConfig},
};

use crate::{
    endpoint::{Endpoint, Mount},
    model::Item,
    sample,
};

pub(crate) use shop::Bearer;

/// Mounts the app, and nothing else.
pub fn mount(endpoint: Endpoint, config: &mut ServiceConfig) {
    match endpoint {
        Endpoint::Shop => config.configure(shop::whole),
        Endpoint::FourRoutes => config.configure(shop::four_routes),
        Endpoint::Bearer | Endpoint::BearerByHand => config.service(shop::me),
        Endpoint::Service => config.configure(service::whole),
        Endpoint::Streams => config.service((streams::events, streams::lines)),
        Endpoint::Intake => config.service((
            intake::bytes,
            intake::rows,
            intake::tuned_rows,
            intake::echo,
        )),
        Endpoint::Tools => config,
        Endpoint::ThreeRoutes => config.service(Vec::from_iter((0..3).map(kind))),
        Endpoint::Groups(count, Mount::Scope) => config
            .service(web::scope("/v1").configure(|config| groups(count, Mount::Scope, config)))
            .configure(mount_health),
        Endpoint::Groups(count, mount) => config
            .configure(|config| groups(count, mount, config))
            .configure(mount_health),
    };
}

/// One scope for each controller, which spares actix's router most of its linear scan.
fn groups(count: usize, mount: Mount, config: &mut ServiceConfig) {
    for group in 0..count {
        let resources: Vec<_> = match mount {
            Mount::VariableFirst => (0..10).map(|n| get(format!("/{{id}}/part{n}"))).collect(),
            Mount::ConfigureSmall => (0..5).map(kind).collect(),
            _ => (0..10).map(kind).collect(),
        };
        let scope = web::scope(&format!("/group{group}")).service(resources);
        match mount {
            Mount::Guard if group == count - 1 => config.service(scope.guard(host_guard())),
            Mount::Wrap if group == count - 1 => config.service(scope.wrap(no_store())),
            _ => config.service(scope),
        };
    }
    if mount == Mount::WrapOne {
        let report = get("/{id}".to_owned());
        config.service(web::scope("/reports").wrap(no_store()).service(report));
    }
}

fn kind(number: usize) -> Resource {
    get(format!("/kind{number}/{{id}}"))
}

/// What `#[get]` expands to, for a path that is not a literal.
fn get(path: String) -> Resource {
    web::resource(path).guard(guard::Get()).to(item)
}

/// The guard that both sides use.
pub(crate) fn host_guard() -> impl Guard {
    guard::Header("host", sample::HOST)
}

/// The middleware that both sides use.
pub(crate) fn no_store() -> DefaultHeaders {
    DefaultHeaders::new().add(("cache-control", "no-store"))
}

async fn item(id: Path<u64>) -> Json<Item> {
    Json(Item {
        id: id.into_inner(),
    })
}

/// Mounts the plain handler that both sides register after their routes.
pub(crate) fn mount_health(config: &mut ServiceConfig) {
    config.service(health);
}

#[get("/health")]
async fn health() -> &'static str {
    "up"
}
