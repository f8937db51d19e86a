//! Each endpoint on actix-controller.

use actix_controller::{Api, Envelope, Upload, controller};
use actix_web::web::{self, ServiceConfig};

use crate::{
    endpoint::{Endpoint, Mount},
    idiomatic,
    model::{
        self, Address, CheckedLine, CheckedOrder, Item, Line, Order, OrderOptions, Receipt, Search,
        Signup,
    },
};

/// Mounts the endpoint, and nothing else.
pub fn mount(endpoint: Endpoint, config: &mut ServiceConfig) {
    let api = Api::new();
    match endpoint {
        Endpoint::Search => config.service(api.controller(Books)),
        Endpoint::Signup => config.service(api.controller(Signups)),
        Endpoint::ShopOrder => config.service(api.controller(ShopOrders)),
        Endpoint::Order => config.service(api.controller(Orders)),
        Endpoint::OrderArguments => config.service(api.controller(OrdersByArgument)),
        Endpoint::CheckedOrder => config.service(api.controller(CheckedOrders)),
        Endpoint::CheckedOrderArguments => config.service(api.controller(CheckedOrdersByArgument)),
        Endpoint::Catalogue => {
            config.service(api.envelope(Envelope::status()).controller(Catalogue))
        }
        Endpoint::Upload => config.service(api.controller(Scans)),
        Endpoint::ThreeRoutes => config.service(api.controller(ThreeRoutes)),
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
        Mount::VariableFirst => (0..count).fold(Api::new(), add_nested).configure(config),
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

struct Books;

#[controller]
impl Books {
    #[get("/shops/{shop}/books")]
    async fn search(
        shop: u64,
        q: String,
        offset: u32,
        limit: u32,
        sort: String,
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

struct Signups;

#[controller]
impl Signups {
    #[post("/signups")]
    async fn create(signup: Signup) -> Receipt {
        model::sign_up(signup)
    }
}

struct ShopOrders;

#[controller]
impl ShopOrders {
    #[post("/shops/{shop}/orders")]
    async fn create(
        shop: u64,
        channel: String,
        dry_run: bool,
        #[header] x_request_id: &str,
        order: Order,
    ) -> Receipt {
        model::place_in_shop(shop, OrderOptions { channel, dry_run }, x_request_id, order)
    }
}

struct Orders;

#[controller]
impl Orders {
    #[post("/orders")]
    async fn create(order: Order) -> Receipt {
        model::place(order)
    }
}

struct OrdersByArgument;

#[controller(rename_all = "camelCase")]
impl OrdersByArgument {
    #[post("/orders")]
    async fn create(
        reference: String,
        customer_id: u64,
        currency: String,
        express: bool,
        coupon: Option<String>,
        note: String,
        ship_to: Address,
        lines: Vec<Line>,
    ) -> Receipt {
        model::place(Order {
            reference,
            customer_id,
            currency,
            express,
            coupon,
            note,
            ship_to,
            lines,
        })
    }
}

struct CheckedOrders;

#[controller]
impl CheckedOrders {
    #[post("/orders")]
    async fn create(order: CheckedOrder) -> Receipt {
        model::place_checked(order)
    }
}

struct CheckedOrdersByArgument;

#[controller(rename_all = "camelCase")]
impl CheckedOrdersByArgument {
    #[post("/orders")]
    async fn create(
        #[rule(length = 1..=40)] reference: String,
        #[rule(min = 1)] customer_id: u64,
        #[rule(one_of("EUR", "GBP", "USD"))] currency: String,
        express: bool,
        #[rule(length = 4..=20)] coupon: Option<String>,
        #[rule(length = ..=500)] note: String,
        ship_to: Address,
        #[rule(length = 1..=100)] lines: Vec<CheckedLine>,
    ) -> Receipt {
        model::place_checked(CheckedOrder {
            reference,
            customer_id,
            currency,
            express,
            coupon,
            note,
            ship_to,
            lines,
        })
    }
}

struct Catalogue;

#[controller]
impl Catalogue {
    #[get("/catalogue")]
    async fn list(total: &mut usize) -> &'static [Line] {
        let lines = model::catalogue();
        *total = lines.len();
        lines
    }
}

struct Scans;

#[controller]
impl Scans {
    #[post("/scans")]
    async fn create(title: String, scan: Upload) -> Receipt {
        Receipt {
            label: title,
            checksum: scan.size(),
        }
    }
}
