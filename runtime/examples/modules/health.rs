//! A controller that has not changed, and that both versions mount.

use actix_controller::prelude::*;

pub struct Health;

#[controller("/health")]
impl Health {
    #[get]
    fn check() -> &'static str {
        "up"
    }
}
