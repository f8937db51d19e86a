//! The options with which a program asks for less than lenient binding takes.

mod documented;
mod mount;
mod required;
mod separate;
mod strict;
mod unknown_keys;
mod whole;

use actix_controller::Api;

use crate::both_paths::clients;
use crate::table::expect;

/// Checks the rows with and without the fast paths.
async fn expect_on_both_paths(api: Api, rows: &[(&str, &str)]) {
    for client in clients(api).await {
        expect(&client, rows).await;
    }
}
