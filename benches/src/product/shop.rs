//! The shop's controllers.

use actix_controller::{Api, Envelope, Upload, controller, extractor};
use serde_json::Value;

use crate::{
    model::{
        self, Address, CheckedLine, CheckedOrder, Customer, Item, Line, Listing, Login, Order,
        OrderOptions, Receipt, Search, Signup, Sort,
    },
    rows::{self, Batch, Counts, Flattened, Partial, Tagged, Untagged},
};

pub fn whole() -> Api {
    Api::new()
        .controller(Status)
        .controller(Books)
        .controller(Accounts)
        .controller(Orders)
        .controller(Hooks)
        .controller(Files)
        .controller(ShopBooks)
        .controller(ShopOrders)
}

pub fn four_routes() -> Api {
    Api::new().controller(Accounts).controller(ShopBooks)
}

struct Status;

#[controller]
impl Status {
    #[get("/status")]
    async fn show() -> Item {
        Item { id: 1 }
    }
}

struct Books;

#[controller("/books")]
impl Books {
    #[get]
    async fn list(
        author: Option<String>,
        genre: Option<String>,
        #[query(default)] sort: Sort,
        #[query(default = 1)] page: u32,
        #[query(default = 20)] per_page: u32,
    ) -> Receipt {
        model::list(Listing {
            author,
            genre,
            sort,
            page,
            per_page,
        })
    }

    #[get("/featured")]
    async fn featured(listing: Listing) -> Receipt {
        model::list(listing)
    }

    #[get("/{id}")]
    async fn show(id: u64) -> Item {
        Item { id }
    }
}

#[extractor]
impl Customer {
    fn signed_in(#[credential(bearer)] token: &str) -> Option<Self> {
        Self::with_token(token)
    }
}

struct Accounts;

#[controller]
impl Accounts {
    #[post("/signups")]
    async fn create(signup: Signup) -> Receipt {
        model::sign_up(signup)
    }

    #[post("/logins")]
    async fn log_in(email: String, password: String) -> Receipt {
        model::log_in(Login { email, password })
    }

    #[get("/me")]
    async fn me(customer: Customer) -> Item {
        Item { id: customer.id }
    }
}

struct Orders;

#[controller("/orders", rename_all = "camelCase")]
impl Orders {
    #[post]
    async fn create(order: Order) -> Receipt {
        model::place(order)
    }

    #[post("/arguments")]
    async fn by_argument(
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

    #[post("/checked")]
    async fn checked(order: CheckedOrder) -> Receipt {
        model::place_checked(order)
    }

    #[post("/checked-arguments")]
    async fn checked_by_argument(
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

struct Hooks;

#[controller("/hooks")]
impl Hooks {
    #[post("/partial")]
    async fn partial(batch: Batch<Partial>) -> Item {
        rows::total(batch)
    }

    #[post("/tagged")]
    async fn tagged(batch: Batch<Tagged>) -> Item {
        rows::total(batch)
    }

    #[post("/untagged")]
    async fn untagged(batch: Batch<Untagged>) -> Item {
        rows::total(batch)
    }

    #[post("/flattened")]
    async fn flattened(batch: Batch<Flattened>) -> Item {
        rows::total(batch)
    }

    #[post("/values")]
    async fn values(batch: Batch<Value>) -> Item {
        rows::total(batch)
    }

    #[post("/maps")]
    async fn maps(batch: Batch<Counts>) -> Item {
        rows::total(batch)
    }
}

struct Files;

#[controller]
impl Files {
    #[get("/catalogue", envelope = Envelope::status())]
    async fn catalogue(total: &mut usize) -> &'static [Line] {
        let lines = model::catalogue();
        *total = lines.len();
        lines
    }

    #[post("/scans")]
    async fn upload(title: String, scan: Upload) -> Receipt {
        Receipt {
            label: title,
            checksum: scan.size(),
        }
    }
}

struct ShopBooks;

#[controller]
impl ShopBooks {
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
