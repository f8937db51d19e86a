use actix_controller::prelude::*;

#[derive(serde::Deserialize, Validate)]
pub struct User {
    #[rule(max = 300)]
    pub age: u8,
}

struct Users;

#[controller("/users")]
impl Users {
    #[post]
    fn create(_user: User, #[rule(max = 70_000)] _port: u16, #[query(default = 256)] _level: u8) {}
}

fn main() {
    let _ = Api::new().controller(Users);
}
