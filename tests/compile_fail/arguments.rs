use actix_controller::prelude::*;
use actix_web::HttpRequest;

struct Books<S>(S);

#[controller("/books")]
impl<S: Send + Sync + 'static> Books<S> {
    #[post("/a")]
    fn two_sources(#[query] #[body] _title: String) {}

    #[get("/b")]
    fn body_on_get(#[body] _title: String) {}

    #[get("/c")]
    fn misspelled_source(#[qeury] _page: u32) {}

    #[post("/d")]
    fn source_of_another_framework(#[json] _title: String) {}

    #[get("/e")]
    fn misspelled_option(#[query(defualt = 1)] _page: u32) {}

    #[get("/f")]
    fn rule_as_an_option(#[query(min = 1)] _page: u32) {}

    #[get("/g")]
    fn bad_header_name(#[header(name = "X Request Id")] _id: String) {}

    #[get("/h")]
    fn header_name_alone(#[header("X-Request-Id")] _id: String) {}

    #[get("/i")]
    fn no_such_server_value(#[server] _remote_address: String) {}

    #[get("/j")]
    fn source_without_a_name(#[source] _user: String) {}

    #[get("/k")]
    fn reference(_request: &HttpRequest) {}

    #[get("/l")]
    fn opaque(_title: impl AsRef<str>) {}

    #[get("/m")]
    fn tuple(_point: (u32, u32)) {}

    #[get("/n")]
    fn generic(_filter: Vec<S>) {}

    #[get("/o")]
    fn rule_on_an_injected_argument(#[inject] #[rule(length = 1..)] _body: String) {}

    #[get("/p")]
    fn no_such_zone(#[query(timestamp = "Asia/Peking")] _at: i64) {}

    #[get("/q")]
    fn flat_and_named(#[query(flat, name = "f")] _filter: serde_json::Value) {}

    #[get("/r")]
    fn default_as_an_attribute(#[default(1)] _page: u32) {}

    #[get("/s")]
    fn output_by_value(#[out] _total: u64) {}

    #[get("/t")]
    fn output_with_a_source(#[query] _total: &mut u64) {}

    #[get("/u")]
    fn bad_output_header(#[out(header = "X-Total:")] _total: &mut u64) {}

    #[get("/v")]
    fn same_output(_total: &mut u64, #[out(name = "total")] _count: &mut u64) {}

    #[get("/w")]
    fn quoted_function(#[query(parse = "str::parse")] _page: u32) {}

    #[get]
    fn list(&self, #[query] page: u32) -> u32 {
        page
    }
}

fn main() {
    Books::<()>::body_on_get(Books(()).list(1).to_string());
    let _ = Api::new().controller(Books(()));
}
