use actix_controller::prelude::*;
use serde::Deserialize;

#[derive(Deserialize, Validate)]
struct User {
    #[rule(emial)]
    misspelled: String,
    #[rule(regex = "[a-z")]
    bad_regex: String,
    #[rule(min = 10, max = 1)]
    crossed_bounds: u32,
    #[rule(length = 10..=1)]
    crossed_range: String,
    #[rule(one_of())]
    no_choice: String,
    #[rule(one_of = ["a", "b"])]
    choices_in_brackets: String,
    #[rule(length(min = 1, max = 9))]
    length_as_a_list: String,
    #[rule(range(min = 1))]
    range: u32,
    #[rule(required)]
    required: String,
    #[rule(nested)]
    nested: Vec<String>,
    #[rule(min = "1")]
    quoted_number: u32,
    #[rule(check = "is_free")]
    quoted_function: String,
    #[rule(before = "31/12/2030")]
    bad_date: String,
    #[rule(date = "YYYY-MM-DD")]
    bad_date_format: String,
    #[rule(mime("png"))]
    bad_media_type: Upload,
    #[rule(message = "Too short")]
    message_alone: String,
    #[bind(header, name = "X-Token")]
    renamed: String,
    #[bind(query, body)]
    two_sources: String,
}

#[derive(Deserialize, Validate)]
#[rule(length = 1..)]
struct Name(String);

#[derive(Deserialize, Validate)]
enum Payment {
    #[rule(credit_card)]
    Card(String),
    Voucher {
        #[bind(header)]
        code: String,
    },
}

struct Users;

#[controller("/users")]
impl Users {
    #[post("/a")]
    fn misspelled_rule(#[rule(lenght = 1..=9)] _name: String) {}

    #[post("/b")]
    fn no_such_sibling(_password: String, #[rule(equals = pasword)] _again: String) {}

    #[post]
    fn create(_user: User, _name: Name, _payment: Payment) {}
}

fn main() {
    let _ = (Name(String::new()).validate(), Api::new().controller(Users));
}
