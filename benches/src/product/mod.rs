//! Each app on actix-controller.

mod intake;
mod service;
mod shop;
mod streams;
mod tools;

use actix_controller::{Api, controller};
use actix_web::web::{self, ServiceConfig};

use crate::{
    endpoint::{Endpoint, Mount},
    idiomatic::{self, Bearer},
    model::{Customer, Item},
};

/// Mounts the app, and nothing else.
pub fn mount(endpoint: Endpoint, config: &mut ServiceConfig) {
    match endpoint {
        Endpoint::Shop => config.service(shop::whole()),
        Endpoint::FourRoutes => config.service(shop::four_routes()),
        Endpoint::Bearer => config.service(Api::new().controller(Profile)),
        Endpoint::BearerByHand => config.service(Api::new().controller(ProfileByHand)),
        Endpoint::Service => config.service(service::whole()),
        Endpoint::Streams => config.service(Api::new().controller(streams::Feeds)),
        Endpoint::Intake => config.service(Api::new().controller(intake::Intake)),
        Endpoint::Tools => config.service(tools::whole()),
        Endpoint::ThreeRoutes => config.service(Api::new().controller(ThreeRoutes)),
        Endpoint::Groups(count, mount) => {
            mount_groups(count, mount, config);
            config.configure(idiomatic::mount_health)
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/groups.rs"));

/// The first `count` controllers of ten routes.
pub fn groups(count: usize) -> Api {
    (0..count).fold(Api::new(), add_group)
}

fn mount_groups(count: usize, mount: Mount, config: &mut ServiceConfig) {
    let last = count - 1;
    let mut one_by_one = |add: fn(Api, usize) -> Api| {
        // What `Controller::configure` does.
        (0..count).for_each(|group| add(Api::new(), group).configure(config));
    };
    match mount {
        Mount::Configure => one_by_one(add_group),
        Mount::ConfigureSmall => one_by_one(add_small),
        Mount::Root => groups(count).configure(config),
        Mount::Scope => _ = config.service(web::scope("/v1").service(groups(count))),
        Mount::Guard => add_guarded(groups(last), last).configure(config),
        Mount::Wrap => add_wrapped(groups(last), last).configure(config),
        Mount::WrapOne => groups(count).controller(Report).configure(config),
        Mount::VariableFirst => (0..count).fold(Api::new(), add_nested).configure(config),
    }
}

struct Report;

#[controller("/reports", wrap = idiomatic::no_store())]
impl Report {
    #[get("/{id}")]
    async fn show(id: u64) -> Item {
        Item { id }
    }
}

struct ThreeRoutes;

#[controller]
impl ThreeRoutes {
    #[get("/kind0/{id}")]
    async fn first(id: u64) -> Item {
        Item { id }
    }

    #[get("/kind1/{id}")]
    async fn second(id: u64) -> Item {
        Item { id }
    }

    #[get("/kind2/{id}")]
    async fn third(id: u64) -> Item {
        Item { id }
    }
}

struct Profile;

#[controller]
impl Profile {
    #[get("/me")]
    async fn me(customer: Customer) -> Item {
        Item { id: customer.id }
    }
}

struct ProfileByHand;

#[controller]
impl ProfileByHand {
    #[get("/me")]
    async fn me(bearer: Bearer) -> Item {
        Item { id: bearer.0.id }
    }
}
