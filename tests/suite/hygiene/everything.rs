// Each form of code that the macros can emit. It names nothing of the prelude, so that it can be
// included anywhere.

use ::actix_controller as library;

type Text = ::std::string::String;
type Maybe<T> = ::std::option::Option<T>;
type List<T> = ::std::vec::Vec<T>;
type Outcome<T> = ::std::result::Result<T, &'static ::std::primitive::str>;
type Flag = ::std::primitive::bool;

const MOST: u32 = 9;
const LONGEST: usize = 20;

fn is_not_root(name: &::std::primitive::str) -> Outcome<()> {
    (name != "root").then_some(()).ok_or("is taken")
}

fn halve(number: u32) -> Outcome<u32> {
    number
        .is_multiple_of(2)
        .then_some(number / 2)
        .ok_or("is odd")
}

fn hexadecimal(text: &::std::primitive::str) -> Outcome<u32> {
    u32::from_str_radix(text, 16).map_err(|_| "is not hexadecimal")
}

fn one() -> u32 {
    1
}

/// A struct with every kind of rule.
#[derive(::serde::Deserialize, library::Validate)]
#[rule(check = |order| is_not_root(&order.name))]
pub struct Order {
    #[rule(trim, lowercase, length = 1..LONGEST, regex = "^[a-z]+$", check = is_not_root)]
    #[rule(none_of("admin"), contains = 'a', size = ..=64, message = "is no name")]
    name: Text,
    #[rule(equals = name, differs = day)]
    again: Maybe<Text>,
    #[rule(date = "%Y-%m-%d", after = "2000-01-01", before = "now")]
    day: Maybe<Text>,
    #[serde(default = "one")]
    #[rule(min = 1, max = MOST, not_between = 4..=5, one_of(1, 2, MOST))]
    quantity: u32,
    #[rule(gt = -0.5, lt = 100, none_of(1.5))]
    price: Maybe<f64>,
    #[serde(default)]
    #[bind(split)]
    #[rule(dedup, unique, each(map = halve, min = 1))]
    shelves: List<u32>,
    #[bind(header, timestamp)]
    #[rule(min = "2000-01-01")]
    sent: Maybe<i64>,
    #[rule(accepted)]
    terms: Flag,
    payment: Maybe<Payment<u32>>,
    #[serde(skip)]
    note: Text,
}

/// A generic enum with every kind of variant.
#[derive(::serde::Deserialize, library::Validate)]
pub enum Payment<T> {
    /// No fields.
    Cash,
    /// A tuple.
    Card(#[rule(credit_card)] Text, T),
    /// Named fields.
    Voucher {
        /// A field.
        #[rule(slug)]
        code: Text,
    },
}

/// Common parameters.
#[derive(::serde::Deserialize, library::Validate)]
pub struct Client {
    version: Maybe<u32>,
}

/// A controller with every kind of option, argument and output.
pub struct Shop;

#[library::controller(
    "/shop",
    common = Client,
    wrap = ::actix_web::middleware::DefaultHeaders::new(),
    guard = ::actix_web::guard::fn_guard(|_| true),
    envelope = library::Envelope::bare(),
    body_limit = 64 * 1024,
    rename_all = "camelCase"
)]
impl Shop {
    /// Inputs.
    #[post("/{id}", status = 201, consumes = "json", consumes = "multipart")]
    async fn order(
        &self,
        /// An argument's doc comment.
        #[path]
        id: u64,
        order: Order,
        #[query(default = 10)]
        #[rule(max = 100)]
        limit: u32,
        #[query(default = MOST, alias = "n")] most: u32,
        #[query(default = "ff", parse = hexadecimal)] colour: u32,
        #[cookie(default)]
        #[rule(trim)]
        theme: &str,
        #[rule(ext("png"), mime("image/*"), size = 1..)] cover: Maybe<library::Upload>,
        #[common] client: Client,
        _request: ::actix_web::HttpRequest,
    ) -> (Text, u64, [u32; 3], Flag) {
        let is_bare = cover.is_none() && client.version.is_none() && theme.is_empty();
        let is_bare = is_bare && order.note.is_empty();
        (order.name, id, [limit, most, colour], is_bare)
    }

    #[get]
    #[route("/count", method = "PUT", returns = "items")]
    fn count(
        total: &mut u64,
        #[out(header = "X-Page")] page: &mut Maybe<u32>,
        #[out(cookie = "seen")] seen: &mut Flag,
        #[out(status)] status: &mut u16,
    ) {
        (*total, *page, *seen, *status) = (3, Maybe::Some(1), true, 200);
    }

    #[delete]
    fn close(&self) -> ::actix_web::HttpResponse {
        ::actix_web::HttpResponse::Gone().finish()
    }
}
