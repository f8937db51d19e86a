use actix_controller::prelude::*;
use serde::Deserialize;

fn is_free(_name: &str) -> bool {
    true
}

fn is_even(_number: &u32) -> Result<(), String> {
    Ok(())
}

#[derive(Deserialize, Validate)]
struct User {
    #[rule(email)]
    email_on_a_number: u32,
    #[rule(min = 1)]
    min_on_text: String,
    #[rule(not_between = 1..=5)]
    range_on_text: String,
    #[rule(length = 1..=3)]
    length_on_a_number: u32,
    #[rule(trim)]
    trim_on_a_list: Vec<String>,
    #[rule(each(min = 1))]
    each_on_a_number: u32,
    #[rule(unique)]
    unique_on_floats: Vec<f64>,
    #[rule(accepted)]
    accepted_on_text: String,
    #[rule(ext("png"))]
    ext_on_text: String,
    #[rule(size = ..=9)]
    size_on_a_number: u32,
    #[rule(before = "now")]
    before_on_a_float: f64,
    #[rule(min = 0.5)]
    fraction_on_an_integer: u32,
    #[rule(one_of("a", "b"))]
    words_on_a_number: u32,
    #[rule(one_of(1, 2))]
    numbers_on_text: String,
    #[rule(contains = 1)]
    number_in_text: String,
    #[rule(equals = email_on_a_number)]
    sibling_of_another_type: String,
    #[rule(check = is_free)]
    check_that_returns_a_bool: String,
    #[rule(check = is_even)]
    check_of_another_type: String,
}

struct Users;

#[controller("/users")]
impl Users {
    #[get]
    fn email_on_a_number(#[rule(email)] _id: u64) {}

    #[post]
    fn create(_user: User) {}
}

fn main() {
    let _ = Api::new().controller(Users);
}
