//! The data and the application's own work, which every side shares.
//!
//! Inputs pass through `black_box`, so that no side can skip building a value that nothing reads.

#![expect(missing_docs, reason = "sample data, whose field names say it all")]

use std::{hint::black_box, sync::LazyLock};

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Search {
    pub q: String,
    pub offset: u32,
    pub limit: u32,
    pub sort: String,
    pub in_stock: bool,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sort {
    #[default]
    Title,
    Price,
    Newest,
}

#[derive(Deserialize)]
pub struct Listing {
    pub author: Option<String>,
    pub genre: Option<String>,
    #[serde(default)]
    pub sort: Sort,
    #[serde(default = "first_page")]
    pub page: u32,
    #[serde(default = "usual_page_size")]
    pub per_page: u32,
}

fn first_page() -> u32 {
    1
}

fn usual_page_size() -> u32 {
    20
}

#[derive(Deserialize)]
pub struct Login {
    pub email: String,
    pub password: String,
}

/// Whoever has sent [`TOKEN`].
pub struct Customer {
    pub id: u64,
}

pub const TOKEN: &str = "4f9c2e71b8d04a6e93c5f07a1d6b8e20";

impl Customer {
    pub fn with_token(token: &str) -> Option<Self> {
        (black_box(token) == TOKEN).then_some(Self { id: 7 })
    }
}

/// The state that signing in needs.
pub struct Tokens {
    pub valid: &'static str,
}

/// Whoever has sent a token that [`Tokens`] knows.
pub struct Member {
    pub id: u64,
}

impl Tokens {
    pub fn member(&self, token: &str) -> Option<Member> {
        (black_box(token) == self.valid).then_some(Member { id: 7 })
    }
}

/// The state that a method needs.
pub struct Ledger {
    pub balance: u64,
}

impl Ledger {
    pub fn account(&self, member: &Member) -> Item {
        let id = member.id + self.balance;
        Item { id }
    }

    pub fn place(&self, member: &Member, order: Order) -> Receipt {
        let mut receipt = place(order);
        receipt.checksum += self.account(member).id;
        receipt
    }
}

#[derive(Deserialize)]
pub struct Signup {
    pub name: String,
    pub email: String,
    pub password: String,
    pub age: u8,
    pub city: String,
    pub postcode: String,
    pub referrer: u64,
    pub newsletter: bool,
}

#[derive(Deserialize)]
pub struct OrderOptions {
    pub channel: String,
    pub dry_run: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Address {
    pub name: String,
    pub street: String,
    pub city: String,
    pub postcode: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Order {
    pub reference: String,
    pub customer_id: u64,
    pub currency: String,
    pub express: bool,
    pub coupon: Option<String>,
    pub note: String,
    pub ship_to: Address,
    pub lines: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Line {
    pub sku: String,
    pub title: String,
    pub quantity: u32,
    pub unit_price: f64,
    pub tags: Vec<String>,
}

impl Line {
    /// The `n`th line of an endless order. One title in three needs escapes in JSON.
    pub fn numbered(n: u32) -> Self {
        let titles = [
            "A Field Guide to Mosses",
            "The \"Quiet\" Harbour",
            "Crème et café",
        ];
        Self {
            sku: format!("BK-{:06}", 1000 + n * 37),
            title: titles[n as usize % titles.len()].to_owned(),
            quantity: 1 + n % 4,
            unit_price: f64::from(499 + n % 40 * 125) / 100.0,
            tags: vec!["paperback".to_owned(), "gift".to_owned()],
        }
    }
}

/// An [`Order`] with the same rules written for both libraries.
#[derive(Deserialize, actix_controller::Validate, garde::Validate)]
#[serde(rename_all = "camelCase")]
pub struct CheckedOrder {
    #[rule(length = 1..=40)]
    #[garde(length(chars, min = 1, max = 40))]
    pub reference: String,
    #[rule(min = 1)]
    #[garde(range(min = 1))]
    pub customer_id: u64,
    #[rule(one_of("EUR", "GBP", "USD"))]
    #[garde(custom(known_currency))]
    pub currency: String,
    #[garde(skip)]
    pub express: bool,
    #[rule(length = 4..=20)]
    #[garde(length(chars, min = 4, max = 20))]
    pub coupon: Option<String>,
    #[rule(length = ..=500)]
    #[garde(length(chars, max = 500))]
    pub note: String,
    #[garde(skip)]
    pub ship_to: Address,
    #[rule(length = 1..=100)]
    #[garde(length(min = 1, max = 100), dive)]
    pub lines: Vec<CheckedLine>,
}

/// A [`Line`] with the same rules written for both libraries.
#[derive(Deserialize, actix_controller::Validate, garde::Validate)]
#[serde(rename_all = "camelCase")]
pub struct CheckedLine {
    #[rule(length = 9)]
    #[garde(length(chars, equal = 9))]
    pub sku: String,
    #[rule(length = 1..=100)]
    #[garde(length(chars, min = 1, max = 100))]
    pub title: String,
    #[rule(min = 1, max = 99)]
    #[garde(range(min = 1, max = 99))]
    pub quantity: u32,
    #[rule(min = 0.01)]
    #[garde(range(min = 0.01))]
    pub unit_price: f64,
    #[rule(length = ..=10)]
    #[garde(length(max = 10))]
    pub tags: Vec<String>,
}

fn known_currency(currency: &str, _: &()) -> garde::Result {
    match currency {
        "EUR" | "GBP" | "USD" => Ok(()),
        _ => Err(garde::Error::new("unknown currency")),
    }
}

/// A short reply that depends on the input, so that a wrong binding changes its bytes.
#[derive(Serialize)]
pub struct Receipt {
    pub label: String,
    pub checksum: u64,
}

/// The reply of the routing workloads.
#[derive(Serialize)]
pub struct Item {
    pub id: u64,
}

/// The status envelope with a `total`, as one writes it without the library.
#[derive(Serialize)]
pub struct Page {
    status: u16,
    success: bool,
    message: &'static str,
    total: usize,
    data: &'static [Line],
}

impl Page {
    pub fn of(data: &'static [Line]) -> Self {
        Self {
            status: 200,
            success: true,
            message: "OK",
            total: data.len(),
            data,
        }
    }
}

/// How many lines make 100 KB of JSON.
pub const LINES_IN_100_KB: u32 = 910;

pub fn catalogue() -> &'static [Line] {
    static LINES: LazyLock<Vec<Line>> =
        LazyLock::new(|| (0..LINES_IN_100_KB).map(Line::numbered).collect());
    &LINES
}

pub fn search(shop: u64, search: Search) -> Receipt {
    let search = black_box(search);
    let paging = u64::from(search.offset + search.limit);
    Receipt {
        checksum: shop + paging + search.sort.len() as u64 + u64::from(search.in_stock),
        label: search.q,
    }
}

pub fn list(listing: Listing) -> Receipt {
    let listing = black_box(listing);
    let genre = listing.genre.map_or(0, |genre| genre.len());
    Receipt {
        checksum: u64::from(listing.page * listing.per_page) + listing.sort as u64 + genre as u64,
        label: listing.author.unwrap_or_default(),
    }
}

pub fn log_in(login: Login) -> Receipt {
    let login = black_box(login);
    Receipt {
        checksum: login.password.len() as u64,
        label: login.email,
    }
}

pub fn sign_up(signup: Signup) -> Receipt {
    let signup = black_box(signup);
    let text = signup.email.len() + signup.password.len() + signup.city.len();
    Receipt {
        checksum: signup.referrer + u64::from(signup.age) + text as u64,
        label: signup.name,
    }
}

pub fn place(order: Order) -> Receipt {
    let order = black_box(order);
    let quantity: u32 = order.lines.iter().map(|line| line.quantity).sum();
    Receipt {
        checksum: order.customer_id + u64::from(quantity),
        label: order.note,
    }
}

pub fn place_checked(order: CheckedOrder) -> Receipt {
    let order = black_box(order);
    let quantity: u32 = order.lines.iter().map(|line| line.quantity).sum();
    Receipt {
        checksum: order.customer_id + u64::from(quantity),
        label: order.note,
    }
}

pub fn place_in_shop(shop: u64, options: OrderOptions, request_id: &str, order: Order) -> Receipt {
    let options = black_box(options);
    let text = options.channel.len() + black_box(request_id).len();
    let mut receipt = place(order);
    receipt.checksum += shop + text as u64 + u64::from(options.dry_run);
    receipt
}
